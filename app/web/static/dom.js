// Building the page. Strings only ever become text nodes, so a document's text cannot become markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function parameters(values) {
  const entries = Object.entries(values).flatMap(([name, value]) => [value].flat().map((each) => [name, each]));
  return new URLSearchParams(entries.filter(([, value]) => value !== null && value !== undefined && value !== ""));
}

export const link = (state, ...children) => html("a", { href: `?${parameters(state)}` }, ...children);

export async function api(path, values, signal) {
  const response = await fetch(`api/${path}?${parameters(values)}`, { signal });
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

// The API counts characters, where a JavaScript string counts UTF-16 units.
export function withSpans(text, spans, wrap) {
  const characters = Array.from(text);
  const pieces = [];
  let position = 0;
  for (const span of spans) {
    if (span.start < position) continue;
    pieces.push(characters.slice(position, span.start).join(""), wrap(characters.slice(span.start, span.end).join(""), span));
    position = span.end;
  }
  return [...pieces, characters.slice(position).join("")];
}
