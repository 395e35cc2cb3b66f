// What was understood: the sentence, the marked keywords with their other meanings, and the other readings.

import { link, searchFor } from "./address.js";
import { itemView } from "./completion.js";
import { diagramView } from "./diagram.js";
import { announce, copyButton, element, fill, name, notice } from "./elements.js";
import { silenceView } from "./silence.js";

const WIDE = matchMedia("(min-width: 56rem)");

export function readingView(state, body) {
  const reading = body.rank && body.readings[body.rank - 1];
  if (!reading) return body.readings.length ? noSuchRank(state) : notUnderstood(body.silence);
  const isGuess = body.unsure;
  const title = body.rank === 1 ? "Understood as" : `Reading ${body.rank}`;
  const caption = isGuess ? `${body.rank === 1 ? "Best guess" : title} · unsure` : title;
  announce(`${caption}: ${reading.sentence}`);
  return [
    body.withheld && silenceView(body.silence),
    element("p", { class: isGuess ? "caption unsure" : "caption" }, caption),
    element("h2", { class: "sentence", tabindex: -1, dir: "auto" }, reading.sentence),
    reading.distinction && element("p", { class: "quiet" }, name(reading.distinction)),
    marksView(body.marks),
    body.ignored.length > 0 && !body.withheld && warning(`Not used: ${quoted(body.ignored)}`),
    isGuess && !body.withheld && warning(`${likelihood(reading.confidence)} likely to be right.`),
    body.withheld && link({ ...state, guess: true }, { class: "button reveal" }, "Show its answers anyway"),
    !body.withheld && !body.lone && diagramView(body.diagram, reading.sentence),
  ];
}

export function asideView(state, body) {
  const others = body.readings.filter(({ rank }) => rank !== body.rank);
  const choices = others.map(({ rank, sentence, distinction, ignored }) => {
    const notes = [distinction, ignored.length > 0 && `without ${quoted(ignored)}`].filter(Boolean);
    const text = element(
      "span",
      {},
      name(sentence),
      notes.map((note) => [" ", name(note, { class: "quiet" })]),
    );
    const number = element("span", { class: "rank" }, `${rank}`);
    return element("li", {}, link({ ...searchFor(state.q), rank }, {}, number, " ", text));
  });
  const cutShort =
    !body.readings[0].proven &&
    element("p", { class: "quiet" }, "The search was not exhaustive, so a better reading may exist.");
  return [
    (others.length > 0 || cutShort) && fold("Other readings", [element("ul", { class: "others" }, choices), cutShort]),
    fold(
      "Use this query",
      element(
        "div",
        { class: "actions" },
        copyButton("Copy SPARQL", body.sparql),
        body.service && copyButton("Copy SERVICE form", body.service),
      ),
    ),
  ];
}

/** Open beside the answers, but closed on a phone, where it stands above them. */
function fold(title, content) {
  const heading = element("summary", {}, element("h2", {}, title));
  return element("details", { class: "fold", open: WIDE.matches }, heading, content);
}

const quoted = (words) => words.map((word) => `“${word}”`).join(", ");
// Rounded down, so that a withheld reading never shows the threshold itself.
const likelihood = (chance) => (chance < 0.01 ? "Less than 1%" : `Only ${Math.floor(100 * chance + 1e-6)}%`);
const warning = (text) => element("p", { class: "warning" }, text);

function noSuchRank(state) {
  const best = link(searchFor(state.q), {}, "Go to the best reading");
  return notice(`There is no reading ${state.rank}`, element("p", {}, best));
}

function notUnderstood(silence) {
  const tips = [
    "Check the spelling, or use another word.",
    "Give a name with a kind of thing or a relation. The completions show the names that the graph knows.",
    "Start with two or three words, then add to them.",
    ["Or ", link(searchFor(""), {}, "try an example"), "."],
  ];
  const list = element(
    "ul",
    {},
    tips.map((tip) => element("li", {}, tip)),
  );
  return silenceView(silence, list);
}

function marksView(marks) {
  const menu = element("div", { id: "choices", class: "choices", hidden: true });
  const row = element("div", { class: "marks", role: "group", "aria-label": "Your keywords" });
  let opened = null;
  const toggle = (button, mark) => {
    opened?.setAttribute("aria-expanded", "false");
    opened = opened === button ? null : button;
    opened?.setAttribute("aria-expanded", "true");
    menu.hidden = !opened;
    fill(menu, opened && choicesView(mark));
    (menu.querySelector("a") ?? button).focus();
  };
  fill(
    row,
    marks.map((mark) => markView(mark, toggle)),
  );
  const onkeydown = (event) => event.key === "Escape" && opened?.click();
  return element("div", { onkeydown }, row, menu);
}

function markView(mark, toggle) {
  if (!mark.role) return name(mark.text, { class: "filler" });
  const role = mark.unpinned ? `pinned ${mark.role}` : mark.role;
  const content = [name(mark.text, { class: "words" }), " ", element("span", { class: "role" }, role)];
  if (!mark.choices.length && !mark.unpinned) return element("span", { class: `mark ${mark.role}` }, content);
  const attributes = {
    type: "button",
    class: `mark ${mark.role}`,
    "aria-expanded": "false",
    "aria-controls": "choices",
  };
  return element("button", { ...attributes, onclick: (event) => toggle(event.currentTarget, mark) }, content);
}

function choicesView(mark) {
  const choices = mark.choices.map((choice) => {
    const attributes = { "aria-current": choice.current && "true" };
    const iri = name(choice.part ? `for “${choice.part}” alone: ${choice.iri}` : choice.iri, { class: "iri" });
    return element("li", {}, link(searchFor(choice.keywords), attributes, itemView(choice), " ", iri));
  });
  return [
    element(
      "div",
      { class: "bar" },
      element("h3", {}, "Pin “", name(mark.text), "” to"),
      mark.unpinned && link(searchFor(mark.unpinned), { class: "button" }, "Unpin"),
    ),
    element("ul", {}, choices),
  ];
}
