import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest
import watchfiles
from corpora import write

from phrasedex import Index, PhrasedexWarning
from phrasedex.commands.watching import when_free
from phrasedex.indexer.build.writer import changing
from phrasedex.indexer.readers import ReadOptions
from phrasedex.indexer.sources import watching
from phrasedex.indexer.sources.lookout import Lookout
from phrasedex.indexer.sources.refresh import forget


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, log()
        time.sleep(0.05)


def log():
    return Path("log").read_text()


def found(word):
    return [hit.id for hit in Index.open(".phrasedex").search(f"+{word}")]


@contextmanager
def running(*arguments):
    with Path("log").open("w") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", "phrasedex", *arguments], stdout=output, stderr=output
        )
    try:
        wait_until(lambda: "watching" in log())
        yield process
    finally:
        process.kill()
        process.wait()
    assert "Traceback" not in log()


def test_which_changes_matter(tmp_path):
    for name in (
        "a.txt",
        "sub/b.txt",
        "node_modules/c.txt",
        "index/MAIN_WRITELOCK",
        "env/pyvenv.cfg",
        "out/d.txt",
    ):
        write(tmp_path / "docs" / name, "")
    write(tmp_path / "docs/.gitignore", "*.log\nout/")
    (tmp_path / "docs/link.txt").symlink_to(write(tmp_path / "far/target.txt", ""))
    options = ReadOptions(ignore=True, exclude=("*.tmp",))
    lookout = Lookout({str(tmp_path / name): options for name in ("docs", "single.txt", "disk/deep/notes")})
    assert lookout.folders == {tmp_path / name for name in ("", "docs", "docs/sub", "far")}
    mattering = (
        "docs docs/a.txt docs/sub docs/sub/new.md docs/.gitignore far/target.txt single.txt disk".split()
    )
    others = """docs/.a.txt.swp docs/sub/x.log docs/x.tmp docs/out docs/node_modules docs/node_modules/c.txt docs/env
        docs/index docs/index/_MAIN_2.toc far/other.txt other.txt""".split()
    assert [name for name in mattering + others if lookout.sources_of(tmp_path / name)] == mattering


def test_a_watch_follows_saves_folders_and_sources(cli):
    write("docs/a.txt", "heat pump")
    write("single.txt", "river")
    with running("index", "docs", "single.txt", "--watch") as process:
        write("docs/.a.swp", "zebra").replace("docs/a.txt")
        write("single.new", "otter").replace("single.txt")
        write("docs/new/deep/b.txt", "walrus")
        wait_until(lambda: found("zebra") and found("otter") and found("walrus"))
        write("docs/new/deep/b.txt", "lynx")
        wait_until(lambda: found("lynx"))

        Path("docs").rename("away")
        wait_until(lambda: "its documents stay" in log())
        assert found("zebra")
        Path("away/a.txt").unlink()
        Path("away").rename("docs")
        wait_until(lambda: not found("zebra"))

        when_free(lambda: Index.open(".phrasedex").refresh(write("more/c.txt", "heron").parent))
        write("more/c.txt", "stork")
        wait_until(lambda: found("stork"))

        def forget_more():
            with changing(Path(".phrasedex")) as writer:
                waits = log().count("waiting")
                write("more/c.txt", "crane")
                write("single.txt", "badger")
                wait_until(lambda: log().count("waiting") > waits)
                forget(writer, [Path("more")])

        when_free(forget_more)
        wait_until(lambda: found("badger"))
        assert not found("crane")
        process.terminate()
        assert process.wait(60) == 0
    assert log().count("its documents stay") == 1
    cli("check")


def test_a_broken_source_holds_up_no_other_and_ctrl_c_ends_the_watch(cli):
    write("docs/a.txt", "heat pump")
    write("corpus.jsonl", '{"id": "x", "text": "river"}')
    with running("index", "docs", "corpus.jsonl", "--watch") as process:
        write("corpus.jsonl", '{"id": "x", "text": "river"}\n{')
        write("docs/a.txt", "zebra")
        wait_until(lambda: found("zebra") and "not valid JSON" in log())
        write(os.fsdecode(b"docs/caf\xe9.txt"), "espresso")
        wait_until(lambda: found("espresso"))
        write("corpus.jsonl", '{"id": "x", "text": "otter"}')
        wait_until(lambda: found("otter"))
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert log().count("not valid JSON") == 1


def test_the_server_finds_what_was_just_saved(cli):
    cli("index", write("docs/a.txt", "heat pump").parent)
    with running("serve", "--watch", "--port", "0") as process:
        url = re.search(r"http://\S+", log())[0] + "api/search?q=zebra"
        write("docs/b.txt", "A zebra.")
        wait_until(lambda: json.load(build_opener(ProxyHandler({})).open(url))["hits"])
        process.terminate()
        assert process.wait(60) == 0


def test_at_the_systems_limit_the_sources_are_scanned_instead(cli, monkeypatch):
    def refuse(*paths, **settings):
        raise OSError('OS file watch limit reached. about ["/some/folder"]')

    cli("index", write("docs/a.txt", "heat pump").parent)
    monkeypatch.setattr(watchfiles, "watch", refuse)
    monkeypatch.setattr(watching, "_RESCAN_SECONDS", 0)
    changes = watching.changed_sources(Path(".phrasedex"))
    with pytest.warns(
        PhrasedexWarning, match=r"\(OS file watch limit reached\).*max_user_watches"
    ) as warnings:
        assert next(changes) == next(changes) == {str(Path("docs").absolute())}
    assert len(warnings) == 1
