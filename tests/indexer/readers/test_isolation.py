import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from corpora import write
from documents import compound, pdf
from faulty_library import install_faulty_library

from phrasedex import Index

CAUSES = {
    "crash": "its reader crashed",
    "hang": "took over 3 seconds; $PHRASEDEX_READER_SECONDS",
    "memory": "memory",
    "exception": "its reader failed (KeyError: 'odd')",
}


@pytest.fixture
def docs(tmp_path, monkeypatch):
    monkeypatch.setenv("PHRASEDEX_READER_SECONDS", "3")
    monkeypatch.setenv("PHRASEDEX_READER_MB", "500")
    for name in ("a.pdf", "z.pdf"):
        write(tmp_path / "docs" / name, pdf("A heat pump."))
    return tmp_path / "docs"


def problems(cli, *options):
    return {
        Path(each["path"]).name: each["reason"] for each in cli.json("index", "docs", *options)[0]["problems"]
    }


@pytest.mark.parametrize("fault", CAUSES)
def test_a_fault_in_a_library_costs_its_file_alone_and_is_not_tried_again(cli, docs, monkeypatch, fault):
    if fault == "memory" and sys.platform == "win32":
        pytest.skip("Windows has no limit of memory")
    switch = install_faulty_library(docs, monkeypatch, fault)
    found = problems(cli, "--jobs", 1)
    assert list(found) == ["stock.xls"]
    assert CAUSES[fault] in found["stock.xls"]
    assert sorted(cli.ids("pump")) == ["a.pdf", "z.pdf"]
    assert cli.ids("stock") == ["stock.xls"]

    switch.write_text("killed")
    assert problems(cli) == found
    write(docs / "stock.xls", compound({"Workbook": b"changed"}) + bytes(512))
    assert problems(cli) == {"stock.xls": "its reader was killed"}


def test_a_reader_that_was_killed_keeps_the_old_document_and_is_tried_again(cli, docs, monkeypatch):
    write(docs / "stock.xls", pdf("A walrus."))
    cli("index", "docs")
    switch = install_faulty_library(docs, monkeypatch, "killed")
    assert problems(cli) == {"stock.xls": "its reader was killed"}
    assert cli.ids("walrus") == ["stock.xls"]
    switch.write_text("exception")
    assert problems(cli) == {"stock.xls": CAUSES["exception"]}


def test_a_program_that_uses_the_library_survives_a_crash(docs, tmp_path, monkeypatch):
    install_faulty_library(docs, monkeypatch, "crash")
    # It has no main guard, so a process that imported it again would build twice.
    program = "import sys, phrasedex\nprint(len(phrasedex.Index.build(*sys.argv[1:]).search('pump')))"
    command = [sys.executable, write(tmp_path / "program.py", program), tmp_path / "index", docs]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "2\n"


def test_threads_index_pdfs_side_by_side(tmp_path):
    def build(name):
        for number in range(25):
            write(tmp_path / name / f"{number}.pdf", pdf(*["A heat pump."] * 5, f"Serial {name}{number}."))
        with Index.build(tmp_path / f"index-{name}", tmp_path / name) as index:
            return [index.search(f"{name}{number}")[0].id for number in range(25)]

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(build, "abcd")) == [[f"{number}.pdf" for number in range(25)]] * 4


@pytest.mark.parametrize("name", [" ", " .txt", "\u3000", "\n"])
def test_a_blank_file_name_does_not_stop_the_run(cli, name):
    if os.name == "nt":
        pytest.skip("Windows allows no such name")
    write(Path("docs", name), "A walrus.")
    write("docs/good.txt", "A heat pump.")
    cli("index", "docs")
    assert cli.ids("pump") == ["good.txt"]
    assert len(cli.ids("walrus")) == 1


def test_a_bad_limit_is_named(cli, docs, monkeypatch):
    monkeypatch.setenv("PHRASEDEX_READER_MB", "2G")
    assert "$PHRASEDEX_READER_MB must be a whole number" in cli.error("index", "docs")
