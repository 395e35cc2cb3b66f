// One page of answers. Each opens to show the triples that make it one, and its other facts.

import { link, readingOf, searchFor } from "./address.js";
import { counted, element, name, notice, outward } from "./elements.js";
import { get, Panel } from "./requests.js";

export const PAGE_SIZE = 20;
const XSD = "http://www.w3.org/2001/XMLSchema#";

export function answersView(state, { answers, total, understood }) {
  if (!understood) return null;
  if (!total) {
    const advice = "The graph holds nothing that fits this reading.";
    const next = "Choose another reading, pin a word above to another meaning, or leave a word out.";
    return notice("No answers", element("p", {}, `${advice} ${next}`));
  }
  const download = (format) => {
    const href = `page/download?${new URLSearchParams({ ...readingOf(state), format })}`;
    const label = format.toUpperCase();
    return element("a", { class: "button", href, download: true, "aria-label": `Download ${label}` }, `↓ ${label}`);
  };
  return [
    element(
      "div",
      { class: "bar" },
      element("h2", { tabindex: -1 }, counted(total, "answer")),
      element("span", { class: "actions" }, download("csv"), download("json")),
    ),
    element(
      "ol",
      { class: total === 1 && "only" },
      answers.map((answer) => answerView(state, answer)),
    ),
    pager(state, total),
  ];
}

function pager(state, total) {
  const last = Math.ceil(total / PAGE_SIZE);
  if (last === 1 && state.page === 1) return null;
  const turn = (page, text) =>
    page >= 1 && page <= last
      ? link({ ...state, page }, { class: "button" }, text)
      : element("button", { type: "button", disabled: true }, text);
  const range = [(state.page - 1) * PAGE_SIZE + 1, Math.min(state.page * PAGE_SIZE, total), total];
  const [from, to, all] = range.map((number) => number.toLocaleString("en"));
  const place = state.page > last ? "Past the last page" : `${from}–${to} of ${all}`;
  return element(
    "nav",
    { class: "bar", "aria-label": "Pages" },
    turn(Math.min(state.page - 1, last), "Previous"),
    element("span", { class: "quiet" }, place),
    turn(state.page + 1, "Next"),
  );
}

function answerView(state, { label, types, ...term }) {
  const isTruth = term.datatype === `${XSD}boolean`;
  const text = isTruth ? (["true", "1"].includes(term.value) ? "Yes" : "No") : label;
  const panel = new Panel(element("div", { class: "evidence" }), "The answer itself stands.");
  const summary = element(
    "summary",
    {},
    name(text, { class: "label" }),
    " ",
    name(types.join(", "), { class: "quiet" }),
  );
  const ontoggle = ({ target }) => {
    if (!target.open) return panel.clear();
    const ask = (signal) => get("page/evidence", { ...readingOf(state), ...term }, signal);
    panel.load(ask, (body) => evidenceView(term, body));
  };
  return element("li", {}, element("details", { ontoggle }, summary, panel.node));
}

function evidenceView(term, { triples, moreTriples, facts, moreFacts }) {
  const rows = triples.map(([subject, predicate, object]) =>
    element("li", {}, termView(subject), " ", relationView(predicate), " ", termView(object)),
  );
  const quiet = (text) => element("p", { class: "quiet" }, text);
  return [
    term.type === "uri" && element("p", { class: "iri" }, outward(term.value)),
    rows.length > 0 && [element("h3", {}, "Why it is an answer"), element("ul", { class: "triples" }, rows)],
    moreTriples && quiet("These are the first of more."),
    facts.length > 0 && [element("h3", {}, "Other facts"), element("dl", { tabindex: 0 }, facts.map(factView))],
    moreFacts && quiet("The graph holds more facts than are shown. The SPARQL tab can list them all."),
    !rows.length && !facts.length && quiet("There are no triples to show for this answer."),
  ];
}

function factView({ label, incoming, values, more }) {
  const listed = values.map((value, place) => [place > 0 && " · ", termView(value)]);
  return [
    element("dt", {}, incoming ? ["← ", name(label), element("span", { class: "unseen" }, ", from")] : name(label)),
    element("dd", {}, listed, more > 0 && element("span", { class: "quiet" }, ` and ${more} more`)),
  ];
}

const relationView = ({ label, value }) => name(label, { class: "predicate", title: value });

function termView({ type, value, label }) {
  return type === "uri" ? link(searchFor(`<${value}>`), { title: value }, name(label)) : name(label);
}
