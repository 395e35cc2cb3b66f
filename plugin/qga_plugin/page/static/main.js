// Shows the state that the address holds.

import { addressOf, currentState, go, link, onRoute, readingOf, searchFor } from "./address.js";
import { answersView, PAGE_SIZE } from "./answers.js";
import { Completion } from "./completion.js";
import { byId, element, fill, name } from "./elements.js";
import { asideView, readingView } from "./reading.js";
import { get, Panel } from "./requests.js";
import { showSparql } from "./sparql.js";

const box = byId("keywords");
const completion = new Completion(box, byId("suggestions"));
const reading = new Panel(byId("reading"));
const answers = new Panel(byId("answers"));
// What each panel shows, so that turning a page or a tab asks for nothing twice.
const shown = { reading: null, answers: null, examples: false };

function show({ again }) {
  const state = currentState();
  for (const tab of ["search", "sparql"]) {
    byId(`${tab}-view`).hidden = tab !== state.tab;
    byId(`${tab}-tab`).href = addressOf({ ...state, tab });
    byId(`${tab}-tab`).setAttribute("aria-current", tab === state.tab && "page");
  }
  document.title = [state.tab === "sparql" && "SPARQL", state.q, "QGA"].filter(Boolean).join(" · ");
  completion.close();
  if (again) shown.reading = shown.answers = null;
  if (state.tab === "sparql") showSparql(state);
  else showSearch(state);
}

function showSearch(state) {
  box.value = state.q;
  byId("search-view").classList.toggle("empty", !state.q);
  if (!state.q) {
    reading.clear();
    answers.clear();
    shown.reading = shown.answers = null;
    box.focus();
    showExamples();
    return;
  }
  const search = readingOf(state);
  const paged = { ...search, offset: (state.page - 1) * PAGE_SIZE, limit: PAGE_SIZE };
  const isNewReading = becomes("reading", search);
  if (isNewReading) showReading(state, search);
  if (becomes("answers", paged)) {
    const turned = !isNewReading && answers.node.contains(document.activeElement);
    answers
      .load(
        (signal) => get("page/answers", paged, signal),
        (body) => answersView(state, body),
      )
      .then(() => turned && answers.node.querySelector("h2")?.focus());
  }
}

async function showReading(state, search) {
  // The link that was followed is about to go, and the keyboard would lose its place.
  const followed = document.activeElement.matches("main a");
  const results = byId("results");
  let understood = false;
  const ask = (signal) => get("page/reading", search, signal);
  const render = (body) => {
    understood = Boolean(body.diagram);
    fill(byId("aside"), understood && asideView(state, body));
    return readingView(state, body);
  };
  await reading.load(ask, render, () => show({ again: true }));
  if (shown.reading !== JSON.stringify(search) || reading.node.ariaBusy) return;
  results.classList.toggle("understood", understood);
  if (followed) {
    scrollTo(0, 0);
    reading.node.querySelector(".sentence")?.focus({ preventScroll: true });
  }
}

function becomes(part, parameters) {
  const before = shown[part];
  shown[part] = JSON.stringify(parameters);
  return shown[part] !== before;
}

async function showExamples() {
  if (shown.examples) return;
  shown.examples = true;
  // The page is of full use without them, so a failure is not worth a message.
  const { examples } = await get("page/examples", {}).catch(() => ({ examples: [] }));
  shown.examples = examples.length > 0;
  const cards = examples.map(({ keywords, sentence }) =>
    element("li", {}, link(searchFor(keywords), {}, name(keywords), name(sentence, { class: "quiet" }))),
  );
  fill(byId("examples"), shown.examples && [element("h2", {}, "Try these on this graph"), element("ul", {}, cards)]);
}

byId("search-form").addEventListener("submit", (event) => {
  event.preventDefault();
  go(addressOf(searchFor(box.value.trim())));
});
onRoute(show);
