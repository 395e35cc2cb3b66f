// Why there are no answers, and the nearest searches that have some.

import { following, link } from "./address.js";
import { element, name, notice } from "./elements.js";

const TITLES = { not_understood: "Not understood", empty: "No answers", unsure: "Not sure what you mean" };

export function silenceView({ kind, message, suggestions }, advice) {
  const choices = suggestions.map(({ label, keywords, incoming }) =>
    element("li", {}, link(following(keywords, incoming), { class: "button" }, name(label))),
  );
  return notice(
    TITLES[kind],
    element("p", { class: "cue" }, message),
    choices.length > 0 && [element("p", {}, "This graph does have:"), element("ul", { class: "nearest" }, choices)],
    advice,
  );
}
