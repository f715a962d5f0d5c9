// A list of hits, each with its places, its duplicates and the reason for its score.
import { counting, html, link, withSpans } from "./dom.js";
import { pick } from "./state.js";

const FIELDS = {
  wd: "word", hm: "pair", np: "phrase", cj: "characters", ti: "title word", ip: "part of an identifier",
  nm: "file name", hd: "heading", cx: "context", lb: "whole name", adjacent: "side by side", window: "near words",
  wording: "other wording",
};

export const mark = (text, { field }) => html("mark", { class: field === "wd" ? "" : "phrase" }, text);
const folded = (summary, content) => html("details", {}, html("summary", {}, summary), content);

function explanation(hit) {
  const rows = hit.explanation.slice(0, 12).map(({ term, field, origin, score }) =>
    html(
      "tr",
      {},
      html("td", {}, term),
      html("td", {}, [origin !== "query" && origin, FIELDS[field] ?? field].filter(Boolean).join(": ")),
      html("td", {}, html("meter", { max: hit.score, value: score, "aria-label": `share of ${term}` })),
      html("td", {}, score.toFixed(2)),
    ),
  );
  return folded(`Why it scored ${hit.score.toFixed(2)}`, html("table", {}, rows));
}

function movement(hit, others) {
  const before = others.find((other) => other.id === hit.id)?.rank;
  if (before === hit.rank) return null;
  const text = before === undefined ? "only here" : before > hit.rank ? `▲ ${before - hit.rank}` : `▼ ${hit.rank - before}`;
  return html("span", { class: `moved ${before < hit.rank ? "down" : "up"}` }, text);
}

// The innermost heading says the most, unless it only repeats the title.
function whereabouts({ start, section, page, line }, title) {
  const heading = section?.split(" > ").at(-1);
  return [page ? `page ${page}` : line && start > 0 && `line ${line}`, !(title && heading?.endsWith(title)) && heading].filter(Boolean).join(" · ");
}

function hitItem(hit, state, others) {
  const kept = pick(state, "system", "versus");
  const open = (doc, place, ...content) =>
    link({ ...pick(state, "q", "corrections"), ...kept, doc, ...(state.q && place && pick(place, "start", "end")) }, ...content);
  const passage = (place) => {
    const where = whereabouts(place, hit.title);
    const anchor = open(hit.id, place, where && html("span", { class: "where" }, `${where}:`), withSpans(place.snippet, place.marks, mark));
    anchor.className = "passage";
    anchor.dir = "auto";
    return anchor;
  };
  const [title, best] = [open(hit.id, hit, hit.title || hit.id), passage(hit)];
  title.dataset.stop = "";
  best.tabIndex = -1;
  const list = (items) => html("ul", {}, items.map((item) => html("li", {}, item)));
  return html(
    "li",
    { class: "hit" },
    html("h3", {}, title, others && movement(hit, others)),
    html("div", { class: "about" }, `${hit.rank}. ${hit.id} `, hit.date && html("time", {}, hit.date), " ", link({ like: hit.id, ...kept }, "Similar documents")),
    best,
    html(
      "div",
      { class: "more" },
      hit.places.length > 0 && folded(counting(hit.places.length, "more place"), list(hit.places.map(passage))),
      hit.duplicates.length > 0 && folded(counting(hit.duplicates.length, "near-duplicate"), list(hit.duplicates.map(({ id }) => open(id, null, id)))),
      explanation(hit),
    ),
  );
}

export const hitList = (hits, state, others) => html("ol", {}, hits.map((hit) => hitItem(hit, state, others)));
