// The list of completions under the search box: an ARIA combobox.

import { currentState } from "./address.js";
import { element, fill, name } from "./elements.js";
import { get } from "./requests.js";

const PAUSE_MS = 60;

export class Completion {
  #suggestions = [];
  #active = -1;
  #timer;
  #request;

  constructor(box, list) {
    this.box = box;
    this.list = list;
    box.addEventListener("input", () => this.#askSoon());
    box.addEventListener("keydown", (event) => this.#onKey(event));
    box.addEventListener("blur", () => this.close());
    // Otherwise the box would lose focus, and close the list, before the click lands.
    list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  close() {
    this.#forgetRequest();
    this.#show([]);
  }

  #forgetRequest() {
    clearTimeout(this.#timer);
    this.#request?.abort();
  }

  #askSoon() {
    this.#forgetRequest();
    this.#activate(-1);
    const q = this.box.value;
    if (!q.trim() || this.box.selectionEnd < q.length) return this.close();
    const { signal } = (this.#request = new AbortController());
    this.#timer = setTimeout(async () => {
      const { language } = currentState();
      const { suggestions } = await get("suggest", { q, language }, signal).catch(() => ({ suggestions: [] }));
      if (!signal.aborted) this.#show(suggestions);
    }, PAUSE_MS);
  }

  #show(suggestions) {
    this.#suggestions = suggestions;
    const options = suggestions.map((suggestion, place) =>
      element(
        "li",
        { id: `suggestion-${place}`, role: "option", onclick: () => this.#accept(suggestion) },
        itemView(suggestion),
      ),
    );
    fill(this.list, options);
    this.list.hidden = !options.length;
    this.box.setAttribute("aria-expanded", options.length > 0);
    this.#activate(-1);
  }

  #activate(place) {
    this.#active = place;
    [...this.list.children].forEach((option, other) => option.setAttribute("aria-selected", other === place));
    if (place < 0) return this.box.removeAttribute("aria-activedescendant");
    this.box.setAttribute("aria-activedescendant", this.list.children[place].id);
    this.list.children[place].scrollIntoView({ block: "nearest" });
  }

  #accept({ keywords }) {
    this.box.value = `${keywords} `;
    this.box.scrollLeft = this.box.scrollWidth;
    this.close();
  }

  #onKey(event) {
    if (event.isComposing) return;
    const count = this.#suggestions.length;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && count) {
      // The places run from -1, the box itself, and wrap around.
      this.#activate(((this.#active + 1 + step + count + 1) % (count + 1)) - 1);
    } else if (step === 1) {
      this.#askSoon();
    } else if (["Enter", "Tab"].includes(event.key) && this.#active >= 0) {
      this.#accept(this.#suggestions[this.#active]);
    } else if (event.key === "Escape") {
      this.close();
    } else {
      return;
    }
    event.preventDefault();
  }
}

/** An entity, class or relation as one line of a menu. */
export function itemView({ label, kind, description }) {
  return [
    element("span", { class: "item" }, name(label), " ", name(description, { class: "quiet" })),
    " ",
    element("span", { class: `kind ${kind}` }, kind),
  ];
}
