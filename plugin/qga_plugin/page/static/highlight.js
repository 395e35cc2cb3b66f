// Colours SPARQL. It only has to look right: the server does the parsing.

import { element } from "./elements.js";

const KEYWORDS =
  "a as asc ask avg base bind by construct count desc describe distinct exists filter from graph group having in " +
  "limit max min minus named not offset optional order prefix reduced select service silent sum undef union values where";

const TOKENS = {
  comment: /#.*/,
  string: /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/,
  iri: /<[^\s<>"{}]*>|(?<![\w-])[\w-]*:(?:[\w%.-]*[\w%-])?/,
  variable: /[?$][\p{L}\d_]+/u,
  number: /\b\d+(?:\.\d+)?\b/,
  keyword: new RegExp(`\\b(?:${KEYWORDS.replaceAll(" ", "|")})\\b`),
};
const sources = Object.entries(TOKENS).map(([kind, pattern]) => `(?<${kind}>${pattern.source})`);
const TOKEN = new RegExp(sources.join("|"), "giu");

export function highlighted(query) {
  const parts = [];
  let position = 0;
  for (const match of query.matchAll(TOKEN)) {
    const kind = Object.keys(TOKENS).find((each) => match.groups[each] !== undefined);
    parts.push(query.slice(position, match.index), element("span", { class: `sparql-${kind}` }, match[0]));
    position = match.index + match[0].length;
  }
  return [...parts, query.slice(position)];
}
