// A thing's card: what it is, its facts, what points to it, and its namesakes. All of them lead on.

import { cardOf, currentState, following, link, searchFor } from "./address.js";
import { element, name, outward } from "./elements.js";
import { get } from "./requests.js";

const FIRST_FACTS = 12;
const FIRST_INCOMING = 5;
const VALUES_POINTING = 3;
const LONGEST_VALUE = 200;
const LONGEST_DESCRIPTION = 600;

export function askCard(iri, signal) {
  const { language } = currentState();
  return get("about", { iri, ...(language && { language }) }, signal);
}

/** Under an answer's own line, the card needs no title. */
export function cardView(card, evidence = null, { titled = true } = {}) {
  const { iri, label, types, description, outgoing, incoming, namesakes } = card;
  const kinds = types.map((kind) => link(searchFor(`<${kind.iri}>`), { class: "kind class" }, name(kind.label)));
  const isBare = !description && !outgoing.length && !incoming.length;
  return element(
    "article",
    { class: "thing" },
    titled && element("header", {}, element("h2", { tabindex: -1 }, name(label)), kinds),
    element("p", { class: "iri" }, outward(iri)),
    description && element("p", { class: "description", dir: "auto" }, cut(description, LONGEST_DESCRIPTION)),
    evidence,
    factsView("Facts", outgoing.map(factView), FIRST_FACTS),
    factsView("What points to it", incoming.map(pointerView), FIRST_INCOMING),
    isBare && element("p", { class: "quiet" }, "The graph has no other facts about it."),
    titled && namesakes.length > 0 && [element("h3", {}, "Others of this name"), namesakesView(namesakes)],
  );
}

export function termView({ type, value, label, text = label }) {
  return type === "uri" ? link(cardOf(value), { title: value }, name(label)) : name(cut(text, LONGEST_VALUE));
}

const cut = (text, length) => (text.length > length ? `${text.slice(0, length).replace(/\s\S*$/, "")}…` : text);

function factsView(title, rows, first) {
  if (!rows.length) return null;
  const list = element("dl", {}, rows.length > first + 1 ? rows.slice(0, first) : rows);
  const onclick = ({ target }) => {
    list.append(...rows.slice(first));
    rows[first].querySelector("a").focus();
    target.remove();
  };
  const more = rows.length > first + 1 && element("button", { type: "button", onclick }, `Show all ${rows.length}`);
  return [element("h3", {}, title), list, more];
}

function factView({ label, count, values, keywords }) {
  const search = following(keywords, false);
  return row(link(search, {}, name(label)), valuesView(values, count, search));
}

function pointerView({ label, count, values, keywords }) {
  const search = following(keywords, true);
  const number = element("span", { class: "count" }, count.toLocaleString("en"));
  const title = link(search, {}, "← ", name(label));
  return row([title, " ", number], valuesView(values.slice(0, VALUES_POINTING), count, search));
}

const row = (title, values) => element("div", {}, element("dt", {}, title), element("dd", {}, values));

function valuesView(values, count, search) {
  const rest = count - values.length;
  return [
    values.map((value, place) => [place > 0 && " · ", termView(value)]),
    rest > 0 && [" ", link(search, { class: "quiet" }, `and ${rest.toLocaleString("en")} more`)],
  ];
}

function namesakesView(namesakes) {
  const items = namesakes.map(({ iri, label, description }) =>
    element("li", {}, link(cardOf(iri), { title: iri }, name(label)), " ", name(description, { class: "quiet" })),
  );
  return element("ul", { class: "namesakes" }, items);
}
