"""Kills writers at random moments, with a reader searching throughout: `python benchmarks/soak.py [KILLS]`.

After each kill the index must pass `check` and hold the last acknowledged commit, or the one that was being made.
Writers are forked from this warm process and the corpus is tiny, so that the kills fall in the work itself.
"""

import multiprocessing
import os
import random
import select
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from phrasedex import Document, Index
from phrasedex.indexer.build import drafts, merging
from phrasedex.indexer.build.writer import changing
from phrasedex.indexer.maintenance import verify
from phrasedex.indexer.store.commit import read_commit

FORMAT_1 = Path(__file__).parent.parent / "tests" / "fixtures" / "upgrade-from-1"
KINDS = ("build", "update", "compaction", "upgrade")
SLOTS = 12


def corpus(version):
    """Each version changes one document, and the one that names the version."""
    revisions = [version - (version - slot) % SLOTS for slot in range(SLOTS)]
    documents = [
        Document(f"d{slot}", f"The heat pump of revision r{revision + SLOTS} needs a new water valve. " * 4)
        for slot, revision in enumerate(revisions)
    ]
    return [*documents, Document("version", f"pump {version}")]


def checked_version(folder):
    """Which version a search finds, having made sure that it finds all of that one and nothing else."""
    index = Index.open(folder)
    version = int(index.document("version").text.split()[1])
    found = {index.document(hit.id) for hit in index.search("pump", 100, passages=True)}
    assert found == set(corpus(version)) and len(index) == len(found), f"version {version} is not whole"  # noqa: PT018
    return version


def texts(folder):
    index = Index.open(folder)
    return len(index), sorted((hit.id, index.document(hit.id).text) for hit in index.search("pump bank", 100))


def write(kind, folder, version, jobs):
    if kind == "build":
        Index.build(folder, corpus(version), jobs=jobs)
    elif kind == "update":
        Index.open(folder).update(corpus(version))
    else:
        with changing(folder, jobs) as writer:
            writer.commit(compact=kind == "compaction")


def write_until_killed(seconds, *arguments):
    """Whether the writer acknowledged its commit first."""
    receiving, sending = os.pipe()
    if not (child := os.fork()):
        try:
            write(*arguments)
            os.write(sending, b"done")
        except BaseException:
            traceback.print_exc()
            os.write(sending, b"failed")
        os._exit(0)
    os.close(sending)
    select.select([receiving], [], [], seconds)
    os.kill(child, signal.SIGKILL)
    with os.fdopen(receiving, "rb") as pipe:
        answer = pipe.read()  # which also waits for its workers to go
    os.waitpid(child, 0)
    assert answer != b"failed", "a writer failed"
    return answer == b"done"


def keep_searching(root, acknowledged, upgrades, searches):
    expected = texts(FORMAT_1)
    while True:
        oldest = acknowledged.value
        assert checked_version(root / "index") >= oldest, "the reader saw an acknowledged commit go"
        assert texts(root / f"upgrade-{upgrades.value}") == expected
        searches.value += 2
        time.sleep(0.03)


def soak(root, kills, rng):
    drafts.CHUNK_CHARACTERS, merging.SEGMENT_WORDS = 1500, 300  # several drafts and segments
    acknowledged, upgrades, searches = (multiprocessing.Value("q", 0, lock=False) for _ in range(3))
    for warming in ("warm", "upgrade-0"):
        shutil.copytree(FORMAT_1, root / warming)
    write("upgrade", root / "warm", 0, 1)
    write("build", root / "index", 0, 1)
    reader = multiprocessing.get_context("fork").Process(
        target=keep_searching, args=(root, acknowledged, upgrades, searches), daemon=True
    )
    reader.start()
    counts, seconds, stored = Counter(), dict.fromkeys(KINDS, 0.4), texts(FORMAT_1)
    while (killed := sum(counts[f"kills in {kind}s"] for kind in KINDS)) < kills:
        kind, folder, version = KINDS[killed % len(KINDS)], root / "index", acknowledged.value
        if kind == "upgrade":
            folder = shutil.copytree(FORMAT_1, root / f"upgrade-{upgrades.value + 1}")
            upgrades.value += 1
        elif kind == "compaction" and not Index.open(folder).info()["deleted"]:
            write("update", folder, version := version + 1, 1)
            acknowledged.value = version
        wanted, generation = version + (kind in ("build", "update")), read_commit(folder).generation
        is_done = write_until_killed(
            rng.uniform(0, seconds[kind]), kind, folder, wanted, rng.choice([1, 1, 2])
        )
        seconds[kind] *= 0.88 if is_done else 1.04  # so that the moments span a whole change, on any machine
        is_committed = read_commit(folder).generation > generation
        assert is_committed or not is_done, "an acknowledged commit is not there"
        assert not verify(folder)[1], "check fails"
        if kind == "upgrade":
            assert (texts(folder), Index.open(folder).info()["format"] > 1) == (stored, is_committed)
        else:
            assert checked_version(folder) == (wanted if is_committed else version)
            acknowledged.value = wanted if is_committed else version
        assert reader.is_alive(), "the reader failed"
        counts["acknowledged commits" if is_done else f"kills in {kind}s"] += 1
        counts["kills just after the commit"] += is_committed and not is_done
    reader.kill()
    return {**counts, "searches meanwhile": searches.value}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        totals = soak(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 1000, random.Random(0))
    for name, count in sorted(totals.items()):
        print(f"{count:7,} {name}")
    print("no commit was lost, no search went wrong, and `check` always passed")
