// The keys that work everywhere: / for the search box, arrows through the hits, and a control's own `data-keys`.

export function listenToKeys(input, view) {
  function stepThroughHits(event, step) {
    const stops = [...view.querySelectorAll("[data-stop]")];
    const at = stops.indexOf(event.target);
    if (!stops.length || (at < 0 && step < 0)) return;
    event.preventDefault();
    const isInSight = (stop) => stop.getBoundingClientRect().top >= 0;
    const next = at < 0 ? stops.find(isInSight) : at + step < 0 ? input : stops[at + step];
    next?.focus({ preventScroll: true });
    (next?.closest(".hit") ?? next)?.scrollIntoView({ block: "nearest" });
  }

  addEventListener("keydown", (event) => {
    if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select")) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) return stepThroughHits(event, step);
    if (event.target === input) return;
    const control = [...view.querySelectorAll("[data-keys]")].find((each) => each.dataset.keys.split(" ").includes(event.key));
    if (!control && event.key !== "/") return;
    event.preventDefault();
    if (control) return control.click();
    input.select();
    input.focus();
  });
}
