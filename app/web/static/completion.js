// The search box's list of completions, by mouse or by arrow keys.
import { api, html } from "./dom.js";

export function offerCompletions(input, list) {
  let timer;
  let request;
  let chosen = -1;

  function show(texts) {
    list.replaceChildren(...texts.map((text, n) => html("li", { id: `completion-${n}`, role: "option" }, text)));
    list.hidden = !texts.length;
    input.setAttribute("aria-expanded", !list.hidden);
    input.removeAttribute("aria-activedescendant");
    chosen = -1;
  }

  function close() {
    clearTimeout(timer);
    request?.abort();
    show([]);
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    request?.abort();
    if (!input.value.trim()) return show([]);
    timer = setTimeout(() => {
      request = new AbortController();
      // Completion is a convenience, so its failure is not shown.
      api("complete", { q: input.value }, request.signal).then((body) => show(body.completions), () => {});
    }, 120);
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (list.hidden || event.isComposing || !(step || event.key === "Escape")) return;
    event.preventDefault();
    if (!step) return close();
    const options = [...list.children];
    chosen = (Math.max(chosen, step < 0 ? 0 : -1) + step + options.length) % options.length;
    options.forEach((option, n) => option.setAttribute("aria-selected", n === chosen));
    input.setAttribute("aria-activedescendant", options[chosen].id);
    input.value = options[chosen].textContent;
  });
  list.addEventListener("mousedown", (event) => {
    event.preventDefault();
    input.value = event.target.closest("li")?.textContent ?? input.value;
    input.form.requestSubmit();
  });
  input.addEventListener("blur", close);
  input.form.addEventListener("submit", close);
}
