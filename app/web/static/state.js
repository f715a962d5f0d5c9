// The page's state, which is all in the URL, and what the API is asked for it.

export const SYSTEMS = {
  default: { label: "Default", settings: {} },
  best: { label: "Best (with feedback)", settings: { preset: "best" } },
  plain: { label: "Plain BM25 on words", settings: { preset: "plain", variant: "WD" } },
  WD: { label: "WD: words", settings: { variant: "WD" } },
  "WD-HM": { label: "WD-HM: and pairs", settings: { variant: "WD-HM" } },
  "WD-NP": { label: "WD-NP: and phrases", settings: { variant: "WD-NP" } },
  "WD-HM-NP": { label: "WD-HM-NP: and both", settings: { variant: "WD-HM-NP" } },
};
export const FILTERS = ["kind", "folder", "date"];
const NAMES = ["q", "typing", "corrections", "like", "doc", "start", "end", "page", "sort", "system", "versus", ...FILTERS];

export const pick = (state, ...names) => Object.fromEntries(names.map((name) => [name, state[name]]));
export const systemOf = (name) => (Object.hasOwn(SYSTEMS, name) ? SYSTEMS[name] : SYSTEMS.default);

export function readState() {
  const given = new URLSearchParams(location.search);
  return { ...Object.fromEntries(NAMES.map((name) => [name, given.get(name)])), concept: given.getAll("concept") };
}

export const queryRequest = (state) => ({ ...pick(state, "q", "corrections"), ...systemOf(state.system).settings });
export const searchRequest = (state) => ({ ...queryRequest(state), ...pick(state, "typing", "like", "concept", ...FILTERS) });
