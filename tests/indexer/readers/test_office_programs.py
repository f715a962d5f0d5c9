"""Files that pandoc and LibreOffice wrote."""

import os
import shutil
import sys

import pytest
from corpora import write
from documents import compound, outline, paragraphs, read_file
from fuzzing import fuzz_reader
from office_files import REVISED, write_with_libreoffice, write_with_pandoc

from phrasedex.indexer.readers import SourceFile, legacy_office, read_documents


def need(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")


@pytest.fixture(scope="module")
def by_pandoc(tmp_path_factory):
    need("pandoc")
    return write_with_pandoc(tmp_path_factory.mktemp("pandoc"))


@pytest.fixture(scope="module")
def by_libreoffice(tmp_path_factory, by_pandoc):
    need("soffice")
    return write_with_libreoffice(tmp_path_factory.mktemp("libreoffice"), by_pandoc)


@pytest.mark.parametrize(
    ("writer", "suffix"),
    [
        *(("by_pandoc", suffix) for suffix in ("docx", "odt", "rtf", "epub")),
        *(("by_libreoffice", suffix) for suffix in ("docx", "odt", "rtf", "doc")),
    ],
)
def test_a_manual(request, writer, suffix):
    (document,) = read_file(request.getfixturevalue(writer) / f"manual.{suffix}")
    text = " ".join(document.text.split())
    for words in (
        "The café has a heat pump from 北京, see the site.",
        "red wire",
        "the filter.",
        "A walrus footnote.",
    ):
        assert text.count(words) == 1, text
    assert "address" not in text
    assert outline(document)[-3:] == [(1, "Installing"), (2, "Wiring"), (1, "Servicing")]
    assert document.kind == suffix
    if (writer, suffix) != ("by_pandoc", "rtf"):  # which marks neither
        assert (document.title, len(document.date)) == ("Pump manual", 10)


@pytest.mark.parametrize("suffix", ["fodt", "odt", "docx", "rtf", "doc"])
def test_deleted_and_hidden_text_is_left_out(by_libreoffice, suffix):
    assert paragraphs(*read_file(by_libreoffice / f"revised.{suffix}")) == ["red barn 北京", "remark"]


@pytest.mark.parametrize(
    ("writer", "suffix"), [("by_pandoc", "pptx"), ("by_libreoffice", "odp"), ("by_libreoffice", "ppt")]
)
def test_a_talk(request, writer, suffix):
    (document,) = read_file(request.getfixturevalue(writer) / f"talk.{suffix}")
    assert (document.title, document.kind) == ("Pump talk", suffix)
    assert outline(document) == [(1, "Pump talk"), (1, "Installing"), (1, "Servicing")]
    assert document.pages == tuple(each.start for each in document.sections)
    expected = (
        "Pump talk/Installing/The café has a heat pump/Mention the walrus./Servicing/part/cost/red wire/12"
    )
    assert "/".join(paragraphs(document)) == expected


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook(by_libreoffice, suffix):
    (document,) = read_file(by_libreoffice / f"stock.{suffix}")
    assert (
        paragraphs(document)
        == ["café pump | 12", "15% | 5 March 2024", "walrus"][: 2 if suffix == "xls" else 3]
    )
    assert (outline(document), document.kind) == ([(1, "Stock"), (1, "Sales")], suffix)


def test_a_flat_file_in_an_asian_encoding(tmp_path):
    content = REVISED.replace("?>", ' encoding="GBK"?>').encode("gbk")
    assert paragraphs(*read_file(tmp_path / "a.fodt", content))[0] == "red barn 北京"


def test_antiword_stands_in_for_libreoffice(by_libreoffice, monkeypatch):
    need("antiword")
    monkeypatch.setattr(legacy_office, "_libreoffice", lambda: None)
    (document,) = read_file(by_libreoffice / "manual.doc")
    assert "The café has a heat pump" in document.text


@pytest.mark.parametrize(
    ("streams", "reason"),
    [
        ({"WordDocument": bytes(64)}, "needs LibreOffice or antiword"),
        ({"PowerPoint Document": bytes(64)}, "needs LibreOffice;"),
        ({"WordDocument": b"\1" * 64}, "encrypted"),
        ({"Workbook": b"\x2f\0\0\0"}, "encrypted"),
        ({"EncryptedPackage": bytes(64)}, "encrypted"),
        ({"Thumbnails": bytes(64)}, "binary"),
    ],
)
def test_the_cause_is_named(tmp_path, monkeypatch, streams, reason):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    (problem,) = read_file(tmp_path / "old", compound(streams))
    assert reason in problem.reason


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell script")
def test_a_converter_that_hangs_is_stopped(tmp_path, monkeypatch):
    write(tmp_path / "soffice", "#!/bin/sh\nsleep 600\n").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(legacy_office, "TIME_LIMIT_SECONDS", 0.2)
    (problem,) = read_file(tmp_path / "a.doc", compound({"WordDocument": bytes(64)}))
    assert "did not convert it within" in problem.reason


@pytest.mark.parametrize(
    "name", ["manual.odt", "manual.rtf", "manual.docx", "stock.xlsx", "stock.xls", "stock.ods", "talk.odp"]
)
def test_damage_gives_documents_or_a_known_cause(by_libreoffice, tmp_path, name):
    assert fuzz_reader(tmp_path, name, (by_libreoffice / name).read_bytes(), 20).faults == []


def test_damage_to_what_pandoc_wrote(by_pandoc, tmp_path):
    for name in ("talk.pptx", "manual.epub"):
        assert fuzz_reader(tmp_path, name, (by_pandoc / name).read_bytes(), 20).faults == []


@pytest.mark.parametrize("name", ["manual.doc", "talk.ppt"])
def test_libreoffice_runs_within_the_limits_of_a_reader(by_libreoffice, name):
    (document,) = read_documents(SourceFile(by_libreoffice / name, name))
    assert "heat pump" in document.text
