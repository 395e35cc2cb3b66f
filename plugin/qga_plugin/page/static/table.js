// Answers of several columns. The server sorts them, since the page holds only some of the rows.

import { link } from "./address.js";
import { element, name } from "./elements.js";

const LONGEST_UNBROKEN = 16;

export function tableView(state, columns, rows) {
  const headers = columns.map((column, place) => headerView(state, column, place + 1));
  const lines = rows.map((row) => {
    const cells = row.map((cell, place) => {
      const kind = columns[place].numeric ? "number" : cell?.text.length > LONGEST_UNBROKEN && "long";
      return element("td", { class: kind }, cell && cellView(state, cell));
    });
    return element("tr", {}, cells);
  });
  const table = element("table", {}, element("thead", {}, element("tr", {}, headers)), element("tbody", {}, lines));
  return element("div", { class: "scroller table", tabindex: 0, role: "group", "aria-label": "Table" }, table);
}

/** The first click puts the greatest number, or the first name, on top. */
function headerView(state, { label, numeric }, sort) {
  const isSorted = state.sort === sort;
  const next = { ...state, sort, descending: isSorted ? !state.descending : numeric, page: 1 };
  const order = isSorted && (state.descending ? "descending" : "ascending");
  const attributes = { scope: "col", class: numeric && "number", "aria-sort": order };
  return element("th", attributes, link(next, { title: "Sort by this column" }, name(label)));
}

function cellView(state, { type, value, text, snippet }) {
  if (type !== "uri") return name(text, { title: text !== value && value });
  return link({ ...state, about: value }, { title: snippet || value }, name(text));
}
