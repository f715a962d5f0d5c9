import random
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from phrasedex import Document, Index
from phrasedex.indexer.store.blocks import Blocks
from phrasedex.search.results import marking, stored_text
from phrasedex.web.site import create_site

FORMAT_1 = Path(__file__).parents[2] / "fixtures" / "upgrade-from-1"


def read_through(client, **request):
    """The outline, the text of all parts, and their marks as offsets into it."""
    outline, text, marks = client.get("/api/outline", query_string=request).json, "", []
    while len(text) < outline["length"]:
        part = client.get("/api/part", query_string={**request, "at": len(text)}).json
        assert client.get("/api/part", query_string={**request, "at": part["end"] - 1}).json == part
        assert part["start"] == len(text)
        marks += [(len(text) + each["start"], len(text) + each["end"]) for each in part["marks"]]
        text += part["text"]
    for start, _ in marks:
        assert any(each["start"] <= start < each["end"] for each in outline["matches"])
    return outline, text, marks


@pytest.mark.parametrize(
    ("query", "pattern"),
    [("otters", r"\botters?\b"), ("multipr*", r"\bmultipro\w+"), ('"of the weir"', r"\bof the weir\b")],
)
def test_marks_equal_a_plain_search_of_the_text(tmp_path, monkeypatch, query, pattern):
    monkeypatch.setattr(marking, "_MOST_CHECKED", 5)
    chance = random.Random(5)
    pieces = ["an otter,", "two otters,", "multiprocessor,", "multiprogram,", "of the weir,", "a weir,", "😀"]
    text = " ".join(chance.choices([*pieces, "mud", "reeds.", "\n\n"], [1] * 7 + [90, 20, 2], k=8000))
    Index.build(tmp_path, [Document("before", "otter"), Document("long", text, "Otter")])
    outline, read, marks = read_through(create_site(tmp_path).test_client(), id="long", q=query)
    assert read == text
    assert marks == [each.span() for each in re.finditer(pattern, text)]
    assert outline["is_exact"] == ('"' not in query)


def test_a_compound_is_marked_for_its_word_but_not_for_a_quotation(tmp_path):
    text = "Die Pakete liegen im Lager. Ein Paket hat eine Quelle, und die Quelle baut alle Quellpakete."
    Index.build(tmp_path, [Document("de", text, language="de")])
    client = create_site(tmp_path).test_client()
    for query, expected in [("Pakete", ["Pakete", "Paket", "Quellpakete"]), ('"die Pakete"', ["Die Pakete"])]:
        assert [text[start:end] for start, end in read_through(client, id="de", q=query)[2]] == expected


def test_no_request_inflates_a_whole_long_document(client, monkeypatch):
    sizes, some, string = [], Blocks.some, Blocks.string

    def count_some(*arguments):
        sizes.extend(map(len, texts := some(*arguments)))
        return texts

    def count_one(*arguments):
        sizes.append(len(text := string(*arguments)))
        return text

    length = client.get("/api/outline?id=books/log.pdf").json["length"]
    monkeypatch.setattr(Blocks, "some", count_some)
    monkeypatch.setattr(Blocks, "string", count_one)
    for request in (
        "outline?q=quay&",
        "part?q=quay&at=90000&",
        'outline?q="walrus colony"&',
        "document?start=9&",
    ):
        sizes.clear()
        assert client.get(f"/api/{request}id=books/log.pdf").status_code == 200
        assert 0 < sum(sizes) < length / 3


def test_format_1_is_read_in_parts_too(tmp_path, monkeypatch):
    monkeypatch.setattr(stored_text, "PART", 4000)
    monkeypatch.setattr(marking, "PART", 4000)
    index = Index.open(shutil.copytree(FORMAT_1, tmp_path / "old"))
    client = create_site(tmp_path / "old").test_client()
    outline, text, marks = read_through(client, id="program", q="zebra crossing")
    assert text == index.document("program").text
    assert len(text) > 8000
    assert ([text[start:end] for start, end in marks], outline["original"]) == (["zebra crossing"], None)
    assert client.get("/api/filters?q=heat+pump+electricity").json["kind"][0]["value"] == "text"


def test_format_1_on_the_page(page, serve, tmp_path):
    with serve(shutil.copytree(FORMAT_1, tmp_path / "old")) as address:
        page.goto(f"{address}?q=zebra+crossing")
        page.click(".hit h3 a")
        expect(page.locator("mark.current")).to_be_in_viewport()
        expect(page.locator("#where")).to_contain_text("Page 2")


def test_a_hit_opens_at_its_passage_and_steps_through_the_whole_book(page):
    def is_at(place, number):
        expect(page.locator("#where")).to_have_text(place)
        expect(page.locator("#counter")).to_have_text(f"Passage {number} of 3")
        expect(page.locator("mark.current")).to_be_in_viewport()

    page.goto("/?q=walrus+colony")
    page.click(".hit h3 a")
    is_at("Page 120 of 240 · Chapter 2", 2)
    assert page.inner_text("mark.current") == "walrus colony"
    assert page.get_attribute("#original", "href") == "original?id=books%2Flog.pdf#page=120"
    page.keyboard.press("n")
    is_at("Page 238 of 240 · Chapter 4", 3)
    page.click("#next")
    is_at("Page 3 of 240 · Chapter 1", 1)
    page.keyboard.press("p")
    page.keyboard.press("p")
    is_at("Page 120 of 240 · Chapter 2", 2)
    page.go_back()
    page.click("summary:text('2 more places')")
    page.click("details[open] a:has-text('page 238')")
    is_at("Page 238 of 240 · Chapter 4", 3)


def test_reading_on_and_back_misses_no_page(page):
    page.goto("/?doc=books/log.pdf")
    page.click("#contents >> text=Chapter 3")
    expect(page.locator("#where")).to_have_text("Page 121 of 240 · Chapter 3")
    for wanted, edge in ((240, "document.body.scrollHeight"), (1, "0")):
        page.wait_for_function(
            f"() => (scrollTo(0, {edge}), document.querySelector('[data-page=\"{wanted}\"]'))"
        )
        drawn = page.eval_on_selector_all(".page-break", "all => all.map((each) => +each.dataset.page)")
        assert drawn == list(range(drawn[0], drawn[-1] + 1))
        assert len(drawn) < 120


def test_a_reload_returns_to_the_place(page):
    page.goto("/?doc=books/log.pdf")
    page.click("#contents >> text=Chapter 4")
    page.wait_for_function("() => history.state?.reading > 100000")
    page.reload()
    expect(page.locator("#where")).to_have_text("Page 181 of 240 · Chapter 4")
