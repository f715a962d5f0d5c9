// The page before any search.
import { api, counting, html, link, section } from "./dom.js";

export async function homeView(_, signal) {
  const { documents } = await api("info", {}, signal);
  const main = html("main");
  // The whole collection is read for these, so the page does not wait for them.
  api("concepts", { k: 30 }, signal).then(
    ({ keyphrases }) => main.append(section("Common phrases", html("div", { class: "chips" }, keyphrases.map((q) => link({ q }, q))))),
    () => {},
  );
  return { status: [`${counting(documents, "document")}. Press / to search, and ↓ to go through the hits.`], main };
}
