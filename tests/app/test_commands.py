import gzip
from pathlib import Path

import pytest
from corpora import random_documents, write, write_jsonl

from phrasedex import sample_corpus


def test_index_run_eval_and_experiment(cli):
    cli("index", sample_corpus.DOCUMENTS)
    cli("run", sample_corpus.TOPICS, "-o", "run.txt", "--variant", "wd-hm")
    assert Path("run.txt").read_text().startswith("1 Q0 terminology-bank.md 1 ")
    (scores,) = cli.json("eval", sample_corpus.QRELS, "run.txt")
    rows = {
        row["system"]: row
        for row in cli.json("experiment", "--topics", sample_corpus.TOPICS, "--qrels", sample_corpus.QRELS)
    }
    assert len(rows) == 8
    assert rows["bm25 WD-HM"]["measures"]["map"]["value"] == scores["summary"]["map"]
    assert rows["bm25 WD-HM"]["measures"]["map"]["change"] > 0


def test_demo(cli):
    output = cli("demo").stdout
    assert "[terminology bank]" in output
    assert "cosine WD-HM-NP" in output
    assert not list(Path().iterdir())


def test_search_prints_a_json_line_a_hit_and_explains(cli, sample_folder, monkeypatch):
    monkeypatch.setenv("PHRASEDEX_INDEX", str(sample_folder))
    first, second = cli.json("search", "horse race", "-k", 2)
    assert (first["rank"], first["id"], first["title"]) == (1, "horse-race.md", "The beach horse race")
    assert first["score"] > second["score"]
    assert "horse race" in first["snippet"]
    assert "pair            horse race" in cli("search", "horse race", "--explain").stdout


@pytest.mark.parametrize(
    ("query", "reason"), [("the of", "function words"), ("", "empty"), ("xyzzy", "no document")]
)
def test_no_hits_is_a_success_with_a_reason(cli, sample_folder, query, reason):
    result = cli("search", query, "-i", sample_folder)
    assert not result.stdout
    assert reason in result.stderr


def test_analyze_gives_a_line_an_input(cli):
    first, blank = cli.json("analyze", "--lines", write("lines.txt", "We fed the Race Horses.\n\n"))
    (phrase,) = first["phrases"]
    assert (phrase["text"], phrase["start"], phrase["end"]) == ("Race Horses", 11, 22)
    assert phrase["pairs"] == [["Race", "Horses"]]
    assert first["terms"] == {"wd": ["fed", "race", "hors"], "hm": ["race+hors"], "np": ["race_hors"]}
    assert blank["phrases"] == []
    assert "└── race" in cli("analyze", input="a race horse").stdout


def test_json_lines_in_their_usual_spellings(cli):
    lines = '{"id": 1, "contents": "heat pump"}\n\n{"_id": "b", "title": "Pump", "text": ""}'
    cli("index", write("corpus.jsonl.gz", gzip.compress(lines.encode())))
    assert sorted(cli.ids("pump")) == ["1", "b"]


def test_a_failed_build_names_the_line_and_leaves_the_earlier_index(cli):
    cli("index", write_jsonl("good.jsonl", random_documents(5)))
    before = {path.name: path.read_bytes() for path in Path(".phrasedex").iterdir()}
    write("bad.jsonl", '{"_id": "x", "text": "fine"}\n{"_id": "y", "text": \n')
    for options in ([], ["--rebuild"]):
        assert "bad.jsonl, line 2: not valid JSON" in cli.error("index", "bad.jsonl", *options)
        assert {path.name: path.read_bytes() for path in Path(".phrasedex").iterdir()} == before


def test_missing_things_get_one_line_that_names_them(cli):
    assert "nowhere: no such file" in cli.error("index", "nowhere")
    assert not Path(".phrasedex").exists()
    assert "no index in elsewhere" in cli.error("search", "x", "-i", "elsewhere")
    assert "qrels: no such file" in cli.error("eval", "qrels", "run")


def test_wrong_usage_exits_with_2(cli):
    assert "WD-HM" in cli("search", "x", "--variant", "HM", code=2).stderr.upper()
    assert "b must be" in cli("search", "x", "--b", "7", code=2).stderr
