"""A library that now makes other words. Simulated here; `make test-libraries` adds two real releases of each."""

import os
import shutil
import subprocess
import sys
import unicodedata
import warnings
from importlib.metadata import version
from pathlib import Path

import pytest
from corpora import write

from phrasedex import Document, Index, PhrasedexWarning
from phrasedex.indexer.store import libraries
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages import Language, chinese
from phrasedex.models.text import facts
from phrasedex.search.query import exact

INDEX = Path(".phrasedex")
FORMAT_1 = Path(__file__).parent.parent / "fixtures" / "format-1" / "index"


def forget_words():
    """As a new process would have."""
    facts._known.clear()
    exact._pattern_of.cache_clear()


@pytest.fixture
def install(monkeypatch):
    """Stands for installing another release of a library. The test then changes what it does."""

    def install(library):
        real = libraries.installed_version
        monkeypatch.setattr(
            libraries, "installed_version", lambda name: "99" if name == library else real(name)
        )
        forget_words()

    yield install
    forget_words()


@pytest.fixture
def stem_less(monkeypatch, install):
    def stem_less(word):
        stem = Language.stem
        monkeypatch.setattr(Language, "stem", lambda self, each: each if each == word else stem(self, each))
        install("PyStemmer")

    return stem_less


def found(query):
    with warnings.catch_warnings():
        warnings.simplefilter("error", PhrasedexWarning)
        return [hit.id for hit in Index.open(INDEX).search(f'"{query}"')]


def test_versions_are_those_that_the_packages_declare():
    for library in ("PyStemmer", "opencc", "rjieba"):
        assert libraries.installed_version(library) == version(library)


@pytest.mark.parametrize("remedy", [["upgrade"], ["compact"], ["index"], ["remove", "b.txt"]], ids=" ".join)
def test_another_stemmer_is_named_and_any_change_heals(cli, stem_less, remedy):
    write("docs/a.txt", "Walrus, walrus and walruses.")
    write("docs/b.txt", "An otter.")
    cli("index", "docs")
    Index.open(INDEX).add([Document("own", "Two walruses.")])
    stem_less("walruses")
    warning = cli("search", '"walruses"').stderr
    assert f"made with PyStemmer {version('PyStemmer')}, now 99" in warning
    assert "`phrasedex upgrade -i .phrasedex`" in warning
    cli(*remedy)
    assert sorted(found("walruses")) == ["a.txt", "own"]


def test_format_1_shows_it_by_its_spellings(cli, stem_less):
    shutil.copytree(FORMAT_1, INDEX)
    before = sorted(found("terminology"))
    stem_less("terminology")
    with pytest.warns(PhrasedexWarning, match="(?i)read 'terminology' differently"):
        Index.open(INDEX)
    cli("upgrade")
    assert sorted(found("terminology")) == before == ["bank.txt", "terminology.txt"]


def test_format_1_shows_it_by_its_text_too(cli, stem_less, monkeypatch):
    shutil.copytree(FORMAT_1, INDEX)
    monkeypatch.setattr("phrasedex.indexer.store.drift._SPELLINGS_TRIED", 0)
    stem_less("terminology")
    assert "terminology" in Snapshot.open(INDEX).drift.lower()


@pytest.mark.parametrize("library", [libraries.UNICODE, "opencc", "rjieba"])
def test_a_library_that_made_none_of_the_words_does_not_matter(cli, install, library):
    Index.build(INDEX, [Document("a", "A café.")])
    install(library)
    assert found("café") == ["a"]


def test_opencc_matters_when_it_reads_one_of_the_characters_differently(cli, install, monkeypatch):
    Index.build(INDEX, [Document("a", "這家店舖很大")])
    install("opencc")
    assert found("店舖") == ["a"]
    monkeypatch.setitem(chinese._simplified, ord("舖"), "圃")
    install("opencc")
    assert "opencc" in cli("search", "店舖").stderr
    cli("upgrade")
    assert found("店舖") == ["a"]


def test_unicode_matters_when_a_character_has_become_a_letter(cli, install, monkeypatch):
    Index.build(INDEX, [Document("a", "A new letter: \U0003fffd\U000dfffd")])
    category = unicodedata.category
    monkeypatch.setattr(
        unicodedata, "category", lambda each: "Lo" if each == "\U000dfffd" else category(each)
    )
    install(libraries.UNICODE)
    assert "Unicode" in Snapshot.open(INDEX).drift


@pytest.mark.parametrize(("first", "second"), [("old", "new"), ("new", "old")])
@pytest.mark.parametrize(
    ("library", "text", "word"),
    [
        ("PyStemmer", "An intern, an intern, an international firm.", "international"),
        ("opencc", "店舖", "店舖"),
    ],
    ids=["PyStemmer", "opencc"],
)
def test_real_releases(cli, first, second, library, text, word):
    if not (folder := os.environ.get("PHRASEDEX_LIBRARIES")):
        pytest.skip("`make test-libraries` installs two releases of each")

    def run(release, *arguments):
        path = os.pathsep.join([f"{folder}/{release}", os.environ.get("PYTHONPATH", "")])
        command = [sys.executable, "-m", "phrasedex", *arguments]
        return subprocess.run(
            command, env={**os.environ, "PYTHONPATH": path}, capture_output=True, text=True, check=True
        )

    write("docs/a.txt", text)
    run(first, "index", "docs")
    lost = run(second, "search", f'"{word}"')
    assert (library in lost.stderr, "phrasedex upgrade" in lost.stderr) == (True, True)
    run(second, "upgrade")
    healed = run(second, "search", f'"{word}"')
    assert ("a.txt" in healed.stdout, "warning" in healed.stderr) == (True, False)
