// A long document as one scroll. Only the parts near the screen are drawn, and more are fetched at either end.
import { html, showFailure } from "./dom.js";
import { drawPart } from "./part.js";

const MOST_DRAWN = 6;
const AHEAD = 1200; // pixels

export class Scroll {
  article = html("article");
  #drawn = []; // consecutive parts, each with its node
  #fetched = [];
  #isExtending = false;

  constructor(outline, fetchPart) {
    this.outline = outline;
    this.fetchPart = fetchPart;
  }

  #holds = (offset) => ({ start, end }) => start <= offset && (offset < end || end >= this.outline.length);

  async partAt(offset) {
    const part = this.#fetched.find(this.#holds(offset)) ?? (await this.fetchPart(offset));
    this.#fetched = [part, ...this.#fetched.filter((each) => each !== part).slice(0, 2 * MOST_DRAWN)];
    return part;
  }

  #draw = (part) => ({ ...part, node: drawPart(part, this.outline) });

  // Draws the text around an offset, in place of all else unless it is there already.
  async load(offset) {
    if (this.#drawn.some(this.#holds(offset))) return;
    const part = await this.partAt(offset);
    const around = [part.start > 0 && this.partAt(part.start - 1), part, part.end < this.outline.length && this.partAt(part.end)];
    this.#drawn = (await Promise.all(around)).filter(Boolean).map(this.#draw);
    this.article.replaceChildren(...this.#drawn.map(({ node }) => node));
  }

  get blocks() {
    return [...this.article.querySelectorAll("[data-start]")];
  }

  // Roughly, the offset of the text at some height on the screen.
  offsetAt(height) {
    const reaching = (nodes) => [...nodes].find((each) => each.getBoundingClientRect().bottom > height) ?? nodes[nodes.length - 1];
    const block = reaching(reaching(this.article.children).querySelectorAll("[data-start]"));
    const { top, height: size } = block.getBoundingClientRect();
    const [start, end] = [Number(block.dataset.start), Number(block.dataset.end)];
    return start + Math.floor(Math.min(Math.max((height - top) / (size || 1), 0), 0.99) * (end - start));
  }

  scrollToOffset(offset, height) {
    const block = this.blocks.findLast((each) => each.dataset.start <= offset) ?? this.blocks[0];
    const { top, height: size } = block.getBoundingClientRect();
    scrollBy(0, top + (size * (offset - block.dataset.start)) / (block.dataset.end - block.dataset.start || 1) - height);
  }

  // Call it whenever the page has scrolled.
  async extend() {
    const drawn = this.#drawn;
    const { top, bottom } = this.article.getBoundingClientRect();
    const isForward = drawn.at(-1).end < this.outline.length && bottom < innerHeight + AHEAD;
    if (this.#isExtending || !this.article.isConnected || !(isForward || (drawn[0].start > 0 && top > -AHEAD))) return;
    this.#isExtending = true;
    const part = await this.partAt(isForward ? drawn.at(-1).end : drawn[0].start - 1).catch(showFailure);
    this.#isExtending = false;
    // A part that does not join on is from a document that was indexed anew in the meantime.
    if (!part || (drawn === this.#drawn && (isForward ? part.start !== drawn.at(-1).end : part.end !== drawn[0].start))) return;
    if (drawn === this.#drawn) this.#add(this.#draw(part), isForward);
    this.extend();
  }

  #add(part, isForward) {
    const fixed = this.#drawn.at(isForward ? -1 : 0).node; // this must not move on the screen
    const before = fixed.getBoundingClientRect().top;
    this.#drawn[isForward ? "push" : "unshift"](part);
    this.article[isForward ? "append" : "prepend"](part.node);
    const { top, bottom } = this.#drawn.at(isForward ? 0 : -1).node.getBoundingClientRect();
    const isFar = bottom < -2 * AHEAD || top > innerHeight + 2 * AHEAD;
    if (this.#drawn.length > MOST_DRAWN && isFar) this.#drawn[isForward ? "shift" : "pop"]().node.remove();
    scrollBy(0, fixed.getBoundingClientRect().top - before);
  }
}
