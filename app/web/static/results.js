// The view of a search: what was searched, the hits, and the side parts.
import { api, counted, counting, html, link, section, sideButton } from "./dom.js";
import { chosenChips, conceptList, filterLists } from "./filters.js";
import { hitList } from "./hits.js";
import { searchRequest, systemOf } from "./state.js";
import { drawTree } from "./tree.js";

async function relations(word, signal) {
  const { modifiers, heads } = await api("concepts", { word, k: 4 }, signal);
  const item = (phrase, count) => counted(link({ q: phrase }, phrase), count);
  const items = [modifiers.map((each) => item(`${each.text} ${word}`, each.documents)), heads.map((each) => item(`${word} ${each.text}`, each.documents))];
  return modifiers.length + heads.length > 0 && section(`Around “${word}”`, html("ul", {}, items));
}

function summary({ hits, more, total, is_complete }, state) {
  if (!hits.length) return total > 0 && "This page lies beyond the last hit. ";
  const of = `${is_complete ? "" : "at least "}${counting(total, "document")}`;
  const folded = !more && hits.some((hit) => hit.duplicates.length) ? ", with near-duplicates folded" : "";
  return `Hits ${hits[0].rank} to ${hits.at(-1).rank} of ${of}${state.like ? ` like ${state.like}` : ""}${folded}. `;
}

function spelling({ corrections, suggestion }, state) {
  const [typed, searched] = [Object.keys(corrections), Object.values(corrections)].map((words) => words.join(", "));
  const refusal = link({ ...state, page: null, corrections: "off" }, `Search for “${typed}” instead`);
  if (typed) return ["Searched for ", html("strong", {}, searched), ". ", refusal, "."];
  return suggestion && ["Did you mean ", link({ ...state, q: suggestion, corrections: null, page: null }, suggestion), "?"];
}

function remarks(answer, isTyping, isNarrowed) {
  if (isNarrowed && !answer.total) return "Nothing matches within these filters. ";
  if (isTyping && answer.total) return null; // half-typed syntax is no fault
  const others = answer.remarks.slice(Object.keys(answer.corrections).length > 0 ? 1 : 0); // the first names the corrections
  return others.map((remark) => `${remark[0].toUpperCase()}${remark.slice(1)}. `);
}

export async function resultsView(asked, signal) {
  const search = (system) => api("search", { ...searchRequest({ ...asked, system }), sort: asked.sort, page: asked.page, explain: 1 }, signal);
  const [answer, other] = await Promise.all([search(asked.system), asked.versus && search(asked.versus)]);
  const state = { ...asked, q: answer.query, typing: null }; // links keep to what was really searched
  const page = Number(state.page ?? 1);
  const chips = chosenChips(state);
  const column = (name, hits, others) => html("div", {}, html("h2", {}, systemOf(name).label), hitList(hits, state, others));
  const turn = (step, text) => {
    const anchor = link({ ...state, page: page + step }, text);
    anchor.dataset.keys = step > 0 ? "ArrowRight" : "ArrowLeft";
    return anchor;
  };
  const main = html(
    "main",
    {},
    html("div", { class: "chips chosen" }, !other && sideButton("Filters"), chips),
    other
      ? html("div", { class: "columns" }, column(state.system, answer.hits, other.hits), column(state.versus, other.hits, answer.hits))
      : hitList(answer.hits, state),
    html("nav", { "aria-label": "Pages" }, page > 1 && turn(-1, "← Previous"), answer.more && turn(1, "Next →")),
  );
  const prefix = asked.typing && answer.query?.endsWith("*") && !asked.q.endsWith("*") && `The last word was read as ${answer.query.split(/\s/).at(-1)}. `;
  const status = [summary(answer, state), prefix, remarks(answer, asked.typing, chips.length > 0), spelling(answer, state)];
  if (other) return { status, main };
  const trees = answer.phrases.filter((phrase) => phrase.pairs.length).slice(0, 8);
  const isOneWord = answer.hits.length > 0 && !asked.typing && /^\p{L}+$/u.test(state.q ?? "");
  const side = [
    trees.length > 0 && section("How the query was read", trees.map(drawTree)),
    filterLists(state, signal),
    conceptList(state, signal),
    isOneWord && relations(state.q, signal),
  ];
  return { status, main, side };
}
