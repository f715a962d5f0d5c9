// The view of one document: opened at a passage, with a bar that steps through the matches and says where one is.
import { api, counted, html, link, parameters, section, showFailure, showSide, sideButton } from "./dom.js";
import { Scroll } from "./scroll.js";
import { queryRequest } from "./state.js";
import { Stepper } from "./stepper.js";

const LONGEST_ANALYSED = 60_000; // characters of a document whose keyphrases are listed
const SHORT = 3000; // characters of a document in which the passage need not be pointed out
const MOST_HEADINGS = 80;

const readingLine = () => innerHeight * 0.3;

function placeAt({ sections, pages }, offset) {
  const open = [];
  for (const each of sections) {
    if (each.start > offset) break;
    while (open.at(-1)?.level >= each.level) open.pop();
    open.push(each);
  }
  const headings = open.map(({ heading }) => heading).filter(Boolean);
  return { headings, anchor: open.findLast(({ anchor }) => anchor)?.anchor, page: pages.findLastIndex((start) => start <= offset) + 1 };
}

function originalAddress({ id, original }, { page, anchor }) {
  const fragment = { "application/pdf": page && `#page=${page}`, "text/html": anchor && `#${anchor}` }[original.type];
  return `original?${parameters({ id })}${fragment || ""}`;
}

// As many levels of headings as make a list of a fair length.
function contents({ sections }, state, jump) {
  const levels = [...new Set(sections.map(({ level }) => level))].sort((one, other) => one - other);
  const upTo = (deepest) => sections.filter(({ level, heading }) => heading && level <= deepest);
  const shown = upTo(levels.findLast((level) => upTo(level).length <= MOST_HEADINGS) ?? levels[0]).slice(0, 1000);
  const items = shown.map(({ start, level, heading }) => {
    const anchor = link({ ...state, start, end: null }, heading);
    anchor.dataset.opens = start;
    anchor.addEventListener("click", (event) => event.ctrlKey || event.metaKey || jump(event, start));
    return html("li", { class: `level-${Math.min(levels.indexOf(level), 2)}` }, anchor);
  });
  return items.length > 1 && section("Contents", html("ul", { id: "contents" }, items));
}

function showInContents(offset) {
  const entries = [...document.querySelectorAll("#contents a")];
  const current = entries.findLast((each) => each.dataset.opens <= offset);
  for (const each of entries) each.ariaCurrent = each === current ? "location" : null;
}

async function concepts(id, signal) {
  const { keyphrases, groups } = await api("concepts", { id }, signal);
  return html(
    "div",
    {},
    keyphrases.length > 0 && section("Keyphrases", html("ul", { id: "keyphrases" }, keyphrases.map((q) => html("li", {}, link({ q }, q))))),
    groups.length > 0 && section("Main heads", html("ul", {}, groups.map(({ head, count }) => counted(link({ q: head }, head), count)))),
  );
}

// The match to open a passage at: its longest, which has the most of the query.
async function matchWithin(scroll, start, end) {
  const part = await scroll.partAt(start);
  const marks = part.marks.filter((each) => part.start + each.start >= start && part.start + each.start < end);
  const best = marks.sort((one, other) => other.end - other.start - (one.end - one.start))[0];
  return best ? part.start + best.start : null;
}

export async function readerView(state, signal) {
  const request = { id: state.doc, ...queryRequest(state) };
  const outline = await api("outline", request, signal);
  const { id, title, length, pages, original } = outline;
  const scroll = new Scroll(outline, (at) => api("part", { ...request, at }, signal));
  const stepper = new Stepper(scroll, readingLine);
  const left = history.state?.reading; // where the reader was, if this is a return to the page
  const start = Math.min(Math.max(Math.trunc(left ?? state.start) || 0, 0), length);
  const match = left !== undefined ? null : state.start === null ? await stepper.find(0, 1) : await matchWithin(scroll, start, Number(state.end));
  await scroll.load(match ?? start);

  const where = html("span", { id: "where", dir: "auto" });
  const isDownload = original?.type === "application/octet-stream";
  const opener = original && html("a", { id: "original", target: "_blank", "data-keys": "o", title: `${original.name} (o)` }, isDownload ? "Download" : "Open original");
  let remembering;

  function onScroll() {
    if (signal.aborted) return;
    const offset = scroll.offsetAt(scrollY ? readingLine() + 2 : 0);
    const place = placeAt(outline, stepper.currentInSight ?? offset);
    const page = place.page > 0 && `Page ${place.page.toLocaleString()} of ${pages.length.toLocaleString()}`;
    where.textContent = [page, place.headings.at(-1) ?? (title || id)].filter(Boolean).join(" · ");
    where.title = place.headings.join(" > ");
    if (opener) opener.href = originalAddress(outline, place);
    showInContents(stepper.currentInSight ?? offset);
    clearTimeout(remembering);
    remembering = setTimeout(() => signal.aborted || history.replaceState({ reading: offset }, ""), 400);
    scroll.extend();
  }

  function jump(event, offset) {
    event.preventDefault();
    showSide(false);
    scroll.load(offset).then(() => scroll.scrollToOffset(offset, readingLine()), showFailure);
  }

  function onShown() {
    const node = match !== null && stepper.choose(match);
    const opened = scroll.blocks.filter(({ dataset }) => dataset.end > Number(state.start) && dataset.start < Number(state.end));
    if (length > SHORT) for (const block of opened) block.classList.add("opened");
    const top = node ? node.getBoundingClientRect().top : 0;
    if (node) scrollBy(0, top > innerHeight * 0.7 || top < 0 ? top - readingLine() : 0);
    else if (start > 0) scroll.scrollToOffset(start, readingLine());
    document.getElementById("view").focus({ preventScroll: true });
    addEventListener("scroll", onScroll, { signal, passive: true });
    requestAnimationFrame(onScroll);
  }

  const side = [contents(outline, state, jump), length <= LONGEST_ANALYSED && concepts(id, signal)].filter(Boolean);
  const bar = html("div", { class: "bar" }, state.q && stepper.controls(), where, opener, side.length > 0 && sideButton("Contents"));
  const about = html("div", { class: "about" }, `${id} `, link({ like: id }, "Similar documents"));
  const main = html("main", {}, html("h1", {}, title || id), about, scroll.article);
  return { name: "reader", title: title || id, status: [], bar, main, side, onShown };
}
