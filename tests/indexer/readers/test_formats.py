import errno
import importlib
from pathlib import Path

import pytest
from corpora import write
from documents import zipped

from phrasedex.base.errors import FileError
from phrasedex.indexer.readers import FAMILIES, FORMATS, ReadOptions, SourceFile, trec
from phrasedex.indexer.readers.reading import read_here
from phrasedex.indexer.sources.corpus import read_corpus

BINARY = bytes(range(256)) * 9
TREC = "<DOC><DOCNO>1</DOCNO>heat</DOC>"


def read(path, content, is_named=False):
    write(path, content)
    return list(read_here(SourceFile(path, path.name, path.stat().st_size, is_named=is_named)))


def break_reader(monkeypatch, error):
    def reader(file):
        raise error

    monkeypatch.setattr(trec, "read_trec", reader)


def test_every_format_has_a_reader_and_a_family():
    for entry in FORMATS.values():
        module = importlib.import_module(f"phrasedex.indexer.readers.{entry.module}")
        assert callable(getattr(module, entry.function))
        assert entry.family in FAMILIES


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("a.txt", "heat", "text"),
        ("b.txt", TREC, "trec"),
        ("CMakeLists.txt", "project(heat)", "code"),
        ("run", "#!/bin/sh\necho heat", "code"),
        ("feed.xml", "<feed>" + "<entry><title>heat</title></entry>" * 3 + "</feed>", "records"),
        ("wire.sgm", "<STORY><TEXT>heat</TEXT></STORY>" * 3, "records"),
        ("book.xml", "<book>" + "<chapter><para>heat</para></chapter>" * 3 + "</book>", "html"),
        ("A.TEX", "heat", "latex"),
        ("de.msg", "mcset de heat", "text"),
        ("photo.txt", b"\xff\xd8\xff" + BINARY, "image"),
    ],
)
def test_documents_know_their_format(tmp_path, name, content, kind):
    assert read(tmp_path / name, content)[-1].kind == kind


@pytest.mark.parametrize("suffix", ["pdf", "docx", "xlsx", "pptx", "odt", "epub", "zip", "tar", "xls", "msg"])
def test_a_file_that_is_not_what_its_name_says_is_called_damaged(tmp_path, suffix):
    problem, name_only = read(tmp_path / f"a.{suffix}", BINARY)
    assert ("damaged" in problem.reason, name_only.kind) == (True, suffix)


def test_options_stored_before_ocr_still_load():
    assert ReadOptions.from_json({"format": None, "include": ["*.md"]}) == ReadOptions(include=("*.md",))


def test_an_unreadable_file_leaves_its_name(tmp_path):
    problem, document = read(tmp_path / "electricity-bill.bin", BINARY)
    assert "binary" in problem.reason
    assert (document.id, document.name) == ("electricity-bill.bin", "electricity-bill.bin")
    assert (document.text, document.title, document.path) == ("", "", problem.path)


def test_no_name_is_left_by_an_empty_file_or_one_that_gave_documents(tmp_path):
    assert [type(each) for each in read(tmp_path / "empty.trec", "")] == [FileError]
    document, problem = read(tmp_path / "half.trec", TREC + "<DOC>")
    assert (document.id, problem.reason) == ("1", "a <DOC> is never closed")


def test_training_sees_no_names(tmp_path):
    write(tmp_path / "a.bin", BINARY)
    write(tmp_path / "b.txt", "heat")
    write(tmp_path / "c.zip", zipped({"a.bin": BINARY}))
    with pytest.warns(UserWarning, match="binary"):
        assert [each.id for each in read_corpus([tmp_path])] == ["b.txt"]


@pytest.mark.parametrize(
    ("error", "reason"),
    [(KeyError("x"), "KeyError"), (MemoryError(), "memory"), (FileError("elsewhere", "odd"), "odd")],
)
def test_any_exception_names_its_file(tmp_path, monkeypatch, error, reason):
    break_reader(monkeypatch, error)
    problem, name_only = read(tmp_path / "a.trec", TREC)
    assert (problem.path, name_only.kind) == (str(tmp_path / "a.trec"), "trec")
    assert reason in problem.reason
    with pytest.raises(FileError, match=reason):
        read(tmp_path / "a.trec", TREC, is_named=True)


def test_a_passing_error_leaves_no_name(tmp_path, monkeypatch):
    break_reader(monkeypatch, OSError(errno.EIO, "Input/output error"))
    (problem,) = read(tmp_path / "a.trec", TREC)
    assert problem.is_passing


def test_every_format_is_documented():
    page = (Path(__file__).parents[3] / "docs" / "formats.md").read_text("utf-8")
    assert [name for name in FORMATS if f"`{name}`" not in page] == []
