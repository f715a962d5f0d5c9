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
    assert (hit.page, {share.field for share in hit.explanation}) == (2, {"wd", "hm", "np"})
    index.add([Document("new", "The heat pump.")])
    cli("compact")
    assert sorted(cli.ids("heat pump")) == ["new", "paged"]


@pytest.mark.parametrize("model", sorted(FIXTURES.glob("format-*/*.model")), ids=lambda path: path.stem)
def test_a_stored_model_still_works(cli, model):
    (analysis,) = cli.json("analyze", "the heat pump failed.", "--model", model)
    assert analysis["terms"]["hm"] == ["heat+pump"]
