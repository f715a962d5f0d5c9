"""Real processes that are killed, interrupted or starved. The index must be the old one or the new one."""

import os
import pickle
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from corpora import random_documents, ranked, write, write_jsonl

from phrasedex import Document, Index, PhrasedexError
from phrasedex.indexer.store.commit import read_commit

FAULTY = [sys.executable, str(Path(__file__).with_name("faulty.py"))]
INDEX = Path(".phrasedex")
COMMANDS = {
    "build": ["index", "--rebuild", "--jobs", "2"],
    "update": ["index", "--jobs", "2"],
    "merge": ["compact"],
}


def state():
    return sorted(ranked(Index.open(INDEX), "serial heat pump"))


@pytest.fixture
def changed(cli):
    """An index with two segments and a deletion, whose source has since grown. `old` keeps a copy."""
    documents = random_documents(110)
    cli("index", write_jsonl("corpus.jsonl", documents[:30]))
    cli("index", write_jsonl("corpus.jsonl", documents[1:40]))
    write_jsonl("corpus.jsonl", documents[3:])
    shutil.copytree(INDEX, "old")
    return state()


def restore():
    shutil.rmtree(INDEX)
    shutil.copytree("old", INDEX)


def run(fault, point, arguments, **options):
    # Reading the pipes to their end also waits for the workers, which must not outlive their parent.
    return subprocess.run(
        [*FAULTY, fault, str(point), *arguments], capture_output=True, text=True, timeout=60, **options
    )


def assert_no_leftovers():
    assert {path.name for path in INDEX.iterdir()} == {*read_commit(INDEX).filenames, "MAIN_WRITELOCK"}


@pytest.mark.parametrize("command", COMMANDS)
def test_sigkill_at_any_point(cli, changed, command):
    assert run("kill", 0, COMMANDS[command]).returncode == 0
    new, generations = state(), set()
    for point in range(1, 200, 1 if command == "merge" else 2):
        restore()
        if run("kill", point, COMMANDS[command]).returncode == 0:
            break
        cli("check")
        assert state() in (changed, new)
        generations.add(read_commit(INDEX).generation)
        cli("index")
        assert_no_leftovers()
    assert generations == {2, 3}


def test_sigkill_in_a_first_build_leaves_no_index_and_no_obstacle(cli):
    write_jsonl("corpus.jsonl", random_documents(60))
    assert run("kill", 10, ["index", "corpus.jsonl"]).returncode == -signal.SIGKILL
    assert "no index" in cli.error("search", "pump")
    cli("index", "corpus.jsonl")
    assert_no_leftovers()


@pytest.mark.parametrize(
    ("fault", "point", "message"),
    [
        ("full-disk", 2, "no space left"),
        ("full-disk", 14, "no space left"),
        ("dead-worker", 2, "worker process died"),
    ],
)
def test_a_failure_gets_one_line_and_leaves_the_old_index(changed, fault, point, message):
    result = run(fault, point, COMMANDS["build"])
    assert (result.returncode, len(result.stderr.splitlines())) == (1, 1), result.stderr
    assert message in result.stderr
    assert state() == changed
    assert_no_leftovers()


def test_a_write_that_the_kernel_cuts_short(changed):
    result = run(
        "none",
        0,
        COMMANDS["update"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)),
    )
    assert result.returncode == 1
    assert "cannot write the index: file too large" in result.stderr
    assert state() == changed
    assert_no_leftovers()


def test_a_second_writer_is_refused_and_ctrl_c_cleans_up(cli, changed):
    command = [*FAULTY, "pause", "2", *COMMANDS["update"]]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as first:
        assert first.stdout.readline() == "paused\n"
        assert "another process is writing" in cli.error("index")
        assert state() == changed
        time.sleep(0.2)  # the other worker sets its signals as it starts
        os.killpg(first.pid, signal.SIGINT)
        assert (first.communicate(timeout=30)[1], first.returncode) == ("interrupted\n", 130)
    assert state() == changed
    assert_no_leftovers()


def test_searches_during_commits_see_whole_ones(cli):
    Index.build(INDEX, [Document(name, "pump v0") for name in "ab"])
    program = (
        "from phrasedex import *\nindex = Index.open('.phrasedex')\n"
        "for n in range(1, 60): index.update([Document(name, f'pump v{n}') for name in 'ab'])"
    )
    seen = set()
    with subprocess.Popen([sys.executable, "-c", program]) as writer:
        while writer.poll() is None:
            first, second = (hit.snippet for hit in Index.open(INDEX).search("pump"))
            assert first == second
            seen.add(first)
    assert writer.returncode == 0
    assert len(seen) > 1


def test_data_is_synced_before_the_commit_that_names_it(cli, monkeypatch):
    synced, at_commit, fsync, rename = set(), set(), os.fsync, os.rename
    monkeypatch.setattr(os, "fsync", lambda fd: (synced.add(os.fstat(fd).st_ino), fsync(fd)))
    monkeypatch.setattr(
        os, "rename", lambda old, new: (new.endswith(".toc") and at_commit.update(synced), rename(old, new))
    )
    cli("index", write_jsonl("corpus.jsonl", random_documents(5)))
    assert {(INDEX / name).stat().st_ino for name in [".", *read_commit(INDEX).filenames]} <= at_commit


def test_check_finds_any_altered_or_truncated_file(cli, changed):
    for name in read_commit(INDEX).filenames:
        data = (INDEX / name).read_bytes()
        for damaged in (data[:-3] + bytes([data[-3] ^ 1]) + data[-2:], data[: len(data) // 2]):
            write(INDEX / name, damaged)
            assert f"{name}: damaged" in cli.error("check")
        if "sources" not in name and name.endswith((".toc", ".json", ".bin")):  # a search reads these whole
            assert "damaged" in cli.error("search", "pump")
        cli("index", "corpus.jsonl", "--rebuild")
        cli("check")
        restore()


def test_a_newer_format_is_refused_and_left_alone(cli, changed):
    manifest = INDEX / "phrasedex_2.json"
    write(manifest, manifest.read_text().replace('"format": 2', '"format": 99'))
    for arguments in (["search", "pump"], ["index"], ["index", "corpus.jsonl", "--rebuild"]):
        assert "format 99, from a newer Phrasedex" in cli.error(*arguments)


class Hostile:
    def __reduce__(self):
        return os.mkdir, ("pwned",)


def test_a_hostile_table_of_contents_is_refused_without_running(cli, changed):
    toc, payload = (INDEX / "_MAIN_2.toc").read_bytes(), pickle.dumps(Hostile(), 2)
    in_schema = toc[:14] + bytes([len(payload)]) + payload
    for content in (in_schema, toc[: toc.rindex(b"\x80" + bytes([pickle.HIGHEST_PROTOCOL, 0x95]))] + payload):
        write(INDEX / "_MAIN_2.toc", content)
        for arguments in (["search", "pump"], ["index"], ["check"], ["compact"], ["export", "out"]):
            assert "refused: it names" in cli.error(*arguments)
        with pytest.raises(PhrasedexError):
            Index.open(INDEX)
    assert not Path("pwned").exists()


def test_files_that_are_not_ours_are_never_deleted(cli, changed):
    theirs = [
        write(INDEX / name, "mine")
        for name in ("notes.txt", "MAIN_plan.txt", "_MAIN_notes", "phrasedex_notes.json")
    ]
    for arguments in (["index"], ["compact"], ["index", "--rebuild"]):
        cli(*arguments)
    assert all(path.read_text() == "mine" for path in theirs)
    cli("export", "stock")
    assert "that Phrasedex did not make" in cli.error("index", "corpus.jsonl", "-i", "stock", "--rebuild")
