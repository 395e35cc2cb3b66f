// The triples that make a term an answer.

import { readingOf } from "./address.js";
import { termView } from "./card.js";
import { element, name } from "./elements.js";
import { get } from "./requests.js";

export const askEvidence = (state, term, signal) => get("page/evidence", { ...readingOf(state), ...term }, signal);

export function evidenceView({ triples, more }) {
  if (!triples.length) return null;
  const rows = triples.map(([subject, { label, value }, object]) => {
    const predicate = name(label, { class: "predicate", title: value });
    return element("li", {}, termView(subject), " ", predicate, " ", termView(object));
  });
  return element(
    "div",
    { class: "evidence" },
    element("h3", {}, "Why it is an answer"),
    element("ul", { class: "triples" }, rows),
    more && element("p", { class: "quiet" }, "These are the first of more."),
  );
}
