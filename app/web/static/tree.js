// A phrase's words in a row, with an arrow from each modifier to its head.
import { svg } from "./dom.js";

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "700 14px system-ui, sans-serif";

export function drawTree({ words, heads, tree }) {
  let width = 0;
  const centres = words.map((word) => {
    const size = ruler.measureText(word).width + 12;
    width += size;
    return width - size / 2;
  });
  const rise = (word) => (heads[word] === null ? 0 : 10 + 12 * Math.abs(heads[word] - word));
  const base = Math.max(...words.map((_, word) => rise(word))) * 0.75 + 2;
  const arrows = heads.map((head, word) => {
    if (head === null) return null;
    const from = centres[word];
    const to = centres[head] - Math.sign(head - word) * (12 - 3 * Math.min(Math.abs(head - word), 4));
    const top = base - rise(word);
    return svg("path", { d: `M${from} ${base}C${from} ${top} ${to} ${top} ${to} ${base}m-4 -5l4 5l3 -6` });
  });
  const labels = words.map((word, n) => svg("text", { x: centres[n], y: base + 15, class: heads[n] === null ? "head" : "" }, word));
  const size = { width, height: base + 22, viewBox: `0 0 ${width} ${base + 22}` };
  return svg("svg", { class: "tree", role: "img", "aria-label": tree, ...size }, arrows, labels);
}
