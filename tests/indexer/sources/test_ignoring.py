import json
import random
import shutil
import subprocess
from pathlib import Path

import pytest
from corpora import write

from phrasedex import Document, Index
from phrasedex.indexer.readers import ReadOptions
from phrasedex.indexer.sources import refresh
from phrasedex.indexer.sources.walking import Walk

PARTS = [
    "a",
    "b",
    "c",
    "x.log",
    "y.txt",
    "*",
    "**",
    "*.log",
    "?",
    "[ab]",
    "[!a]",
    "y.*",
    r"\#n",
    r"s\ ",
    "[a",
]


def random_rule(rng):
    glob = "/".join(rng.choices(PARTS, k=rng.choice([1, 1, 1, 2, 2, 3])))
    return (
        rng.choice(["", "", "!"]) + rng.choice(["", "", "/"]) + glob + rng.choice(["", "", "/", "  ", "\r"])
    )


def walked(source):
    return sorted(found.name for found in Walk(str(source), ReadOptions(ignore=True)))


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_rules_are_read_as_git_reads_them(tmp_path):
    subprocess.run(["git", "init", "-q", tmp_path], check=True)
    rng, folders = random.Random(0), ["", "a", "b", "a/a", "a/b", "b/a", "a/b/a"]
    for case in range(80):
        for folder in folders:
            for name in ("x.log", "y.txt", "c", "#n", "s "):
                write(tmp_path / f"case{case}" / folder / name, "")
        for folder in ["", *rng.sample(folders, 2)]:
            rules = [random_rule(rng) for _ in range(rng.randint(1, 6))]
            write(tmp_path / f"case{case}" / folder / ".gitignore", "\n".join(rules))
    write(tmp_path / ".git/info/exclude", "case1*/**/c")
    listed = subprocess.check_output(
        ["git", "ls-files", "-zo", "--exclude-standard"], cwd=tmp_path, text=True
    )
    expected = sorted(name for name in listed.split("\0") if name and not name.endswith(".gitignore"))
    assert 500 < len(expected) < 2500
    assert walked(tmp_path) == expected


def test_rules_above_a_source_count_unless_they_ignore_the_source_or_another_repository(tmp_path):
    for name in (".git/HEAD", "docs/a.txt", "docs/b.log", "build/c.log", "inner/.git/HEAD", "inner/d.log"):
        write(tmp_path / name, "")
    write(tmp_path / ".gitignore", "*.log\nbuild/", "utf-8-sig")
    assert walked(tmp_path / "docs") == ["a.txt"]
    assert walked(tmp_path / "build") == ["c.log"]
    assert walked(tmp_path) == ["docs/a.txt", "inner/d.log"]


@pytest.fixture
def project(cli):
    for name in ("a.txt", "b.log", "web/node_modules/c.txt", "tools/d.txt", "target/e.txt", "env/f.txt"):
        write(f"docs/{name}", "pump")
    write("docs/.gitignore", "*.log")
    write("docs/tools/pyvenv.cfg", "home = /usr/bin")
    write("docs/target/CACHEDIR.TAG", "Signature: 8a477f597d28d172789f06886806bc55")


def test_a_new_source_ignores_until_it_is_told_not_to(cli, project):
    assert "ignored 4" in cli("index", "docs").stderr
    assert sorted(cli.ids("pump")) == ["a.txt", "env/f.txt"]
    for options in (["--no-ignore"], ["docs"], ["--rebuild"], ["docs", "--rebuild"]):
        cli("index", *options)
        assert len(cli.ids("pump")) == 6
    cli("index", "--ignore")
    write("docs/.gitignore", "env")
    cli("index")
    assert sorted(cli.ids("pump")) == ["a.txt", "b.log"]


def test_the_library_ignores_only_when_it_is_asked_to(cli, project):
    for options, count in (({}, 6), ({"ignore": True}, 2)):
        assert len(Index.build("built", "docs", **options).search("pump")) == count
        index = Index.build("refreshed", [Document("own", "pump")])
        index.refresh("docs", **options)
        index.refresh()
        assert len(index.search("pump")) == count + 1


def test_a_source_stored_before_there_were_ignore_rules_has_none(cli, project, monkeypatch):
    stored = ReadOptions.from_json(json.loads('{"format": null, "include": [], "exclude": []}'))
    with monkeypatch.context() as patch:
        patch.setattr(refresh, "_named_sources", lambda *_: {str(Path("docs").absolute()): stored})
        cli("index", "docs")
    cli("index", "docs", "--exclude", "env")
    assert len(cli.ids("pump")) == 5


def test_what_is_named_is_read_and_a_wholly_ignored_source_says_why(cli, project):
    cli("index", "docs/b.log", "docs/tools", "docs/web/node_modules")
    assert sorted(cli.ids("pump")) == ["b.log", "c.txt", "d.txt"]
    write("docs/.gitignore", "*")
    assert "--no-ignore" in cli.error("index", "docs", "-i", "other")
