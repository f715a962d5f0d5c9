// Drawing one part of a document: its text with matches, headings, page breaks and linked phrases.
import { html, link } from "./dom.js";
import { mark } from "./hits.js";

// In a wrapped paragraph, a long line is followed by one that goes on in lower case.
const unwrap = (text) => text.replace(/(?<=[^\n]{40}[^\s;{}])\n(?=\p{Ll})/gu, " ");

// Each line is a block of its own, so that an offset can be found on the screen. Blank lines go with the one before.
function blockStarts(characters, forced, spans) {
  const isInSpan = (at) => spans.some(({ start, end }) => start < at && at < end);
  const lines = [...characters.keys()].filter((at) => characters[at - 1] === "\n" && characters[at] !== "\n" && !isInSpan(at));
  return [...new Set([0, ...forced, ...lines])].sort((one, other) => one - other);
}

export function drawPart(part, { pages, sections }) {
  const characters = Array.from(unwrap(part.text)); // the API counts characters, not UTF-16 units
  const slice = (start, end) => characters.slice(start, end).join("");
  const isInside = (at) => at >= part.start && at < part.end;
  const pageAt = new Map(pages.map((at, n) => [at, n + 1]).filter(([at]) => isInside(at)).map(([at, page]) => [at - part.start, page]));
  const headingAt = new Map(sections.filter(({ start }) => isInside(start)).map(({ start, heading }) => [start - part.start, heading]));
  const free = part.phrases.filter((phrase) => !part.marks.some(({ start, end }) => start < phrase.end && phrase.start < end));
  const spans = [...part.marks, ...free].sort((one, other) => one.start - other.start);

  function wrap(text, span) {
    const node = span.field ? mark(text, span) : link({ q: text.replace(/\s+/g, " ") }, text);
    if (span.field) node.dataset.at = part.start + span.start;
    else node.tabIndex = -1;
    return node;
  }

  function inline(start, end) {
    const pieces = [];
    for (const span of spans.filter((each) => each.start < end && each.end > start)) {
      const [from, to] = [Math.max(span.start, start), Math.min(span.end, end)];
      pieces.push(slice(start, from), wrap(slice(from, to), span));
      start = to;
    }
    return [...pieces, slice(start, end)];
  }

  function block(start, end) {
    const [firstLine] = slice(start, end).split("\n", 1);
    const isHeading = headingAt.has(start) && firstLine.length < headingAt.get(start).length + 20;
    const headingEnd = isHeading ? start + Array.from(firstLine).length : start;
    const text = html("div", { dir: "auto", "data-start": part.start + start, "data-end": part.start + end });
    text.append(...(isHeading ? [html("strong", { class: "heading" }, inline(start, headingEnd))] : []), ...inline(headingEnd, end));
    return [pageAt.has(start) && html("div", { class: "page-break", "data-page": pageAt.get(start) }), text];
  }

  const starts = blockStarts(characters, [...pageAt.keys(), ...headingAt.keys()], spans);
  return html("div", { class: "part" }, starts.map((start, n) => block(start, starts[n + 1] ?? characters.length)));
}
