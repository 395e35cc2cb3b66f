// Bars for a number of each group, and a line for a number over years. Both are laid out in percentages, so that
// they fit any width with their text unscaled.

import { element, name, shape } from "./elements.js";

const TICKS = 4;
const MOST_DOTS = 40;

export function chartView({ kind, title, points, omitted }) {
  const part = omitted > 0 && ` (${points.length} of ${(points.length + omitted).toLocaleString("en")})`;
  const caption = element("figcaption", {}, name(title), part && element("span", { class: "quiet" }, part));
  return element("figure", { class: `chart ${kind}` }, caption, kind === "bars" ? barsView(points) : lineView(points));
}

/** From a value to its place between the ends, in percent. */
const scale = (least, most) => (value) => (100 * (value - least)) / (most - least || 1);

function barsView(points) {
  const values = points.map(({ value }) => value);
  const place = scale(Math.min(0, ...values), Math.max(0, ...values));
  const bars = points.map(({ label, value, text }) => {
    const [start, end] = [place(Math.min(0, value)), place(Math.max(0, value))];
    const bar = shape("rect", { x: `${start}%`, width: `${end - start}%`, height: "100%", rx: 2 });
    const amount = element("span", { class: "number" }, text);
    return element("li", {}, name(label, { title: label }), shape("svg", { "aria-hidden": "true" }, bar), amount);
  });
  return element("ul", {}, bars);
}

function lineView(points) {
  const values = points.map(({ value }) => value);
  const levels = roundSteps(Math.min(0, ...values), Math.max(0, ...values), values.every(Number.isInteger));
  const [first, last] = [points[0].year, points.at(-1).year];
  const [across, up] = [scale(first, last), scale(levels[0], levels.at(-1))];
  const [x, y] = [(year) => `${across(year)}%`, (value) => `${100 - up(value)}%`];
  const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
  const grid = levels.map((level) => [
    shape("line", { class: "level", x1: 0, x2: "100%", y1: y(level), y2: y(level) }),
    shape("text", { class: "amount", dx: -8, dy: 4, y: y(level) }, short.format(level)),
  ]);
  const years = roundSteps(first, last, true)
    .filter((year) => first <= year && year <= last)
    .map((year) => shape("text", { class: "year", x: x(year), y: "100%", dy: 20 }, `${year}`));
  const strokes = points.slice(1).map((to, place) => {
    const from = points[place];
    return shape("line", { class: "stroke", x1: x(from.year), y1: y(from.value), x2: x(to.year), y2: y(to.value) });
  });
  const dots = points.map(({ year, value, label, text }) => {
    const attributes = { cx: x(year), cy: y(value), r: points.length > MOST_DOTS ? 2 : 3.5 };
    return shape("circle", attributes, shape("title", {}, `${label}: ${text}`));
  });
  const told = `A line from ${points[0].text} in ${first} to ${points.at(-1).text} in ${last}`;
  return element("div", {}, shape("svg", { role: "img", "aria-label": told }, grid, years, strokes, dots));
}

/** Evenly spaced round numbers that enclose the range. */
function roundSteps(least, most, whole) {
  const rough = (most - least || 1) / TICKS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max([1, 2, 5, 10].find((factor) => factor * power >= rough) * power, whole ? 1 : 0);
  const first = Math.floor(least / step);
  return Array.from({ length: Math.max(Math.ceil(most / step) - first, 1) + 1 }, (_, place) => (first + place) * step);
}
