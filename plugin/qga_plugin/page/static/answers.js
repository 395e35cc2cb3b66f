// One page of answers: a list whose items open, a table, or the card of a thing that was only named.

import { link, rowsOf } from "./address.js";
import { askCard, cardView } from "./card.js";
import { chartView } from "./chart.js";
import { counted, element, name } from "./elements.js";
import { askEvidence, evidenceView } from "./evidence.js";
import { Panel } from "./requests.js";
import { silenceView } from "./silence.js";
import { tableView } from "./table.js";

export const PAGE_SIZE = 20;

export function answersView(state, { columns, rows, total, chart, card, silence }) {
  if (!total) {
    const next = "Choose another reading, pin a word above to another meaning, or leave a word out.";
    return silence && silenceView(silence, element("p", {}, next));
  }
  if (card) return cardView(card);
  const download = (format) => {
    const href = `page/download?${new URLSearchParams({ ...rowsOf(state), format })}`;
    const label = format.toUpperCase();
    return element("a", { class: "button", href, download: true, "aria-label": `Download ${label}` }, `↓ ${label}`);
  };
  const isList = columns.length === 1;
  return [
    element(
      "div",
      { class: "bar" },
      element("h2", { tabindex: -1 }, counted(total, isList ? "answer" : "row")),
      element("span", { class: "actions" }, download("csv"), download("json")),
    ),
    chart && chartView(chart),
    isList ? listView(state, rows, total) : tableView(state, columns, rows),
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

function listView(state, rows, total) {
  const items = rows.map(([answer]) => answer && answerView(state, answer));
  return element("ol", { class: total === 1 && "only" }, items);
}

function answerView(state, { label, text, types, snippet, ...term }) {
  const panel = new Panel(element("div", { class: "opened" }), "The answer itself stands.");
  const summary = element(
    "summary",
    {},
    name(text, { class: "label" }),
    " ",
    name(types.join(", "), { class: "quiet" }),
    snippet && name(snippet, { class: "snippet" }),
  );
  const ask = (signal) =>
    Promise.all([askEvidence(state, term, signal), term.type === "uri" && askCard(term.value, signal)]);
  const render = ([evidence, card]) => {
    const why = evidenceView(evidence);
    if (card) return cardView(card, why, { titled: false });
    return why || element("p", { class: "quiet" }, "There are no triples to show for this answer.");
  };
  const ontoggle = ({ target }) => (target.open ? panel.load(ask, render) : panel.clear());
  return element("li", {}, element("details", { ontoggle }, summary, panel.node));
}
