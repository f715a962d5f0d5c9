"""Other systems' limits, simulated from their documentation, and a caller's own errors."""

import errno
import fcntl
import os
import pickle
import resource
import subprocess
import sys
from concurrent.futures import BrokenExecutor
from pathlib import Path

import pytest
from corpora import ranked, write

from phrasedex import Document, Index
from phrasedex import cli as command_line
from phrasedex.base import durable
from phrasedex.indexer.backend.transaction import transaction
from phrasedex.indexer.build.pools import ProcessWorkers
from phrasedex.indexer.store.commit import read_commit
from phrasedex.indexer.store.toc import SegmentEntry

INDEX = Path(".phrasedex")


def test_more_segments_than_descriptors(cli):
    Index.build(INDEX, [Document("a", "A heat pump.")])
    commit = read_commit(INDEX)
    with transaction(INDEX) as change:
        copies = [SegmentEntry(f"{number:016x}", 1) for number in range(260)]
        for copy in copies:
            write(INDEX / copy.filename, (INDEX / commit.segments[0].filename).read_bytes())
        change.commit(commit.manifest, copies)
    program = (
        "from phrasedex import Index; from phrasedex.cli import commands\n"
        "print(len(Index.open('.phrasedex').search('pump', 300, passages=True)))\n"
        "for name in 'check', 'compact': commands([name], standalone_mode=False)"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", program],
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256)),
    )
    assert (output.split()[0], len(read_commit(INDEX).segments)) == ("260", 1)


def test_macos_flushes_the_drives_cache_where_it_can(tmp_path, monkeypatch):
    calls = []

    def control(descriptor, command):
        calls.append(command)
        if len(calls) > 1:
            raise OSError(errno.ENOTSUP, "not supported")

    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", control)
    monkeypatch.setattr(os, "fsync", lambda descriptor: calls.append("fsync"))
    durable.write_durably(tmp_path / "file", [b"x"])
    durable.sync(tmp_path)
    assert calls == [51, 51, "fsync"]


def test_windows_gets_at_most_61_workers(monkeypatch):
    assert ProcessWorkers(128).count == 128
    monkeypatch.setattr(sys, "platform", "win32")
    assert ProcessWorkers(128).count == 61


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="needs Linux's view of a process")
def test_compact_says_when_a_mapped_segment_cannot_be_deleted(cli, monkeypatch):
    def unlink(path, unlink=Path.unlink, **options):
        if str(path.resolve()) in Path("/proc/self/maps").read_text():
            raise PermissionError(errno.EACCES, "Access is denied")
        unlink(path, **options)

    def has_secret():
        return any(b"secret-id" in path.read_bytes() for path in INDEX.iterdir())

    monkeypatch.setattr(Path, "unlink", unlink)
    for is_open in (False, True):
        index = Index.build(INDEX, [Document(name, "A pump.") for name in [*"abcde", "secret-id"]])
        index.remove("secret-id")
        if not is_open:
            index.close()
        assert ("still on disk" in cli("compact").stderr, has_secret()) == (is_open, is_open)
    index.close()
    assert (cli("compact").stderr, has_secret()) == ("", False)


def test_windows_expands_paths_and_nothing_else(cli, monkeypatch, capsys):
    for name in ("here.md", "pumpkin.txt", "docs/a.md", "docs/b.txt", "more.rst"):
        write(name, "A pumphouse.")
    monkeypatch.setattr(command_line, "_EXPANDS_PATHS", True)
    monkeypatch.setenv("WHERE", "docs")
    cli("index", "$WHERE", "*.rst", "--include", "*.md")
    assert sorted(cli.ids("pump*")) == ["a.md", "more.rst"]
    assert "matches several files" in cli("info", "-i", "*.*", code=2).stderr
    options = {}
    monkeypatch.setattr(command_line, "commands", lambda **given: options.update(given))
    command_line.main()
    assert options["windows_expand_args"] is False


@pytest.mark.parametrize(
    "error", [FileNotFoundError(errno.ENOENT, "gone", "mine.txt"), BrokenExecutor()], ids=repr
)
def test_a_callers_own_error_comes_back_as_it_is(cli, error):
    def failing(first):
        yield first
        raise error

    index = Index.build(INDEX, [Document("a", "A pump.")])
    for change in (
        lambda: Index.build(INDEX, failing(Document("b", "A pump."))),
        lambda: index.add(failing(Document("b", "A pump."))),
        lambda: index.remove(failing("a")),
    ):
        vars(error).clear()
        with pytest.raises(type(error)) as caught:
            change()
        assert caught.value is error
        assert cli.ids("pump") == ["a"]


def test_a_retriever_and_an_index_can_be_pickled(cli, monkeypatch):
    pandas = pytest.importorskip("pandas")
    retriever_class = pytest.importorskip("phrasedex.pyterrier").Retriever
    index = Index.build(INDEX, [Document("a", "A heat pump."), Document("b", "A pump.")])
    pickled = pickle.dumps(retriever_class(INDEX, num_results=1) % 5)
    monkeypatch.chdir("/")
    run = pickle.loads(pickled)(pandas.DataFrame({"qid": ["1"], "query": ["heat pump"]}))
    assert list(run["docno"]) == [ranked(index, "heat pump")[0][0]]
    assert ranked(pickle.loads(pickle.dumps(index)), "pump") == ranked(index, "pump")
