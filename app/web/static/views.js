// The three views. Each gives a status line and the page's main and side parts.
import { api, html, link, withSpans } from "./dom.js";
import { drawTree } from "./tree.js";

export const SYSTEMS = {
  default: { label: "Default", settings: {} },
  best: { label: "Best (with feedback)", settings: { preset: "best" } },
  plain: { label: "Plain BM25 on words", settings: { preset: "plain", variant: "WD" } },
  WD: { label: "WD: words", settings: { variant: "WD" } },
  "WD-HM": { label: "WD-HM: and pairs", settings: { variant: "WD-HM" } },
  "WD-NP": { label: "WD-NP: and phrases", settings: { variant: "WD-NP" } },
  "WD-HM-NP": { label: "WD-HM-NP: and both", settings: { variant: "WD-HM-NP" } },
};
const KINDS = { wd: "word", hm: "pair", np: "phrase", cj: "characters" };
const system = (name) => (Object.hasOwn(SYSTEMS, name) ? SYSTEMS[name] : SYSTEMS.default);
const section = (title, ...content) => html("section", {}, html("h2", {}, title), content);
const counted = (anchor, count) => html("li", {}, anchor, html("span", { class: "count" }, String(count)));

function explanation(hit) {
  const rows = hit.explanation.slice(0, 12).map(({ term, field, origin, score }) =>
    html(
      "tr",
      {},
      html("td", {}, term),
      html("td", {}, `${origin === "query" ? "" : origin} ${KINDS[field] ?? field}`),
      html("td", {}, html("meter", { max: hit.score, value: score, "aria-label": `share of ${term}` })),
      html("td", {}, score.toFixed(2)),
    ),
  );
  return html("details", {}, html("summary", {}, `Why it scored ${hit.score.toFixed(2)}`), html("table", {}, rows));
}

function movement(hit, others) {
  const before = others.find((other) => other.id === hit.id)?.rank;
  if (before === hit.rank) return null;
  const text = before === undefined ? "only here" : before > hit.rank ? `▲ ${before - hit.rank}` : `▼ ${hit.rank - before}`;
  return html("span", { class: `moved ${before < hit.rank ? "down" : "up"}` }, text);
}

function hitList(hits, state, others) {
  const { system, versus } = state;
  const mark = (text, { field }) => html("mark", { class: field === "wd" ? "" : "phrase" }, text);
  const items = hits.map((hit) =>
    html(
      "li",
      { class: "hit" },
      html("h3", {}, link({ q: state.q, system, versus, doc: hit.id }, hit.title || hit.id), others && movement(hit, others)),
      html("div", { class: "about" }, `${hit.rank}. ${hit.id}`, hit.page && `, page ${hit.page}`, link({ like: hit.id, system, versus }, "Similar documents")),
      html("p", {}, withSpans(hit.snippet, hit.marks, mark)),
      explanation(hit),
    ),
  );
  return html("ol", {}, items);
}

async function facets(state, request, signal) {
  const { phrases } = await api("concepts", { ...request, k: 12 }, signal);
  const items = phrases
    .filter(({ text }) => !state.concept.some((chosen) => chosen.toLowerCase() === text.toLowerCase()))
    .map(({ text, documents }) => counted(link({ ...state, page: null, concept: [...state.concept, text] }, text), documents));
  return items.length ? section("Narrow by concept", html("ul", { id: "facets" }, items)) : null;
}

async function relations(word, signal) {
  const { modifiers, heads } = await api("concepts", { word, k: 6 }, signal);
  const item = (phrase, count) => counted(link({ q: phrase }, phrase), count);
  const items = [modifiers.map((each) => item(`${each.text} ${word}`, each.documents)), heads.map((each) => item(`${word} ${each.text}`, each.documents))];
  return modifiers.length + heads.length ? section(`Around “${word}”`, html("ul", {}, items)) : null;
}

export async function resultsView(state, signal) {
  const request = (name) => ({ q: state.q, like: state.like, concept: state.concept, ...system(name).settings });
  const search = (name) => api("search", { ...request(name), page: state.page, explain: 1 }, signal);
  const [answer, other] = await Promise.all([search(state.system), state.versus && search(state.versus)]);
  const page = Number(state.page ?? 1);
  const without = (text) => ({ ...state, page: null, concept: state.concept.filter((each) => each !== text) });
  const column = (name, hits, others) => html("div", {}, html("h2", {}, system(name).label), hitList(hits, state, others));
  const main = html(
    "main",
    {},
    state.concept.length > 0 && html("div", { class: "chips" }, state.concept.map((text) => link(without(text), `${text} ✕`))),
    other
      ? html("div", { class: "columns" }, column(state.system, answer.hits, other.hits), column(state.versus, other.hits, answer.hits))
      : hitList(answer.hits, state),
    html("nav", { "aria-label": "Pages" }, page > 1 && link({ ...state, page: page - 1 }, "← Previous"), answer.more && link({ ...state, page: page + 1 }, "Next →")),
  );
  const shown = answer.hits.length > 0 && `Hits ${answer.hits[0].rank} to ${answer.hits.at(-1).rank}${state.like ? `, like ${state.like}` : ""}. `;
  const suggestion = answer.suggestion && ["Did you mean ", link({ ...state, q: answer.suggestion, page: null }, answer.suggestion), "?"];
  const status = [shown, answer.remarks.map((remark) => `${remark[0].toUpperCase()}${remark.slice(1)}. `), suggestion];
  if (other) return { status, main };
  const trees = answer.phrases.filter((phrase) => phrase.pairs.length).slice(0, 8);
  const isOneWord = answer.hits.length > 0 && /^\p{L}+$/u.test(state.q ?? "");
  const side = [
    trees.length > 0 && section("How the query was read", trees.map(drawTree)),
    facets(state, request(state.system), signal),
    isOneWord && relations(state.q, signal),
  ];
  return { status, main, side };
}

export async function documentView(state, signal) {
  const { id, title, text, phrases, next } = await api("document", { id: state.doc, start: state.start }, signal);
  const unwrapped = text.replace(/(?<=\S)\n(?=\p{Ll})/gu, " "); // a line that goes on in lower case was only wrapped
  const marked = withSpans(unwrapped, phrases.filter((phrase) => phrase.pairs.length), (words) => link({ q: words }, words));
  const main = html(
    "main",
    {},
    html("h1", {}, title || id),
    html("div", { class: "about" }, id, link({ like: id }, "Similar documents")),
    html("article", {}, marked),
    next && link({ ...state, start: next }, "Read on →"),
  );
  const concepts = api("concepts", { id }, signal).then(({ keyphrases, groups }) =>
    html(
      "div",
      {},
      section("Keyphrases", html("ul", { id: "keyphrases" }, keyphrases.map((q) => html("li", {}, link({ q }, q))))),
      section("Main heads", html("ul", {}, groups.map(({ head, count }) => counted(link({ q: head }, head), count)))),
    ),
  );
  return { title: title || id, status: ["Underlined noun phrases lead to searches."], main, side: [concepts] };
}

export async function homeView(_, signal) {
  const [{ documents }, { keyphrases }] = await Promise.all([api("info", {}, signal), api("concepts", { k: 30 }, signal)]);
  const chips = html("div", { class: "chips" }, keyphrases.map((q) => link({ q }, q)));
  return { status: [`${documents.toLocaleString()} documents. Press / to search.`], main: html("main", {}, section("Common phrases", chips)) };
}
