"""Whoosh's own writer on our index."""

import shutil
from pathlib import Path

import pytest

from phrasedex import Document, Index, PhrasedexError
from phrasedex.indexer.backend import codec  # noqa: F401 (it imports Whoosh without its warnings)

from whoosh import fields, writing  # isort: skip
from whoosh.index import open_dir  # isort: skip

INDEX = Path(".phrasedex")


@pytest.fixture(params=["format 1", "current"])
def ids(cli, request):
    if request.param == "format 1":
        shutil.copytree(Path(__file__).parents[2] / "fixtures/format-1/index", INDEX)
    else:
        Index.build(INDEX, [Document("paged", "The heat pump."), Document("a", "A bank.")]).add(
            [Document("b", "Another bank.")]
        )
    return sorted(cli.ids("bank pump"))


def in_writer(change, **options):
    def run(index):
        with index.writer(**options) as writer:
            change(writer)

    return run


MISUSES = {
    "optimize": lambda index: index.optimize(),
    "clear": lambda index: index.writer().commit(mergetype=writing.CLEAR),
    "add": in_writer(lambda writer: writer.add_document(id="new", wd="walrus")),
    "add in parallel": in_writer(lambda writer: writer.add_document(id="new", wd="walrus"), procs=2),
    "update": in_writer(lambda writer: writer.update_document(id="paged", wd="walrus")),
    "add a field": in_writer(lambda writer: writer.add_field("more", fields.TEXT())),
}


def files():
    return {path.name: path.read_bytes() for path in INDEX.iterdir() if path.name != "MAIN_WRITELOCK"}


def test_all_but_deleting_is_refused_and_changes_nothing(cli, ids):
    before = files()
    for name, misuse in MISUSES.items():
        with pytest.raises(PhrasedexError, match="can only delete"):
            misuse(open_dir(INDEX))
        assert files() == before, name
    cli("compact")
    assert sorted(cli.ids("bank pump")) == ids


def test_deleting_makes_a_commit_of_ours(cli, ids):
    with open_dir(INDEX).writer() as writer:
        assert writer.delete_by_term("id", "paged") == 1
    assert sorted(cli.ids("bank pump")) == [each for each in ids if each != "paged"]
    cli("check")
    (toc,) = INDEX.glob("*.toc")
    content = toc.read_bytes()
    toc.write_bytes(content[:12] + b"\x09" + content[13:])  # which only a checksum can notice
    assert "damaged" in cli.error("check")
