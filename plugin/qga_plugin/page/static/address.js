// The address holds the whole state of the page, so that links and the back button work.

import { element } from "./elements.js";

const DEFAULTS = {
  q: "",
  rank: 1,
  guess: false,
  follow: "",
  sort: 0,
  descending: false,
  page: 1,
  about: "",
  language: "",
  tab: "search",
};

export function currentState() {
  const given = new URLSearchParams(location.search);
  const whole = (key) => (/^[1-9]\d{0,6}$/.test(given.get(key)) ? Number(given.get(key)) : DEFAULTS[key]);
  return {
    q: (given.get("q") ?? "").trim(),
    rank: whole("rank"),
    guess: given.get("guess") === "true",
    follow: ["in", "out"].includes(given.get("follow")) ? given.get("follow") : "",
    sort: whole("sort"),
    descending: given.get("descending") === "true",
    page: whole("page"),
    about: given.get("about") ?? "",
    language: given.get("language") ?? "",
    tab: given.get("tab") === "sparql" ? "sparql" : "search",
    query: new URLSearchParams(location.hash.slice(1)).get("query") ?? "",
  };
}

/** A query goes in the fragment, which no server's limit on the length of a URL applies to. */
export function addressOf({ query, ...state }) {
  const changed = Object.entries(state).filter(([key, value]) => value !== DEFAULTS[key]);
  const path = changed.length ? `?${new URLSearchParams(changed)}` : location.pathname;
  return query ? `${path}#${new URLSearchParams({ query })}` : path;
}

/** The state of a fresh search for these keywords. */
export const searchFor = (q) => ({ ...DEFAULTS, q, language: currentState().language });

/** The state of a search that follows one pinned relation of one pinned thing. */
export const following = (q, incoming) => ({ ...searchFor(q), follow: incoming ? "in" : "out" });

/** The state that shows a thing's card alone. */
export const cardOf = (iri) => ({ ...searchFor(""), about: iri });

/** What the server needs to find the same reading again. A reading that the user chose is never withheld. */
export const readingOf = ({ q, rank, guess, follow, language }) => ({
  q,
  rank,
  ...((guess || rank > 1) && { min_confidence: 0 }),
  ...(follow && { follow }),
  ...(language && { language }),
});

/** What it needs to give the same rows in the same order. */
export const rowsOf = (state) => ({
  ...readingOf(state),
  ...(state.sort && { sort: state.sort, descending: state.descending }),
});

export function link(state, attributes, ...children) {
  return element("a", { href: addressOf(state), "data-route": true, ...attributes }, children);
}

export function go(address) {
  const isNew = new URL(address, location.href).href !== location.href;
  history[isNew ? "pushState" : "replaceState"](null, "", address);
  dispatchEvent(new CustomEvent("route", { detail: { again: !isNew } }));
}

export function onRoute(show) {
  addEventListener("route", (event) => show(event.detail));
  addEventListener("popstate", () => show({}));
  addEventListener("click", (event) => {
    const followed = event.target.closest?.("a[data-route]");
    if (!followed || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    go(followed.href);
  });
  show({});
}
