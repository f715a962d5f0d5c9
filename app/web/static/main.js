// Links and the form change the URL, and the page is drawn from it.
import { offerCompletions } from "./completion.js";
import { html, parameters, showFailure, showSide } from "./dom.js";
import { homeView } from "./home.js";
import { listenToKeys } from "./keys.js";
import { readerView } from "./reader.js";
import { resultsView } from "./results.js";
import { FILTERS, SYSTEMS, pick, readState } from "./state.js";
import { onTypingPause } from "./typing.js";

const byId = (id) => document.getElementById(id);
const [form, input, sort, system, versus, status, view] = ["search", "q", "sort", "system", "versus", "status", "view"].map(byId);
let drawing;
let isTyping = false; // the history's current entry was made by typing, so further typing replaces it

async function draw() {
  drawing?.abort();
  const { signal } = (drawing = new AbortController());
  const state = readState();
  showSide(false);
  if (!isTyping) input.value = state.q ?? "";
  sort.value = state.sort ?? "";
  system.value = state.system ?? "default";
  versus.value = state.versus ?? "";
  try {
    const page = await (state.doc ? readerView : state.q?.trim() || state.like ? resultsView : homeView)(state, signal);
    if (signal.aborted) return;
    const aside = page.side && html("aside", { id: "side" });
    document.title = [page.title ?? state.q, "Phrasedex"].filter(Boolean).join(" – ");
    status.replaceChildren(html("span", {}, ...page.status));
    view.replaceChildren(...[page.bar, page.main, aside].filter(Boolean));
    view.className = page.name ?? "";
    // The side parts take longer, so the hits do not wait for them.
    const parts = (page.side ?? []).map((part) => Promise.resolve(part).catch(() => null));
    const slots = parts.map(() => aside.appendChild(html("div"))); // they keep their order, whichever comes first
    parts.forEach(async (part, n) => slots[n].append((await part) || ""));
    scrollTo(0, page.onShown ? 0 : (history.state?.scrolled ?? 0));
    page.onShown?.();
  } catch (error) {
    if (signal.aborted) return;
    showFailure(error);
    view.replaceChildren();
  }
}

function go(address, { replaces = false, typed = false } = {}) {
  cancelTyping();
  if (replaces || new URL(address, location).href === location.href) history.replaceState(null, "", address);
  else {
    history.replaceState({ ...history.state, scrolled: scrollY }, "");
    history.pushState(null, "", address);
  }
  isTyping = typed;
  draw();
}

const options = () => Object.entries(SYSTEMS).map(([value, { label }]) => html("option", { value }, label));
const choices = () => ({ sort: sort.value, system: system.value === "default" ? null : system.value, versus: versus.value });
const search = (values) => `?${parameters({ ...values, ...pick(readState(), ...FILTERS), ...choices() })}`;
system.append(...options());
versus.append(html("option", { value: "" }, "nothing"), ...options());

const complete = offerCompletions(input, byId("completions"));
const cancelTyping = onTypingPause(input, () => {
  const q = input.value.trim();
  go(q ? search({ q, typing: /\s$/.test(input.value) ? null : 1 }) : `?${parameters(choices())}`, { replaces: isTyping, typed: true });
  complete();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  go(search({ q: input.value.trim() }), { replaces: isTyping });
});
for (const select of [sort, system, versus]) {
  select.addEventListener("change", () => {
    go(`?${parameters({ ...readState(), doc: null, start: null, end: null, page: null, ...choices() })}`);
  });
}
addEventListener("click", (event) => {
  const anchor = event.target.closest("a");
  if (!anchor || anchor.target || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(anchor.href);
  view.focus({ preventScroll: true });
});
addEventListener("popstate", () => {
  cancelTyping();
  isTyping = false;
  draw();
});
history.scrollRestoration = "manual"; // the browser would scroll before the page is drawn
listenToKeys(input, view);
draw();
