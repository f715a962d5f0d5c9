// The URL holds all state. Links and the form change it, and the page is drawn from it.
import { offerCompletions } from "./completion.js";
import { html, parameters } from "./dom.js";
import { SYSTEMS, documentView, homeView, resultsView } from "./views.js";

const [form, input, system, versus, status, view] = ["search", "q", "system", "versus", "status", "view"].map((id) => document.getElementById(id));
let drawing;

function readState() {
  const given = new URLSearchParams(location.search);
  const names = ["q", "like", "doc", "start", "page", "system", "versus"];
  return { ...Object.fromEntries(names.map((name) => [name, given.get(name)])), concept: given.getAll("concept") };
}

async function draw() {
  drawing?.abort();
  const { signal } = (drawing = new AbortController());
  const state = readState();
  input.value = state.q ?? "";
  system.value = state.system ?? "default";
  versus.value = state.versus ?? "";
  try {
    const page = await (state.doc ? documentView : state.q || state.like ? resultsView : homeView)(state, signal);
    const aside = page.side && html("aside");
    document.title = [page.title ?? state.q, "Phrasedex"].filter(Boolean).join(" – ");
    status.replaceChildren(html("span", {}, ...page.status));
    view.replaceChildren(...[page.main, aside].filter(Boolean));
    // The side parts take longer, so the hits do not wait for them.
    for (const part of await Promise.allSettled(page.side ?? [])) if (part.value) aside.append(part.value);
  } catch (error) {
    if (signal.aborted) return;
    status.textContent = error instanceof TypeError ? "The server does not answer." : error.message;
    view.replaceChildren();
  }
}

function go(address) {
  history.pushState(null, "", address);
  scrollTo(0, 0);
  draw();
}

const options = () => Object.entries(SYSTEMS).map(([value, { label }]) => html("option", { value }, label));
const choices = () => ({ system: system.value === "default" ? null : system.value, versus: versus.value });
system.append(...options());
versus.append(html("option", { value: "" }, "nothing"), ...options());
offerCompletions(input, document.getElementById("completions"));

form.addEventListener("submit", (event) => {
  event.preventDefault();
  go(`?${parameters({ q: input.value.trim(), ...choices() })}`);
});
for (const select of [system, versus]) {
  select.addEventListener("change", () => {
    const state = readState();
    go(`?${parameters({ ...state, q: state.like ? null : input.value.trim(), doc: null, start: null, page: null, ...choices() })}`);
  });
}
addEventListener("click", (event) => {
  const anchor = event.target.closest("a");
  if (!anchor || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(anchor.href);
  view.focus({ preventScroll: true });
});
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === input) return;
  event.preventDefault();
  input.select();
  input.focus();
});
addEventListener("popstate", draw);
draw();
