// Shows the state that the address holds.

import { addressOf, currentState, go, link, onRoute, readingOf, rowsOf, searchFor } from "./address.js";
import { answersView, PAGE_SIZE } from "./answers.js";
import { askCard, cardView } from "./card.js";
import { Completion } from "./completion.js";
import { byId, element, fill, name } from "./elements.js";
import { askEvidence, evidenceView } from "./evidence.js";
import { asideView, readingView } from "./reading.js";
import { get, Panel } from "./requests.js";
import { showSparql } from "./sparql.js";

const box = byId("keywords");
const completion = new Completion(box, byId("suggestions"));
const reading = new Panel(byId("reading"));
const answers = new Panel(byId("answers"));
const thing = new Panel(byId("thing"), "Try again in a moment.");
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
  byId("search-view").classList.toggle("empty", !state.q && !state.about);
  byId("results").hidden = Boolean(state.about);
  if (state.about) return showThing(state);
  thing.clear();
  if (!state.q) {
    reading.clear();
    answers.clear();
    shown.reading = shown.answers = null;
    box.focus();
    showExamples();
    return;
  }
  const search = readingOf(state);
  const paged = { ...rowsOf(state), offset: (state.page - 1) * PAGE_SIZE, limit: PAGE_SIZE };
  const isNewReading = becomes("reading", search);
  if (isNewReading) showReading(state, search);
  if (becomes("answers", paged)) {
    const turned = !isNewReading && answers.node.contains(document.activeElement);
    const sorted = document.activeElement.matches("th a") && `th:nth-child(${state.sort}) a`;
    const scrolled = answers.node.querySelector(".scroller")?.scrollLeft ?? 0;
    const ask = async (signal) => {
      const body = await get("page/answers", paged, signal);
      return { ...body, card: body.thing && (await askCard(body.thing, signal)) };
    };
    answers
      .load(ask, (body) => answersView(state, body))
      .then(() => {
        if (!turned) return;
        answers.node.querySelector(".scroller")?.scrollTo(scrolled, 0);
        answers.node.querySelector(sorted || "h2")?.focus();
      });
  }
}

/** Reached from a search, the card also says why the thing is an answer, and leads back. */
async function showThing(state) {
  const term = { type: "uri", value: state.about };
  // The card is of full use without the evidence.
  const why = (signal) => state.q && askEvidence(state, term, signal).catch(() => null);
  const ask = (signal) => Promise.all([askCard(state.about, signal), why(signal)]);
  await thing.load(ask, ([card, evidence]) => {
    document.title = `${card.label} · QGA`;
    const back = state.q && link({ ...state, about: "" }, { class: "back" }, "← Back to the answers");
    return [back, cardView(card, evidence && evidenceView(evidence))];
  });
  scrollTo(0, 0);
  thing.node.querySelector("h2")?.focus({ preventScroll: true });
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
