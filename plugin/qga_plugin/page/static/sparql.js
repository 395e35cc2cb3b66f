// The SPARQL tab: a text area over a coloured copy of its text, and a table of results.

import { addressOf, currentState, go, link, readingOf } from "./address.js";
import { announce, byId, counted, element, fill, name, notice, outward } from "./elements.js";
import { highlighted } from "./highlight.js";
import { exchange, get, Panel } from "./requests.js";

const MOST_ROWS = 1000;
const MOST_CHARACTERS = 200_000;
const FIRST_QUERY = "SELECT * WHERE {\n  ?subject ?predicate ?object\n}\nLIMIT 10";
const ACCEPT = "application/sparql-results+json, text/turtle;q=0.9";

const editor = byId("query");
const rows = new Panel(byId("rows"), "Add a LIMIT, or start from a rarer pattern.");

export async function showSparql(state) {
  rows.clear();
  fill(byId("starters"));
  edit(state.query);
  if (state.query) run(state.query);
  const address = location.href;
  const body = state.q && (await get("page/reading", readingOf(state)).catch(() => null));
  if (location.href !== address) return;
  const plain = body?.sparql;
  if (plain) {
    const starter = (text, query) => link({ ...state, query }, { class: "button" }, text);
    fill(byId("starters"), starter("Plain SPARQL", plain), body.service && starter("SERVICE form", body.service));
  }
  if (editor.value) return;
  edit(plain ?? FIRST_QUERY);
  run(editor.value);
}

function edit(query) {
  editor.value = query;
  colour();
}

function colour() {
  // The copy sets the height of both, and a last line that is empty would have none.
  fill(byId("highlighted"), highlighted(editor.value), "\n");
}

function run(query) {
  const request = { method: "POST", headers: { Accept: ACCEPT }, body: new URLSearchParams({ query }) };
  rows.load((signal) => exchange("sparql", { ...request, signal }), resultsView);
}

function resultsView({ type, text }) {
  if (!type.includes("json")) {
    const cut = text.length > MOST_CHARACTERS;
    return [
      heading(cut ? "The first triples" : "Triples"),
      scroller(element("pre", {}, text.slice(0, MOST_CHARACTERS))),
    ];
  }
  const { head, results, boolean } = JSON.parse(text);
  if (boolean !== undefined) return heading(boolean ? "Yes" : "No");
  const all = results.bindings;
  if (!all.length) return notice("No rows", element("p", {}, "Check the IRIs, or take out a pattern or a filter."));
  const header = element(
    "tr",
    {},
    head.vars.map((variable) => element("th", { scope: "col" }, `?${variable}`)),
  );
  const rowView = (row) =>
    element(
      "tr",
      {},
      head.vars.map((variable) => cellView(row[variable])),
    );
  return [
    heading(
      all.length > MOST_ROWS ? `The first ${counted(MOST_ROWS, "row")} of ${all.length}` : counted(all.length, "row"),
    ),
    scroller(
      element("table", {}, element("thead", {}, header), element("tbody", {}, all.slice(0, MOST_ROWS).map(rowView))),
    ),
  ];
}

function heading(text) {
  announce(text);
  return element("div", { class: "bar" }, element("h2", {}, text));
}

const scroller = (content) => element("div", { class: "scroller", tabindex: 0 }, content);

function cellView(term) {
  return element("td", {}, term && termView(term));
}

function termView({ type, value, datatype, "xml:lang": language }) {
  if (type === "uri") return outward(value);
  if (type === "bnode") return name(`_:${value}`);
  if (type === "triple")
    return ["<<( ", [value.subject, value.predicate, value.object].map((part) => [termView(part), " "]), ")>>"];
  const note = language ? `@${language}` : datatype?.replace(/.*[#/]/, "");
  return [name(value), note && [" ", element("span", { class: "quiet", title: datatype }, note)]];
}

editor.addEventListener("input", () => {
  colour();
  // The draft goes along to the search tab, so that it is still here on the way back.
  byId("search-tab").href = addressOf({ ...currentState(), tab: "search", query: editor.value });
});
editor.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) editor.form.requestSubmit();
});
editor.form.addEventListener("submit", (event) => {
  event.preventDefault();
  go(addressOf({ ...currentState(), query: editor.value.trim() && editor.value }));
});
