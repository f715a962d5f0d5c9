// Ways to finish the query, in a row under the search box, where they hide no hits.
import { api, button } from "./dom.js";

// Returns a function that asks for the completions of what the box holds.
export function offerCompletions(input, row) {
  let request;

  function close() {
    request?.abort();
    row.replaceChildren();
  }

  function choose(event) {
    input.value = event.currentTarget.textContent;
    input.focus();
    input.form.requestSubmit();
  }

  row.addEventListener("mousedown", (event) => event.preventDefault()); // the box keeps the focus
  input.form.addEventListener("submit", close);
  input.form.addEventListener("focusout", (event) => input.form.contains(event.relatedTarget) || close());
  input.form.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.isComposing || !row.children.length) return;
    event.preventDefault();
    input.focus();
    close();
  });
  return () => {
    request?.abort();
    if (!input.value.trim() || document.activeElement !== input) return close();
    request = new AbortController();
    // Completion is a convenience, so its failure is not shown.
    api("complete", { q: input.value }, request.signal).then((body) => row.replaceChildren(...body.completions.map((text) => button({}, choose, text))), () => {});
  };
}
