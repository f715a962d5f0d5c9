// The ways to narrow a search: by kind, folder, date and concept.
import { api, counted, html, link, section } from "./dom.js";
import { FILTERS, searchRequest } from "./state.js";

const SHOWN = 5;
const TITLES = { kind: "Kind", folder: "Folder", date: "Date" };
const KINDS = { pdf: "PDF", web: "Web page" };
const SEPARATORS = { kind: "\0", folder: "/", date: "-" };

function label(group, value) {
  if (group === "kind") return Object.hasOwn(KINDS, value) ? KINDS[value] : value[0].toUpperCase() + value.slice(1);
  if (group === "folder") return `${value}/`;
  return value.includes("-") ? new Date(`${value}-15`).toLocaleDateString("en", { month: "long", year: "numeric" }) : value;
}

// What is chosen now. Removing a folder or a month goes one step up.
export function chosenChips(state) {
  const chip = (text, changes) => {
    const anchor = link({ ...state, page: null, ...changes }, `${text} ✕`);
    anchor.setAttribute("aria-label", `Remove the filter ${text}`);
    return anchor;
  };
  const above = (group) => state[group].split(SEPARATORS[group]).slice(0, -1).join(SEPARATORS[group]);
  return [
    ...FILTERS.filter((group) => state[group]).map((group) => chip(label(group, state[group]), { [group]: above(group) })),
    ...state.concept.map((text) => chip(text, { concept: state.concept.filter((each) => each !== text) })),
  ];
}

export async function filterLists(state, signal) {
  const answer = await api("filters", { ...searchRequest(state), sort: state.sort }, signal);
  const lists = FILTERS.filter((group) => answer[group].length).map((group) => {
    const items = answer[group].map(({ value, documents }) => {
      const text = label(group, group === "folder" ? value.split("/").at(-1) : value);
      const choice = value === state[group] ? html("strong", {}, text) : link({ ...state, page: null, [group]: value }, text);
      return counted(choice, documents.toLocaleString() + (answer.is_complete ? "" : "+"));
    });
    const rest = items.length > SHOWN + 1 ? items.splice(SHOWN) : [];
    const more = rest.length > 0 && html("details", {}, html("summary", {}, `${rest.length} more`), html("ul", {}, rest));
    return html("div", { id: group, class: "group" }, html("h2", {}, TITLES[group]), html("ul", {}, items), more);
  });
  return lists.length > 0 && html("section", {}, lists);
}

export async function conceptList(state, signal) {
  const { phrases } = await api("concepts", { ...searchRequest(state), k: 8 + state.concept.length }, signal);
  const items = phrases
    .filter(({ text }) => !state.concept.some((chosen) => chosen.toLowerCase() === text.toLowerCase()))
    .map(({ text, matching }) => counted(link({ ...state, page: null, concept: [...state.concept, text] }, text), matching));
  return items.length > 0 && section("Narrow by concept", html("ul", { id: "facets" }, items));
}
