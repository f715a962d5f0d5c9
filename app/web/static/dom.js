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

export const section = (title, ...content) => html("section", {}, html("h2", {}, title), ...content);
export const counted = (anchor, count) => html("li", {}, anchor, html("span", { class: "count" }, count.toLocaleString()));
export const counting = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;

export function button(attributes, action, ...children) {
  const node = html("button", { type: "button", ...attributes }, ...children);
  node.addEventListener("click", action);
  return node;
}

// On a narrow screen the side parts are a sheet, which this opens and shuts.
export function sideButton(label) {
  return button({ class: "side-button", "aria-controls": "side", "aria-expanded": false }, () => showSide(), label);
}

export function showSide(isOpen) {
  const shown = document.body.classList.toggle("side-open", isOpen);
  document.querySelector(".side-button")?.setAttribute("aria-expanded", shown);
}

export function showFailure(error) {
  if (error.name === "AbortError") return;
  document.getElementById("status").textContent = error instanceof TypeError ? "The server does not answer." : error.message;
}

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
    if (span.start < position || span.end > characters.length) continue;
    pieces.push(characters.slice(position, span.start).join(""), wrap(characters.slice(span.start, span.end).join(""), span));
    position = span.end;
  }
  return [...pieces, characters.slice(position).join("")];
}
