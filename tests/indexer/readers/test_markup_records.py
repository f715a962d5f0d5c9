"""TREC's SGML, other markup that repeats a record, and the records of ir_datasets."""

from pathlib import Path
from typing import NamedTuple

import pytest
from corpora import write

from phrasedex.base import textfile
from phrasedex.indexer.readers import ReadOptions, SourceFile, datasets, sgml
from phrasedex.indexer.readers.repeated import holds_records, read_repeated
from phrasedex.indexer.readers.trec import read_trec

WIRE = '<!DOCTYPE wire SYSTEM "wire.dtd">\n' + "".join(
    f'<STORY SPLIT="TEST"\n NEWID="{n}">\n<PLACES><D>usa</D></PLACES><TEXT>&#2;<TITLE>OIL {n}</TITLE>\n'
    "<BODY>Acme &lt;ACM> rose.&#3;</BODY></TEXT>\n</STORY>\n"
    for n in (1, 2)
)


def source(folder, content, **options):
    return SourceFile(write(folder / "a.xml", content), "a.xml", options=ReadOptions(**options))


def parts(documents):
    return [(each.id, each.title, " ".join(each.text.split())) for each in documents]


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("long&hyph;term&blank;debt", "long-term debt"),
        ("&agr; rays, &sect;5, caf&eacute; &#233;", "α rays, §5, café é"),
        ("one&Typeset;two, R&D; AT&T, a&notable=1", "one two, R&D; AT&T, a&notable=1"),
        ("<![CDATA[heat]]> <!-- a > b -->pump", "heat pump"),
        ("&#" + "1" * 5000 + ";", "&#" + "1" * 5000 + ";"),
    ],
    ids=["trec", "iso", "unknown", "sections", "digits"],
)
def test_entities_and_sections_in_trec_sgml(tmp_path, written, read):
    file = source(tmp_path, f"<DOC><DOCNO>7</DOCNO><TEXT>{written}</TEXT></DOC>")
    assert parts(read_trec(file)) == [("7", "", read)]


def test_a_record_over_the_limit_costs_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr(sgml, "MAX_PIECE_BYTES", 200)
    monkeypatch.setattr(textfile, "_BLOCK_BYTES", 64)
    bodies = ["a", "long\n" * 99, "c"]
    content = "".join(f"<DOC><DOCNO>{n}</DOCNO>{body}</DOC>\n" for n, body in enumerate(bodies))
    first, problem, last = read_trec(source(tmp_path, content))
    assert (first.text, problem.line, last.text) == ("a", 2, "c")
    assert "larger than the limit" in problem.reason


@pytest.mark.parametrize("block_bytes", [7, 1 << 20])
@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (WIRE, [(f"{n}", f"OIL {n}", "usa Acme <ACM> rose.") for n in (1, 2)]),
        (
            "<rss><channel><title>Zoo</title>\n"
            + "<item><title>Walrus</title><description>&lt;p&gt;long tusks&lt;/p&gt;</description></item>\n"
            * 2
            + "</channel></rss>",
            [
                ("a.xml#1", "Walrus", "long tusks"),
                ("a.xml#2", "Walrus", "long tusks"),
                ("a.xml#0", "", "Zoo"),
            ],
        ),
        (
            '<?xml version="1.0"?>\n<posts><row Id="1" Title="A" Body="pump"/>\n<row Id="1" Body="fan"/></posts>',
            [("1", "A", "pump"), ("a.xml#2", "", "fan")],
        ),
        (
            "<all><note><id>1</id><by><id>9</id></by>\n<note><b>inner</b></note></note><note><b>x</b></note></all>",
            [("1", "", "9 inner"), ("a.xml#2", "", "x")],
        ),
        (
            '<?xml version="1.0" encoding="iso-8859-2"?><all><r><a>ę</a></r><r><a>b</a></r></all>'.encode(
                "l2"
            ),
            [("a.xml#1", "", "ę"), ("a.xml#2", "", "b")],
        ),
        (
            "<all><!-- each\n<r> is one -->\n<r><a><![CDATA[a < b\n<p>c</p>]]></a></r><r><a>d</a></r></all>",
            [("a.xml#1", "", "a < b c"), ("a.xml#2", "", "d")],
        ),
    ],
    ids=["wire", "feed", "attributes", "nested", "declared", "sections"],
)
def test_each_repeat_is_a_document(tmp_path, monkeypatch, block_bytes, content, expected):
    monkeypatch.setattr(textfile, "_BLOCK_BYTES", block_bytes)
    file = source(tmp_path, content)
    assert holds_records(file)
    assert parts(read_repeated(file)) == expected


def test_an_export_is_a_table_and_a_collection_is_not(tmp_path):
    export = source(tmp_path, "<zoo>\n<pet><kind>walrus</kind></pet>\n<pet><kind>otter</kind></pet></zoo>")
    assert [(each.row, each.name, each.lines) for each in read_repeated(export)] == [
        (1, "a.xml", ((0, 2),)),
        (2, "", ((0, 3),)),
    ]
    assert [each.row for each in read_repeated(source(tmp_path, WIRE))] == [0, 0]


@pytest.mark.parametrize(
    "content",
    [
        "a < b",
        "<html><body><article><p>a</p></article><article><p>b</p></article></body></html>",
        "<div><p>a</p></div><div><p>b</p></div>",
        "<book><title>T</title><chapter><para>a</para></chapter><chapter><para>b</para></chapter></book>",
        "<letter><line>Dear <b>Ann</b>,</line><line>thank <i>you</i>.</line></letter>",
        '<menu><item command="open"/><item command="save"/></menu>',
        "<list><word>a</word><word>b</word></list>",
        "<note><to>Ann</to><text>pump</text></note>",
    ],
)
def test_one_documents_markup_is_not_split(tmp_path, content):
    assert not holds_records(source(tmp_path, content))


def test_reuters(data):
    path = data / "formats" / "reuters" / "reut2-021.sgm"
    documents = list(read_repeated(SourceFile(path, path.name)))
    assert [each.id for each in documents] == [str(n) for n in range(21001, 21579)]
    assert all(each.text and "</" not in each.text for each in documents)
    assert sum(bool(each.title) for each in documents) == path.read_bytes().count(b"<TITLE>")


class Paper(NamedTuple):
    doc_id: str
    title: str
    abstract: str
    body: tuple


def test_all_the_text_of_an_ir_datasets_record(tmp_path, monkeypatch):
    monkeypatch.setenv("IR_DATASETS_HOME", str(tmp_path))
    from ir_datasets.datasets import cord19, cranfield, highwire, pmc

    records = [
        highwire.HighwireDoc(
            "a", "journal", "T", (highwire.HighwireSpan(0, 4, "heat"), highwire.HighwireSpan(5, 4, "pump"))
        ),
        cord19.Cord19FullTextDoc(
            "a", "T", "doi", "2020", "heat", (cord19.Cord19FullTextSection("", "pump"),)
        ),
        pmc.PmcDoc("a", "journal", "T", "heat", "pump"),
        cranfield.CranfieldDoc("a", "T", "heat pump", "author", "bib"),
        Paper("a", "T", "heat", ((0, "pump"),)),
    ]
    monkeypatch.setattr(datasets, "_records", lambda path, part: iter(records))
    assert parts(datasets.ir_documents(Path("irds:x"))) == [("a", "T", "heat pump")] * len(records)
