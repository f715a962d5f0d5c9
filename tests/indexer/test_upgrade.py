"""An index that release fbd5806 wrote, with deletions, Chinese text and a program's documents. Its sources are gone."""

import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from corpora import ranked, write

from phrasedex import Document, Index, Ranking
from phrasedex.indexer.build.writer import writing
from phrasedex.indexer.ledger import Ledger

FIXTURE = Path(__file__).parent.parent / "fixtures" / "upgrade-from-1"
IDS = ["chinese.txt", "electricity-bill.txt", "manual.md", "n0", "n1", "n2", "n3", "program", "thai.txt"]


def restore():
    shutil.rmtree(".phrasedex", ignore_errors=True)
    return Index.open(shutil.copytree(FIXTURE, ".phrasedex"))


def contents():
    index = Index.open(".phrasedex")
    plain = ranked(index, "heat pump zebra 檢索 walrus otter", Ranking.preset("plain", variant="WD"))
    return len(index), [index.document(name) for name in IDS], [name for name, _ in plain]


def test_it_is_searched_as_it_is(cli):
    index = restore()
    (hit,) = index.search("zebra crossing")
    assert "The zebra crossing is closed." in index.document("program").text[hit.start : hit.end]
    assert (hit.end - hit.start <= 1000, hit.page, hit.section, hit.places) == (True, 2, None, ())
    assert cli.ids("L'hôpital") == cli.ids("ภาษาไทย") == cli.ids("Häuser") == ["thai.txt"]
    assert "phrasedex upgrade" in cli.error("search", "pump", "--passages")
    assert cli.json("info")[0]["format"] == 1


def test_an_upgrade_keeps_everything_and_adds_passages(cli):
    restore()
    before = contents()
    (facts,) = cli.json("upgrade")
    assert (facts["format"], facts["upgraded"], facts["deleted"], len(facts["sources"])) == (2, True, 0, 1)
    assert facts["passages"] > 30
    assert contents() == before
    assert [(hit["id"], hit["date"]) for hit in cli.json("search", "electricity bill")] == [
        ("electricity-bill.txt", "2020-07-01")
    ]
    assert cli.json("search", "檢索")[0]["language"] == "zh"
    cli("check")
    assert "already" in cli("upgrade").stdout


@pytest.mark.parametrize(
    "change", [lambda index: index.add([Document("new", "A lynx.")]), lambda index: index.remove("n0")]
)
def test_the_first_change_upgrades_in_its_own_commit(cli, change):
    index = restore()
    generation = index.info()["generation"]
    change(index)
    assert (index.info()["format"], index.info()["generation"]) == (2, generation + 1)
    assert {name for name in [*IDS, "new"] if name in index} in ({*IDS, "new"}, {*IDS} - {"n0"})


def test_an_upgrade_that_is_killed_loses_nothing(cli):
    restore()
    before, formats = contents(), set()
    for point in range(1, 200, 3):
        restore()
        command = [sys.executable, Path(__file__).with_name("faulty.py"), "kill", str(point), "upgrade"]
        if (code := subprocess.run(command, capture_output=True, timeout=60).returncode) == 0:
            break
        assert code == -signal.SIGKILL
        cli("check")
        assert contents() == before
        formats.add(cli.json("info")[0]["format"])
        cli("upgrade")
        assert contents() == before
    assert formats == {1, 2}


def test_files_that_were_read_before_an_upgrade_are_read_again_unless_removed(cli):
    write("docs/manual.md", "# Manual\n\nSome words here.\n\n## Pumps\n\nBleed them.")
    write("docs/removed.txt", "A walrus.")
    cli("index", "docs")
    with writing(
        Path(".phrasedex")
    ) as writer:  # the ledger as an upgrade leaves it, with documents that lack sections
        ledger = Ledger.load(writer.folder, writer.old.commit)
        ledger.files = {path: state._replace(format=1) for path, state in ledger.files.items()}
        writer.attach("sources", ledger.to_bytes())
        writer.commit()
    index = Index.open(".phrasedex")
    index.update([replace(index.document("manual.md"), sections=())])
    cli("remove", "removed.txt")
    assert [cli.json("index")[0]["replaced"] for _ in range(2)] == [1, 0]
    assert cli.json("search", "bleed")[0]["section"].endswith("Pumps")
    assert cli.ids("walrus") == []
