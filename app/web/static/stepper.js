// Stepping from match to match. The outline says which passages have any, so only those are fetched.
import { button, counting, html, showFailure } from "./dom.js";

export class Stepper {
  #current = null; // the offset of the match last stepped to
  #steps = Promise.resolve(); // keys can be pressed faster than parts arrive
  #counter = html("span", { id: "counter", "aria-live": "polite" });
  #strongOnly = html("input", { type: "checkbox" });

  // `readingLine` gives the height on the screen at which a match is shown.
  constructor(scroll, readingLine) {
    this.scroll = scroll;
    this.readingLine = readingLine;
    this.#strongOnly.addEventListener("change", () => this.#count());
    this.#count();
  }

  get #passages() {
    return this.scroll.outline.matches.filter(({ is_strong }) => is_strong || !this.#strongOnly.checked);
  }

  get currentInSight() {
    const node = this.scroll.article.querySelector("mark.current");
    const top = node?.getBoundingClientRect().top;
    return top > 0 && top < innerHeight ? this.#current : null;
  }

  controls() {
    const { matches } = this.scroll.outline;
    if (!matches.length) return html("div", { class: "steps" }, this.#counter);
    const step = (direction) => () => (this.#steps = this.#steps.then(() => this.#step(direction)).catch(showFailure));
    return html(
      "div",
      { class: "steps" },
      button({ id: "previous", "data-keys": "p N", "aria-label": "Previous match", title: "Previous match (p)" }, step(-1), "↑"),
      button({ id: "next", "data-keys": "n", "aria-label": "Next match", title: "Next match (n)" }, step(1), "↓"),
      this.#counter,
      matches.length > 3 && matches.some(({ is_strong }) => !is_strong) && html("label", {}, this.#strongOnly, " best only"),
    );
  }

  #count() {
    const passages = this.#passages;
    const nth = this.#current === null ? 0 : passages.findIndex(({ start, end }) => start <= this.#current && this.#current < end) + 1;
    const total = passages.length.toLocaleString();
    const known = nth ? `Passage ${nth.toLocaleString()} of ${total}` : counting(passages.length, "passage");
    const isTelling = this.scroll.outline.is_exact && passages.length > 1;
    this.#counter.textContent = isTelling ? known : passages.length ? "Matches" : "No match in the text";
  }

  // Makes a match that is drawn the current one.
  choose(offset) {
    const node = this.scroll.article.querySelector(`mark[data-at="${offset}"]`);
    this.scroll.article.querySelector("mark.current")?.classList.remove("current");
    node?.classList.add("current");
    this.#current = offset;
    this.#count();
    return node;
  }

  // The nearest match at or beyond an offset, or null.
  async find(from, direction) {
    for (const { start, end } of direction > 0 ? this.#passages : this.#passages.reverse()) {
      const [low, high] = direction > 0 ? [Math.max(start, from), end - 1] : [start, Math.min(end - 1, from)];
      for (let at = direction > 0 ? low : high; at >= low && at <= high; ) {
        const part = await this.scroll.partAt(at);
        const found = part.marks.map((each) => part.start + each.start).filter((each) => each >= low && each <= high);
        if (found.length) return found.at(direction > 0 ? 0 : -1);
        if (at >= part.end) return null; // the document has become shorter
        at = direction > 0 ? part.end : part.start - 1;
      }
    }
    return null;
  }

  async #step(direction) {
    const from = this.currentInSight === null ? this.scroll.offsetAt(scrollY ? this.readingLine() : 0) : this.#current + direction;
    const offset = (await this.find(from, direction)) ?? (await this.find(direction > 0 ? 0 : Infinity, direction));
    if (offset === null) return;
    await this.scroll.load(offset);
    const top = this.choose(offset)?.getBoundingClientRect().top;
    if (top < this.readingLine() * 0.6 || top > innerHeight * 0.8) scrollBy(0, top - this.readingLine());
    dispatchEvent(new Event("scroll")); // the place has changed even if the page has not moved
  }
}
