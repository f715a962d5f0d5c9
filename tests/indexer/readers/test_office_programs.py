"""Files that pandoc and LibreOffice wrote."""

import os
import random
import shutil
import subprocess
import sys
import zipfile

import pytest
from corpora import write
from documents import compound, outline, paragraphs, read_file, zipped

from phrasedex.base.errors import FileError
from phrasedex.indexer.readers import legacy_office

MANUAL = """---
title: Pump manual
date: 2021-03-04
---
# Installing

The café has a heat pump[^1] from 北京, see [the site](http://example.org/address).

## Wiring

| part     | cost |
|----------|------|
| red wire | 12   |

# Servicing

- Clean the filter.

[^1]: A walrus footnote.
"""
TALK = """---
title: Pump talk
---
# Installing

- The café has a heat pump

::: notes
Mention the walrus.
:::

# Servicing

| part     | cost |
|----------|------|
| red wire | 12   |
"""
NAMESPACES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {
        "number": "datastyle",
        "fo": "xsl-fo-compatible",
        **{n: n for n in ("office", "table", "text", "style")},
    }.items()
)


def flat(kind, styles, body):
    return (
        f'<?xml version="1.0"?><office:document xmlns:dc="http://purl.org/dc/elements/1.1/" '
        f'{NAMESPACES} office:version="1.2" '
        f'office:mimetype="application/vnd.oasis.opendocument.{kind}"><office:automatic-styles>{styles}'
        f"</office:automatic-styles><office:body><office:{kind}>{body}</office:{kind}></office:body></office:document>"
    )


STOCK = flat(
    "spreadsheet",
    '<number:percentage-style style:name="N1"><number:number number:decimal-places="0" number:min-integer-digits="1"/>'
    "<number:text>%</number:text></number:percentage-style>"
    '<number:date-style style:name="N2"><number:day/><number:text> </number:text>'
    '<number:month number:textual="true" number:style="long"/><number:text> </number:text>'
    '<number:year number:style="long"/></number:date-style>'
    '<style:style style:name="c1" style:family="table-cell" style:data-style-name="N1"/>'
    '<style:style style:name="c2" style:family="table-cell" style:data-style-name="N2"/>',
    '<table:table table:name="Stock"><table:table-row><table:table-cell><text:p>café pump</text:p></table:table-cell>'
    '<table:table-cell office:value-type="float" office:value="12"/></table:table-row></table:table>'
    '<table:table table:name="Empty"><table:table-row><table:table-cell/></table:table-row></table:table>'
    '<table:table table:name="Sales"><table:table-row><table:table-cell/></table:table-row><table:table-row>'
    '<table:table-cell/><table:table-cell table:style-name="c1" office:value-type="percentage" office:value="0.15"/>'
    '<table:table-cell table:style-name="c2" office:value-type="date" office:date-value="2024-03-05"/>'
    "</table:table-row><table:table-row><table:table-cell><office:annotation><text:p>walrus</text:p>"
    "</office:annotation></table:table-cell></table:table-row></table:table>",
)
REVISED = flat(
    "text",
    '<style:style style:name="T1" style:family="text"><style:text-properties text:display="none"/></style:style>',
    '<text:tracked-changes><text:changed-region text:id="c"><text:deletion>'
    "<office:change-info><dc:creator>Ann</dc:creator>"
    "<dc:date>2024-01-01T10:00:00</dc:date></office:change-info><text:p>deleted</text:p>"
    '</text:deletion></text:changed-region></text:tracked-changes><text:p>red <text:change text:change-id="c"/>'
    '<text:span text:style-name="T1">hidden </text:span>barn<text:s/><text:ruby><text:ruby-base>北</text:ruby-base>'
    "<text:ruby-text>bei</text:ruby-text></text:ruby>京"
    "<office:annotation><text:p>remark</text:p></office:annotation></text:p>",
)


def need(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")


@pytest.fixture(scope="module")
def by_pandoc(tmp_path_factory):
    need("pandoc")
    folder = tmp_path_factory.mktemp("pandoc")
    for name in ("manual.docx", "manual.odt", "manual.rtf", "manual.epub", "talk.pptx"):
        source = MANUAL if name.startswith("manual") else TALK
        subprocess.run(["pandoc", "-s", "-o", folder / name], input=source.encode(), check=True)
    return folder


@pytest.fixture(scope="module")
def by_libreoffice(tmp_path_factory, by_pandoc):
    need("soffice")
    folder = tmp_path_factory.mktemp("libreoffice")
    manual, talk = by_pandoc / "manual.docx", by_pandoc / "talk.pptx"
    stock, revised = write(folder / "stock.fods", STOCK), write(folder / "revised.fodt", REVISED)
    sources = {
        **dict.fromkeys(("doc", "docx", "odt", "rtf"), (manual, revised)),
        **dict.fromkeys(("xls", "xlsx", "ods"), (stock,)),
        **dict.fromkeys(("ppt", "odp"), (talk,)),
    }
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for suffix, paths in sources.items():
        command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder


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


def mutated(data, rng):
    damaged = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        damaged[rng.randrange(len(damaged))] = rng.choice([rng.randrange(256), *b'09"<{\\'])
    return bytes(damaged)


@pytest.mark.parametrize(
    "name", ["manual.odt", "manual.rtf", "manual.docx", "stock.xlsx", "stock.ods", "talk.odp"]
)
def test_damage_gives_documents_or_a_known_cause(by_libreoffice, tmp_path, name):
    rng, path, reasons = random.Random(name), by_libreoffice / name, []
    for _ in range(20):
        content = mutated(path.read_bytes(), rng)
        if zipfile.is_zipfile(path) and rng.random() < 0.7:
            with zipfile.ZipFile(path) as archive:
                parts = {each: archive.read(each) for each in archive.namelist()}
            part = rng.choice([each for each in parts if each.endswith(".xml") and parts[each]])
            content = zipped(parts | {part: mutated(parts[part], rng)}, zipfile.ZIP_STORED)
        found = read_file(tmp_path / name, content)
        assert found
        reasons += [each.reason for each in found if isinstance(each, FileError)]
    assert [reason for reason in reasons if "reader failed" in reason] == []
