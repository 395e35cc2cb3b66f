// Asks the server, and shows the waiting, slow, stopped and failed states of each part of the page.

import { element, fill, notice } from "./elements.js";

const SLOW_AFTER_MS = 2500;
const NARROW = "Add a name or a kind of thing to narrow it.";
const FAILURES = {
  0: ["The server cannot be reached", "Check your connection, and that the server is still running."],
  400: ["That cannot be run as it is", "Change it and try again."],
  401: ["The endpoint needs you to sign in", "Reload the page to give your credentials."],
  403: ["The server refused this", "Ask its operator for access."],
  502: ["The endpoint behind this server failed", "It may be restarting: try again in a moment."],
  503: ["The server is busy", "Try again in a moment."],
  504: ["That took too long, and was stopped", NARROW],
};
const OTHER_FAILURE = ["Something went wrong", "Try again. If it fails again, try other words or another reading."];

class Failure extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** The body of a successful response, with its media type. */
export async function exchange(url, options) {
  let response, text;
  try {
    response = await fetch(url, options);
    text = await response.text();
  } catch {
    throw new Failure(0, response ? "The answer broke off before its end." : "");
  }
  const type = response.headers.get("Content-Type") ?? "";
  if (response.ok) return { type, text };
  // An error page in HTML comes from a proxy, and its status says enough.
  const message = type.includes("json") ? JSON.parse(text).error : type.includes("html") ? "" : text;
  throw new Failure(response.status, message?.slice(0, 600));
}

export async function get(route, parameters, signal) {
  return JSON.parse((await exchange(`${route}?${new URLSearchParams(parameters)}`, { signal })).text);
}

/** A part of the page that shows the outcome of its latest request, and drops any earlier one. */
export class Panel {
  #request = new AbortController();

  constructor(node, advice = NARROW) {
    this.node = node;
    this.advice = advice;
  }

  clear() {
    this.#request.abort();
    this.node.removeAttribute("aria-busy");
    fill(this.node);
  }

  /** Shows `render(await ask(signal))`. What was there stays, dimmed, until then, so that the page does not jump. */
  async load(ask, render, retry = () => this.load(ask, render)) {
    this.#request.abort();
    const request = (this.#request = new AbortController());
    const again = element("button", { type: "button", onclick: retry }, "Try again");
    const stop = () => {
      this.clear();
      fill(this.node, notice("Stopped", element("p", {}, this.advice), again));
    };
    const slow = setTimeout(() => request.signal.aborted || this.#showSlow(stop), SLOW_AFTER_MS);
    this.node.setAttribute("aria-busy", "true");
    if (!this.node.firstChild) fill(this.node, element("p", { class: "waiting" }, "Working…"));
    try {
      const body = await ask(request.signal);
      if (!request.signal.aborted) fill(this.node, render(body));
    } catch (error) {
      if (!request.signal.aborted) fill(this.node, this.#failure(error, again));
    } finally {
      clearTimeout(slow);
      if (request === this.#request) this.node.removeAttribute("aria-busy");
    }
  }

  #showSlow(stop) {
    const advice = element("p", {}, `You can wait for it, or stop it. ${this.advice}`);
    const button = element("button", { type: "button", onclick: stop }, "Stop");
    fill(this.node, notice("This is taking a while", advice, button));
  }

  #failure(error, again) {
    const [title, usual] = FAILURES[error.status] ?? OTHER_FAILURE;
    const cause = error.message && element("p", { class: "cause" }, error.message);
    const advice = element("p", {}, usual === NARROW ? this.advice : usual);
    const box = notice(title, cause, advice, error.status !== 400 && again);
    box.classList.add("failure");
    return box;
  }
}
