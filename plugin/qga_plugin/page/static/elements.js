// Builds elements. Strings always become text nodes, so that nothing from the graph is ever read as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Replaces the children. Arrays are spread, and false, null and undefined are left out. */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter((child) => child));
}

/** A name from the graph, isolated so that right-to-left text cannot reorder what surrounds it. */
export const name = (text, attributes = {}) => element("bdi", attributes, text);

/** A link out if the IRI is http or https, else plain text. */
export function outward(iri, text = iri) {
  if (!/^https?:\/\//i.test(iri)) return name(text, { title: iri });
  return element("a", { href: iri, title: iri, rel: "noopener noreferrer", target: "_blank" }, name(text));
}

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export function announce(text) {
  byId("announcer").textContent = text;
}

export function notice(title, ...advice) {
  announce(title);
  return element("div", { class: "notice" }, element("h2", {}, title), advice);
}

export function copyButton(label, text) {
  const button = element("button", { type: "button" }, label);
  button.addEventListener("click", async () => {
    button.textContent = (await copied(text)) ? "Copied" : "Could not copy";
    announce(button.textContent);
    setTimeout(() => (button.textContent = label), 1500);
  });
  return button;
}

async function copied(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Browsers offer the clipboard only over https and on localhost.
    const put = (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", put);
    const done = document.execCommand("copy");
    document.removeEventListener("copy", put);
    return done;
  }
}

function filled(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(key.replace(/^on/, ""), value);
    else if (value !== false && value != null) node.setAttribute(key, value === true ? "" : value);
  }
  fill(node, children);
  return node;
}
