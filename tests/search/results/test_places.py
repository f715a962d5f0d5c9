"""Finding the place inside a long document."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from corpora import long_documents, random_queries, ranked, write
from documents import pdf

from phrasedex import Document, Index, Ranking
from phrasedex.indexer.document import LineMark, Section

FILLER = "The garden path runs past the old stone wall and down to the river bank.\n" * 60
MANUAL = f"# Manual\n\n{FILLER}\n## Pumps\n\n### Spring care\n\n"
MANUAL += f"Bleed the heat pump, to be or not to be safe.\n\n{FILLER}"
MANUAL += f"\n## Valves\n\nA valve sits behind the pump.\n\n{FILLER}"


@pytest.fixture
def manual(cli):
    write("docs/manual.md", MANUAL)
    write(
        "docs/note.txt", "The heat was bad, so we sold the car and the old pump, the piano and the sofa. " * 2
    )
    write("docs/bills/electricity-bill.txt", "You owe forty pounds.")
    os.utime("docs/manual.md", (1593604800, 1593604800))
    cli("index", "docs")
    return Index.open(".phrasedex")


@pytest.mark.parametrize("preset", ["default", "best", "plain"])
def test_a_hit_has_its_best_passage_and_the_next_ones(cli, manual, preset):
    hit = next(
        each for each in cli.json("search", "heat pump", "--preset", preset) if each["id"] == "manual.md"
    )
    text = manual.document("manual.md").text
    assert "Bleed the heat pump" in text[hit["start"] : hit["end"]]
    assert "Bleed the heat pump" in hit["snippet"]
    assert hit["end"] - hit["start"] <= 1000
    assert hit["section"].endswith("Pumps > Spring care")
    assert MANUAL.split("\n")[hit["line"] - 1] == "## Pumps"
    assert hit["url"] == Path("docs/manual.md").absolute().as_uri() + "#spring-care"
    assert (hit["page"], hit["date"], hit["language"]) == (None, "2020-07-01", "en")


def test_places_have_the_keys_of_a_hit(cli, manual):
    hit = cli.json("search", "pump", "--in", "manual.md")[0]
    (whole,) = cli.json("search", "pump", "ext:md")
    assert (whole["start"], hit["places"]) == (hit["start"], [])
    assert any("A valve sits behind the pump" in place["snippet"] for place in whole["places"])
    assert whole["places"][0].keys() == {"start", "end", "section", "page", "line", "url", "snippet", "marks"}


def test_a_long_document_does_not_sink(manual):
    assert [hit.id for hit in manual.search("heat pump", ranking=Ranking.preset("plain"))] == [
        "note.txt",
        "manual.md",
    ]
    assert [hit.id for hit in manual.search("heat pump")] == ["manual.md", "note.txt"]


def test_a_heading_is_context_for_the_passages_under_it(tmp_path):
    text = f"{FILLER}\nOil it weekly.\n\n{FILLER}" * 2
    sections = Section(0, 1, "Pumps"), Section(len(text) // 2, 1, "Valves")
    index = Index.build(tmp_path, [Document("a", text, sections=sections)])
    for query, section in (("oil pump weekly", "Pumps"), ("oil valve weekly", "Valves")):
        (hit,) = index.search(query)
        assert (hit.section, "Oil it" in hit.snippet) == (section, True)


@pytest.mark.parametrize("query", ["electricity bill", "bills", "electricity-bill.txt"])
def test_a_file_is_found_by_its_name_and_folder(manual, query):
    assert [hit.id for hit in manual.search(query)] == ["bills/electricity-bill.txt"]
    assert manual.search(query, ranking=Ranking.preset("plain")) == []


def test_a_file_that_cannot_be_read_is_found_by_name_but_not_counted(cli, manual):
    write("docs/HolidayPhoto_2024.jpg", bytes(range(256)) * 9)
    (changes,) = cli.json("index")
    assert (changes["added"], changes["unchanged"], len(changes["problems"])) == (0, 3, 1)
    assert cli.ids("holiday photo") == cli.ids("holidayphoto") == ["HolidayPhoto_2024.jpg"]
    assert [cli.json("info")[0][key] for key in ("documents", "unread")] == [3, 1]
    Path("docs/HolidayPhoto_2024.jpg").unlink()
    assert (cli.json("index")[0]["removed"], cli.ids("holiday")) == (0, [])


@pytest.mark.parametrize("query", ['"to be or not to be"', 'garden "or not to be safe"'])
def test_an_exact_phrase_decides_the_place(manual, query):
    (hit,) = manual.search(query)
    assert (hit.section.rpartition(" > ")[2], hit.places) == ("Spring care", ())
    assert any("not to be" in hit.snippet[start:end] for start, end, _ in hit.marks)


def test_an_exact_phrase_may_cross_a_page(tmp_path):
    index = Index.build(tmp_path, [Document("a", "We bled the heat pump today.", pages=(0, 17))])
    assert index.info()["passages"] == 2
    assert [hit.page for hit in index.search('"heat pump"')] == [1]


def test_a_sign_is_part_of_an_exact_number(tmp_path):
    texts = {
        "minus": "It fell to -40 here.",
        "typeset": "To −40.",
        "plain": "It cost 40 here.",
        "range": "Ages 30-40.",
    }
    index = Index.build(tmp_path, [Document(*each) for each in texts.items()])
    assert sorted(hit.id for hit in index.search('"-40"')) == ["minus", "typeset"]


def test_an_abstract_is_shown_around_its_match(tmp_path):
    text = f"{FILLER[:1460]}The zebra crossing is closed. {FILLER[:730]}"
    (hit,) = Index.build(tmp_path, [Document("a", text, lines=(LineMark(0, 1),))]).search("zebra")
    assert "The zebra crossing is closed." in text[hit.start : hit.end]
    assert 500 < hit.end - hit.start <= 1000
    assert (hit.line, hit.url) == (text.count("\n", 0, hit.start) + 1, None)


def test_a_pdf_opens_at_its_page(cli):
    cli("index", write("my paper.pdf", pdf("A start.", "More filler.", "The heat pump.")))
    (hit,) = cli.json("search", "pump")
    assert (hit["page"], hit["line"], hit["url"].rpartition("/")[2]) == (3, None, "my%20paper.pdf#page=3")
    assert "my paper.pdf, page 3" in cli("search", "pump").stdout


@pytest.mark.parametrize("preset", ["default", "best", "plain"])
@pytest.mark.parametrize("passages", [False, True])
def test_explanations_add_up(tmp_path, small_chunks, preset, passages):
    index = Index.build(tmp_path, long_documents(6), jobs=1)
    for text in random_queries(6):
        hits = index.search(text, 8, Ranking.preset(preset), passages=passages)
        assert [hit.score for hit in hits] == sorted((hit.score for hit in hits), reverse=True)
        assert len({(hit.id, hit.start) for hit in hits}) == 8
        for hit in hits:
            assert sum(share.score for share in hit.explanation) == pytest.approx(hit.score)
    assert pickle.loads(pickle.dumps(hits[0])).as_dict(True) == hits[0].as_dict(True)


def test_deletions_and_segments_do_not_change_a_passage_ranking(tmp_path, small_chunks):
    documents = long_documents(8)
    changed = Index.build(tmp_path / "changed", documents[::-1], jobs=1)
    changed.remove(["long3", "d2"])
    fresh = Index.build(
        tmp_path / "fresh", [each for each in documents if each.id not in ("long3", "d2")], jobs=1
    )
    for text in random_queries(10):
        assert ranked(changed, text, Ranking(variant="WD")) == ranked(fresh, text, Ranking(variant="WD"))


def test_a_run_of_passages_names_what_show_prints(cli, manual):
    cli("run", write("topics.tsv", "1\tbleed heat pump\n"), "-o", "run", "--passages")
    names = [line.split()[2] for line in Path("run").read_text().splitlines()]
    assert names == [
        f"{hit['id']}#{hit['start']}-{hit['end']}"
        for hit in cli.json("search", "bleed heat pump", "--passages", "-k", 1000)
    ]
    assert "Bleed the heat pump" in cli("show", names[0]).stdout
    assert "cosine" in cli.error("search", "pump", "--passages", "--model", "cosine")
    assert "no document with id 'nope'" in cli.error("search", "pump", "--in", "nope")


def test_show_prints_a_document_or_a_part(cli, manual):
    assert cli("show", "manual.md").stdout.count("garden path") == 180
    section = cli("show", "manual.md", "--section", "pumps").stdout
    assert ("Bleed" in section, "valve" in section, section.count("garden path")) == (True, False, 60)
    assert cli("show", "note.txt", "--start", 4, "--end", 8).stdout == "heat\n"
    assert cli("show", "manual.md", "--outline").stdout.splitlines()[-2].endswith("Pumps > Spring care")
    assert "has no pages" in cli.error("show", "manual.md", "--page", 2)
    assert "no section 'Gears'" in cli.error("show", "manual.md", "--section", "Gears")
    manual.add([Document("odd", "one\x1b[2J\n\ttwo", pages=(0, 8))])
    assert cli("show", "odd", "--page", 1).stdout == "one\\x1b[2J\n"


def recorder(name):
    """A program that writes down its arguments."""
    path = write(name, '#!/bin/sh\nprintf "%s\\n" "$@" > opened\n').absolute()
    path.chmod(0o755)
    return str(path)


def test_open_goes_to_the_line_or_the_anchor(cli, manual, monkeypatch):
    path, line = Path("docs/manual.md").absolute(), MANUAL.split("\n").index("## Pumps") + 1
    monkeypatch.setenv("VISUAL", recorder("vim"))
    assert f"docs/manual.md:{line}, " in cli("search", "--open", "heat pump").stdout
    assert Path("opened").read_text() == f"+{line}\n{path}\n"
    monkeypatch.setenv("VISUAL", recorder("code"))
    cli("search", "heat pump", "--open", 2)
    assert Path("opened").read_text() == f"--goto\n{path.with_name('note.txt')}:1\n"
    assert "no hit 9" in cli("search", "heat pump", "--open", 9, code=1).stderr
    cli(
        "index",
        write(
            "docs/page.html", "<h1>Title</h1><p>Intro text is here.<h2 id=z>Zebras</h2><p>They graze."
        ).parent,
    )
    environment = {**os.environ, "BROWSER": recorder("browser")}
    subprocess.run(
        [sys.executable, "-m", "phrasedex", "search", "graze", "--open"],
        env=environment,
        check=True,
        capture_output=True,
    )
    assert Path("opened").read_text() == f"{path.with_name('page.html').as_uri()}#z\n"


def test_a_terminal_gets_a_hyperlink(cli, manual, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm-256color")
    assert "manual.md#spring-care\x1b\\" in cli("search", "heat pump").stdout
