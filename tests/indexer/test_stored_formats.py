"""Files written by earlier releases. They are never regenerated; a new format gets a new folder."""

import shutil
from pathlib import Path

import pytest

from phrasedex import Document, Index

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.mark.parametrize("folder", sorted(FIXTURES.glob("format-*")), ids=lambda path: path.name)
def test_a_stored_index_opens_whole_and_can_be_changed(cli, folder):
    shutil.copytree(folder / "index", ".phrasedex")
    cli("check")
    index = Index.open(".phrasedex")
    assert (len(index), index.info()["segments"], len(index.info()["sources"])) == (5, 2, 1)
    assert index.document("paged") == Document(
        "paged", "First page. The heat pump.", "Manual", "manual.pdf", (0, 12)
    )
    assert cli.ids("terminology bank") == ["terminology.txt", "bank.txt"]
    assert cli.ids("bank terminology", "--preset", "best")[:2] == ["bank.txt", "terminology.txt"]
    assert cli.ids("檢索") == ["chinese.txt"]
    assert cli.ids("deleted") == []
    (hit,) = index.search("The heat pump. title:manual")
    assert hit.page == 2
    assert {share.field for share in hit.explanation} >= {"wd", "hm", "np"}  # format 2 has labels too
    index.add([Document("new", "The heat pump.")])
    cli("compact")
    assert sorted(cli.ids("heat pump")) == ["new", "paged"]


@pytest.mark.parametrize("model", sorted(FIXTURES.glob("format-*/*.model")), ids=lambda path: path.stem)
def test_a_stored_model_still_works(cli, model):
    (analysis,) = cli.json("analyze", "the heat pump failed.", "--model", model)
    assert analysis["terms"]["hm"] == ["heat+pump"]


def test_a_stored_index_of_format_2_keeps_its_passages_and_atoms(cli):
    shutil.copytree(FIXTURES / "format-2" / "index", ".phrasedex")
    index = Index.open(".phrasedex")
    assert (index.info()["format"], index.info()["passages"]) == (2, 9)
    for query, marked in ('"to be or not to be"',) * 2, ("gauge", "WaterGauge"), ("cafe", "café"):
        (hit,) = index.search(query)
        assert [hit.snippet[mark.start : mark.end] for mark in hit.marks] == [marked.strip('"')]
        assert hit.line > 50
