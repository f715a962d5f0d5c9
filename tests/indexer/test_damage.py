"""Damage gives the right answer or says so, and what it advises works."""

import errno
import os
import random
import re
import shlex
import shutil
from pathlib import Path

import pytest
from corpora import long_documents, write

from phrasedex import Document, Index, PhrasedexError, Ranking
from phrasedex.base import checksums, mending
from phrasedex.indexer.maintenance import verify
from phrasedex.indexer.store import blocks
from phrasedex.indexer.store.commit import read_commit
from phrasedex.indexer.store.snapshot import Snapshot

FIXTURES = Path(__file__).parent.parent / "fixtures"
SMALL_MODELS = [
    FIXTURES / "format-1" / f"{kind}.model" for kind in ("tagger", "chunker", "evidence", "boundary")
]
INDEX = Path(".phrasedex")


@pytest.fixture
def current(cli, monkeypatch):
    """Files and a program's documents, in two segments with deletions. Small blocks leave many of them unread."""
    monkeypatch.setattr(checksums, "BLOCK_BITS", 6)
    for module in (checksums, mending):
        monkeypatch.setattr(module, "BLOCK_BYTES", 64)
    monkeypatch.setattr(blocks, "_BLOCK_BYTES", 2000)
    write("docs/bank.md", "# Banks\n\nThe river bank needs a heat pump.\n\n## Loans\n\nBank terminology.")
    write("docs/note.txt", "A deleted secret about the heat pump.")
    write("docs/rows.csv", "id,text\npaged,The heat pump.\nr2,A water garden.\n")
    index = Index.build(INDEX, "docs", models=SMALL_MODELS, jobs=1)
    index.add(long_documents(6))
    index.remove("note.txt")
    shutil.copytree(INDEX, "whole")


@pytest.fixture
def format_1(cli):
    for name in (INDEX, "whole"):
        shutil.copytree(FIXTURES / "format-1" / "index", name)


@pytest.fixture(params=["current", "format_1"])
def any_format(request):
    request.getfixturevalue(request.param)
    return request.param


def shown(hits):
    return [
        (hit.id, hit.score, hit.title, hit.path, hit.snippet, hit.section, hit.line, hit.date) for hit in hits
    ]


QUESTIONS = [
    lambda index: shown(index.search("heat pump", 2)),
    lambda index: shown(index.search('"bank terminology" -garden ter*', 2)),
    lambda index: shown(index.search("bank path:bank", 1, Ranking.preset("best"))),
    lambda index: [(each, each.sections, each.date, each.kind) for each in [index.document("paged")]],
    lambda index: index.info()["sources"],
]


def set_byte(name, position, value):
    with (INDEX / name).open("r+b") as file:
        file.seek(position)
        file.write(bytes([value]))


def flips(count, seed):
    """Each byte is flipped for one turn of the loop. Segments, which are read in parts, get most."""
    rng, names = random.Random(seed), read_commit(INDEX).filenames
    for name in rng.choices(names, [8 if name.endswith(".pdx") else 1 for name in names], k=count):
        content = (INDEX / name).read_bytes()
        position = rng.randrange(len(content))
        if name.endswith(".pdx") and rng.random() < 0.7:  # most of a small one is empty buckets
            while content[position - 8 : position] == content[position - 16 : position - 8]:
                position = rng.randrange(len(content))
        set_byte(
            name, position, content[position] ^ rng.choice([1 << rng.randrange(8), rng.randrange(1, 256)])
        )
        yield name, position
        set_byte(name, position, content[position])


def answer(question, *arguments):
    try:
        return question(*arguments)
    except PhrasedexError as error:
        assert re.search(r"damaged.*`phrasedex repair -i", str(error))  # noqa: PT017
        return None


def test_a_flipped_byte_gives_the_right_answer_or_says_damaged(any_format):
    expected = [question(Index.open(INDEX)) for question in QUESTIONS]
    assert all(expected)
    right = late = 0
    for name, position in flips(1000 if any_format == "current" else 200, seed=0):
        if (index := answer(Index.open, INDEX)) is not None:
            answers = [answer(question, index) for question in QUESTIONS]
            assert all(each in (None, wanted) for each, wanted in zip(answers, expected, strict=True)), (
                name,
                position,
            )
            # `check` finds what no search read. Only white space in the manifest can change without harm.
            assert None in answers or verify(INDEX)[1] or name.endswith(".json"), (name, position)
            right, late = right + (answers == expected), late + (answers[0] is None)
    # So blocks are verified when read, and only then.
    assert any_format == "format_1" or min(right, late) > 30


def documents(folder=INDEX):
    snapshot = Snapshot.open(Path(folder))
    return {name: snapshot.document(number) for name, number in snapshot.numbers.items()}


def restore():
    shutil.rmtree(INDEX)
    shutil.copytree("whole", INDEX)


def follow_advice(cli):
    command = re.search(r"`phrasedex (.*?)`", cli.error("check"))[1]
    (report,) = cli.json(*shlex.split(command))
    cli("check")
    return report


def test_a_repair_undoes_a_flipped_byte_without_the_sources(cli, any_format):
    shutil.rmtree("docs", ignore_errors=True)
    expected, sources = documents(), Index.open(INDEX).info()["sources"]
    for seed in range(25):
        name, _ = next(flips(1, seed))
        report = follow_advice(cli)
        if name.endswith(".pdx") and any_format == "format_1":  # whose digests alone say what is whole
            assert len(report["lost"]) <= 1
            assert documents().items() <= expected.items()
        else:
            assert (documents(), report["lost"]) == (expected, []), (seed, name)
            # The one model that is text has no CRC, so an owner's own cannot be restored.
            assert ("model was lost" in str(report["remarks"])) == ("_chinese_" in name)
        assert (report["damaged"], Index.open(INDEX).info()["sources"]) == ([name], sources)
        restore()


@pytest.mark.parametrize("pattern", ["*.toc", "*.json", "*.spare", "*_sources_*", "*_tagger_*", "*_counts_*"])
@pytest.mark.parametrize("harm", [Path.unlink, lambda path: write(path, bytes(100))], ids=["gone", "zeros"])
def test_a_repair_keeps_every_document_when_another_file_is_lost(cli, any_format, pattern, harm):
    expected = documents()
    if not (paths := list(INDEX.glob(pattern))) or (pattern == "*.spare" and harm is Path.unlink):
        return  # an index needs no spare, and format 1 has none
    harm(paths[0])
    if pattern != "*.spare":
        assert "damaged" in cli.error("info")
    remarks = " ".join(follow_advice(cli)["remarks"])
    if (any_format, pattern) == ("format_1", "*.toc"):
        assert "documents that were removed or replaced since the last `compact` may be back" in remarks
        assert documents().items() >= expected.items()
    else:
        assert documents() == expected
        assert ("was lost" in remarks) == (pattern in ("*_sources_*", "*_tagger_*"))
    assert "paged" in cli.ids("heat pump")


def test_a_repair_says_what_it_lost_and_changes_nothing_else(cli, current):
    expected, rng, losses = documents(), random.Random(0), []
    for _ in range(20):
        path = rng.choice([INDEX / each.filename for each in read_commit(INDEX).segments])
        content = path.read_bytes()
        start = rng.randrange(len(content) // 3)  # where the documents are
        write(path, content[:start] + rng.randbytes(300) + content[start + 300 :])
        report, kept = follow_advice(cli), documents()
        assert kept.items() <= expected.items()
        assert all(each.sections == expected[name].sections for name, each in kept.items())
        assert (report["kept"], len(report["lost"])) == (len(kept), len(expected) - len(kept))
        losses.append(len(report["lost"]))
        restore()
    assert 0 in losses
    assert 0 < sorted(set(losses))[1] <= 4


def test_damaged_text_costs_its_own_block_and_the_sources_bring_it_back(cli, current):
    expected, first = documents(), Snapshot.open(INDEX).segments[0]
    content = first.path.read_bytes()
    start = content.index(first.texts.arrays["data"].tobytes())
    write(first.path, content[:start] + bytes(20) + content[start + 20 :])
    result = cli("repair")
    assert "12 documents kept, 3 lost" in result.stdout
    assert "lost bank.md" in result.stderr
    assert "any of their documents that `remove` took out" in result.stderr
    cli("index")
    assert documents() == expected
    assert "nothing to repair" in cli("repair").stdout


def test_a_segment_that_is_gone_or_cut_short(cli, current):
    expected, last = documents(), INDEX / read_commit(INDEX).segments[-1].filename
    write(last, last.read_bytes()[:-5000])
    assert (follow_advice(cli)["lost"], documents()) == ([], expected)
    restore()
    last.unlink()
    assert follow_advice(cli)["lost"] == [None] * 12
    assert sorted(documents()) == ["bank.md", "paged", "r2"]


@pytest.mark.parametrize("pattern", ["*.toc", "*.json"])
def test_a_damaged_index_is_replaced_only_by_a_rebuild_which_finds_its_sources(cli, current, pattern):
    for harm in (Path.unlink, lambda path: write(path, b"junk")):
        restore()
        harm(next(INDEX.glob(pattern)))
        assert "damaged" in cli.error("index", "docs")
        cli("index", "--rebuild")
        cli("check")
        assert sorted(cli.ids("heat pump")) == ["bank.md", "note.txt", "paged"]


def test_a_flipped_format_is_not_taken_for_a_newer_one(cli, current):
    (path,) = INDEX.glob("*.json")
    write(path, path.read_text().replace('"format": 2', '"format": 3'))
    assert follow_advice(cli)["lost"] == []


def test_damage_does_not_pass_into_a_merge_or_an_export(cli, current):
    first = Snapshot.open(INDEX).segments[0]
    content = first.path.read_bytes()
    write(first.path, content.replace(b"bank.md", b"tank.md"))
    for arguments in (["compact"], ["export", "stock"], ["show", "bank.md"]):
        assert "damaged" in cli.error(*arguments)


def test_a_cold_search_reads_a_part_of_a_segment(cli, monkeypatch):
    rng, read, crc32 = random.Random(0), [], checksums.zlib.crc32
    texts = (" ".join(f"w{rng.randrange(3000)}x" for _ in range(100)) for _ in range(1500))
    Index.build(
        INDEX, [Document(f"d{number}", text) for number, text in enumerate(texts)], models=SMALL_MODELS
    )
    index = Index.open(INDEX)
    monkeypatch.setattr(checksums.zlib, "crc32", lambda data: read.append(len(bytes(data))) or crc32(data))
    assert index.search("w7x w8x", 1, Ranking.preset("plain"))[0].snippet
    assert 0 < sum(read) < sum(path.stat().st_size for path in INDEX.glob("*.pdx")) / 3


def test_any_one_byte_is_restored():
    rng = random.Random(0)
    for _ in range(50):
        data = rng.randbytes(rng.randint(1, 500))
        damaged = bytearray(data)
        damaged[rng.randrange(len(data))] ^= rng.randrange(1, 256)
        assert mending.with_byte_restored(bytes(damaged), checksums.zlib.crc32(data)) == data


def test_a_repair_that_fails_at_its_last_step_can_be_run_again(cli, current, monkeypatch):
    def fail(*paths):
        raise OSError(errno.EIO, "Input/output error")

    expected = documents()
    next(INDEX.glob("*.toc")).unlink()
    with monkeypatch.context() as patch:
        patch.setattr(os, "rename", fail)
        assert "cannot write the index" in cli.error("repair")
    assert (follow_advice(cli)["lost"], documents()) == ([], expected)
