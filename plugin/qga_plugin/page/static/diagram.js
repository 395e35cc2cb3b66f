// Draws the query graph, a tree from its answer: left to right where that fits, else top to bottom.

import { element, fill, shape } from "./elements.js";

// The font sizes repeat those of reading.css.
const FONTS = { label: "600 14px", small: "500 12.5px" };
const BOX = { padding: 16, height: 38, note: 17, least: 48 };
const MARGIN = 4;
const ROW = 24; // between the arrows of one pair
const LANE = 26;
const pen = document.createElement("canvas").getContext("2d");

export function diagramView(tree, sentence) {
  const stage = element("div", { class: "stage" });
  let drawnFor = 0;
  const observer = new ResizeObserver(() => {
    if (!stage.isConnected) return observer.disconnect();
    if (!stage.clientWidth || stage.clientWidth === drawnFor) return;
    drawnFor = stage.clientWidth;
    // Drawing changes the height of the stage, which an observer may not do while it reports.
    requestAnimationFrame(() => fill(stage, drawing(tree, drawnFor, sentence)));
  });
  observer.observe(stage);
  const keys = [
    tree.answer && element("span", { class: "key answer-key" }, "the answer"),
    hasImplicit(tree) && element("span", { class: "key implicit-key" }, "a relation that you did not type"),
  ];
  return element("figure", { class: "diagram" }, stage, keys.some(Boolean) && element("figcaption", {}, keys));
}

const hasImplicit = (box) => box.arrows.some((arrow) => arrow.implicit) || box.children.some(hasImplicit);

function drawing(tree, room, sentence) {
  let parts = [];
  let size = across(measured(tree, 300), 0, 0, parts);
  if (size.right + 2 * MARGIN > room) size = down(measured(tree, Math.min(room - 80, 420)), 0, 0, (parts = []));
  const [width, height] = [Math.ceil(size.right) + 2 * MARGIN, Math.ceil(size.bottom) + 2 * MARGIN];
  const head = shape("path", { d: "M0 0 10 5 0 10z", class: "head" });
  const marker = { viewBox: "0 0 10 10", refX: 9, refY: 5, markerWidth: 6, markerHeight: 6 };
  return shape(
    "svg",
    { width, height, viewBox: `${-MARGIN} ${-MARGIN} ${width} ${height}`, role: "img", "aria-label": sentence },
    shape("marker", { id: "head", orient: "auto-start-reverse", ...marker }, head),
    parts,
  );
}

function measured(box, widest) {
  const title = fitted(box.label, FONTS.label, widest);
  const notes = box.notes.map((note) => fitted(note, FONTS.small, widest));
  return {
    ...box,
    title,
    notes,
    width: Math.max(BOX.least, ...[title, ...notes].map((text) => text.width + 2 * BOX.padding)),
    height: Math.max(BOX.height + notes.length * BOX.note, box.arrows.length * ROW + 8),
    arrows: box.arrows.map((arrow) => ({ ...arrow, text: fitted(arrow.label, FONTS.small, widest) })),
    children: box.children.map((child) => measured(child, widest)),
  };
}

function fitted(whole, font, widest) {
  pen.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  const characters = [...whole].slice(0, 120);
  let text = characters.join("");
  while (pen.measureText(text).width > widest && characters.length > 1) {
    characters.pop();
    text = `${characters.join("").trimEnd()}…`;
  }
  return { text, whole, width: pen.measureText(text).width };
}

/** Places a box at the middle of its children, which are stacked to its right. */
function across(box, left, top, parts) {
  const arrows = box.children.flatMap((child) => child.arrows);
  const start = left + box.width;
  const bend = box.children.length > 1 ? 44 : 0;
  const end = start + bend + Math.max(44, ...arrows.map((arrow) => arrow.text.width)) + 48;
  const stacked = (y, sink) =>
    box.children.map((child) => {
      const placed = across(child, end, y, sink);
      y = placed.bottom + 16;
      return placed;
    });
  const centre = (places) => (places.length ? (places[0].middle + places.at(-1).middle) / 2 : top + box.height / 2);
  // A box that is taller than its children pushes them down.
  const places = stacked(top + Math.max(0, top + box.height / 2 - centre(stacked(top, []))), parts);
  const middle = centre(places);
  const spread = bend ? Math.min(ROW, (box.height - 14) / arrows.length) : ROW;
  box.children.forEach((child, place) =>
    child.arrows.forEach((arrow, row) => {
      const from = middle + (arrows.indexOf(arrow) - (arrows.length - 1) / 2) * spread;
      const to = places[place].middle + (row - (child.arrows.length - 1) / 2) * ROW;
      const curve = bend ? `h12C${start + 32} ${from} ${start + 24} ${to} ${start + bend} ${to}` : "";
      const label = { x: (start + bend + end) / 2, y: to - 7, "text-anchor": "middle" };
      parts.push(arrowShape(arrow, `M${start + 2} ${from}${curve}H${end - 2}`, label));
    }),
  );
  const height = Math.max(box.height, bend ? 0 : arrows.length * ROW + 8);
  parts.push(boxShape({ ...box, height }, left, middle - height / 2));
  return {
    middle,
    right: Math.max(start, ...places.map((placed) => placed.right)),
    bottom: Math.max(middle + height / 2, ...places.map((placed) => placed.bottom)),
  };
}

/** Each arrow runs straight down a lane of its own. Earlier children stand further right, so that none is crossed. */
function down(box, left, top, parts) {
  let lanes = box.children.reduce((sum, child) => sum + child.arrows.length, 0);
  const width = Math.max(box.width, (Math.max(lanes, box.arrows.length) + 0.5) * LANE);
  parts.push(boxShape({ ...box, width }, left, top));
  let [right, bottom] = [left + width, top + box.height];
  for (const child of box.children) {
    lanes -= child.arrows.length;
    const x = left + lanes * LANE;
    const childTop = bottom + 22 + child.arrows.length * ROW;
    child.arrows.forEach((arrow, row) => {
      const label = { x: x + child.arrows.length * LANE + 4, y: bottom + 27 + row * ROW };
      parts.push(arrowShape(arrow, `M${x + (row + 0.7) * LANE} ${top + box.height + 2}V${childTop - 2}`, label));
      right = Math.max(right, label.x + arrow.text.width);
    });
    const placed = down(child, x, childTop, parts);
    [right, bottom] = [Math.max(right, placed.right), placed.bottom];
  }
  return { right, bottom };
}

function boxShape(box, x, y) {
  const middle = x + box.width / 2;
  const first = y + (box.height - box.notes.length * BOX.note) / 2 + 5;
  return shape(
    "g",
    { class: `vertex ${box.role}${box.answer ? " answer" : ""}` },
    shape("rect", { x, y, width: box.width, height: box.height, rx: box.role === "entity" ? 6 : 16 }),
    textShape(box.title, { x: middle, y: first }),
    box.notes.map((note, row) => textShape(note, { x: middle, y: first + (row + 1) * BOX.note, class: "note" })),
  );
}

function arrowShape(arrow, d, label) {
  const tip = { out: { "marker-end": "url(#head)" }, in: { "marker-start": "url(#head)" } }[arrow.direction];
  const classes = `edge${arrow.implicit ? " implicit" : ""}`;
  return shape("g", { class: classes }, shape("path", { d, ...tip }), textShape(arrow.text, label));
}

function textShape({ text, whole }, attributes) {
  return shape("text", attributes, text, text !== whole && shape("title", {}, whole));
}
