import bz2
import gzip
import lzma
from pathlib import Path

import pytest
from corpora import write
from documents import docx, encrypted_pdf, pdf

from phrasedex import Document
from phrasedex.base import textfile as text_files
from phrasedex.base.compression import zstd
from phrasedex.indexer.readers import ReadOptions, SourceFile
from phrasedex.indexer.readers.reading import read_here

MAIL = (
    "From: Ann <ann@example.org>\nSubject: =?iso-8859-1?q?Caf=E9?=\nContent-Type: multipart/alternative; boundary=b\n\n"
    "--b\nContent-Type: text/plain; charset=iso-8859-1\nContent-Transfer-Encoding: quoted-printable\n\nheat p=\nump\n"
    "--b\nContent-Type: text/html\n\n<p>heat pump</p>\n--b--\n"
)
MAIL_TEXT = "heat pump From: Ann <ann@example.org>"
SAMPLES = {
    "a.txt": ("Café\n\nheat pump\n", [("a.txt", "Café", "heat pump")]),
    "a.md": ("# Café\n**heat** [pump](http://x)\n", [("a.md", "Café", "heat pump")]),
    "a.html": (
        "<title>Caf&eacute;</title><style>p{}</style><p>he<b>at</b><p>pump<!-- no -->",
        [("a.html", "Café", "heat pump")],
    ),
    "a.pdf": (pdf("heat", "pump"), [("a.pdf", "", "heat pump")]),
    "a.docx": (
        docx(
            '<w:p><w:pStyle w:val="Title"/><w:t>Café</w:t></w:p>'
            "<w:p><w:t>he</w:t><w:delText>x</w:delText><w:t>at</w:t><w:tab/><w:t>pump</w:t></w:p>"
        ),
        [("a.docx", "Café", "heat pump")],
    ),
    "a.eml": (MAIL, [("a.eml", "Café", MAIL_TEXT)]),
    "inbox": (
        f"From a Mon Jan  1 10:00:00 2024\n{MAIL}\n" * 2,
        [(f"inbox#{n}", "Café", MAIL_TEXT) for n in (1, 2)],
    ),
    "a.csv": ('ID,Title,Text\n7,Café,"heat,\npump"\n', [("7", "Café", "heat, pump")]),
    "b.csv": (
        "Stock list;;\n;;\nid;TITLE;body\n\n7;Café;heat, pump\n;;\n",
        [("b.csv#0", "", "Stock list"), ("7", "Café", "heat, pump")],
    ),
    "c.csv": ("Name,Notes\nAnn,heat pump\n", [("c.csv#1", "", "Ann heat pump")]),
    "a.tsv": (
        '7\t"heat pump\n8\tsaid "no"\n9\t"two ""odd""\nlines"\n',
        [("7", "", '"heat pump'), ("8", "", 'said "no"'), ("9", "", 'two "odd" lines')],
    ),
    "a.json": ('{"items": [{"Id": 7, "title": "Café", "text": "heat pump"}]}', [("7", "Café", "heat pump")]),
    "b.json": ('{"name": "heat", "parts": ["pump"]}', [("b.json", "", "heat pump")]),
    "a.jsonl": (
        '{"text": "heat\\u0000pump"}\n{"text": "a\0b"}\n',
        [("a.jsonl#1", "", "heat pump"), ("a.jsonl#2", "", "a b")],
    ),
    "trec.txt": (
        "<DOC>\n<DOCNO> 7 </DOCNO><HEADLINE><P>Café</P></HEADLINE><TEXT>heat &amp; pump</TEXT></DOC>",
        [("7", "Café", "heat & pump")],
    ),
    "smart": (".I 007\n.T\nCafé\n.W\nheat pump\n.X\n1 2 3\n", [("7", "Café", "heat pump")]),
}


def read(folder, name, content, file_name=None, **options):
    path = write(folder / (file_name or name), content)
    found = read_here(SourceFile(path, name, options=ReadOptions(**options)))
    return [
        (each.id, each.title, " ".join(each.text.split())) if isinstance(each, Document) else each
        for each in found
    ]


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_plain_and_compressed(tmp_path, name):
    content, expected = SAMPLES[name]
    assert read(tmp_path, name, content) == expected
    data = content if isinstance(content, bytes) else content.encode()
    for suffix, library in {".gz": gzip, ".bz2": bz2, ".xz": lzma, ".zst": zstd}.items():
        assert read(tmp_path, name, library.compress(data), name + suffix) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_text_formats_however_they_were_saved(tmp_path, encoding, line_end):
    for name in SAMPLES.keys() - {"a.pdf", "a.docx", "a.eml", "inbox"}:
        content, expected = SAMPLES[name]
        assert read(tmp_path, name, content.replace("\n", line_end).encode(encoding)) == expected, name


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("“Grüße” aus Köln: ½ € für Açaí, señor", "cp1252"),
        ("信息检索系统可以帮助用户找到文档。", "gb18030"),
        ("Zürich 的东部很大很美丽", "gbk"),
        ("資訊檢索系統可以幫助使用者找到文件。", "big5"),
        ("情報検索システムは文書を探します。", "shift_jis"),
        ("정보 검색 시스템은 문서를 찾습니다", "euc_kr"),
        ("Поисковая система находит нужные документы по запросу", "cp1251"),
        ("Zażółć gęślą jaźń, pchnąć w tę łódź jeża", "cp1250"),
    ],
)
def test_legacy_encodings_are_detected(tmp_path, text, encoding):
    assert read(tmp_path, "a.txt", text.encode(encoding)) == [("a.txt", "", text)]


def test_an_ambiguous_encoding_names_the_option(tmp_path):
    text = "jaźń"
    (problem,) = read(tmp_path, "a.txt", text.encode("cp1250"))
    assert "--encoding" in problem.reason
    assert read(tmp_path, "a.txt", text.encode("cp1250"), encoding="cp1250") == [("a.txt", "", text)]
    page = f'<meta charset="iso-8859-2"><p>{text}'.encode("iso-8859-2")
    assert read(tmp_path, "a.html", page) == [("a.html", "", text)]


def test_lines_do_not_depend_on_where_blocks_end(tmp_path, monkeypatch):
    lines = [f"é{'x' * (n % 7)}" for n in range(60)]
    for size in (8, 9, 10, 11):
        monkeypatch.setattr(text_files, "_BLOCK_BYTES", size)
        for encoding, end in [("utf-8", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r"), ("utf-8-sig", "\n")]:
            path = write(tmp_path / "lines", end.join(lines), encoding)
            assert list(text_files.read_lines(path)) == list(enumerate(lines, 1))


def test_fields_can_be_named(cli):
    write("a.csv", "Key,Name,Notes,Extra\nk1,Pumps,heat,cold\n")
    assert "has no field 'Nope' for --text-field" in cli.error("index", "a.csv", "--text-field", "Nope")
    cli("index", "a.csv", "--id-field", "key", "--title-field", "NAME", "--text-field", "Notes")
    (hit,) = cli.json("search", "heat")
    assert (hit["id"], hit["title"], hit["snippet"]) == ("k1", "Pumps", "heat")


def test_pdf_hits_give_the_page_and_broken_words_are_joined(cli):
    pages = "A well-known start.", "More filler here.", "The well-\nknown thermo-\ndynamic cycle."
    cli("index", write("paper.pdf", pdf(*pages)))
    (hit,) = cli.json("search", "thermodynamic")
    assert hit["page"] == 3
    assert "The well-known thermodynamic cycle." in hit["snippet"]


def test_unreadable_files_are_listed_and_the_run_goes_on(cli):
    unreadable = {
        "photo.jpg": (bytes(range(256)) * 9, "binary"),
        "scan.pdf": (pdf(""), "no text"),
        "locked.pdf": (encrypted_pdf(), "encrypted"),
        "old.doc": (b"\xd0\xcf\x11\xe0" + bytes(600), "Office"),
        "cut.txt.gz": (gzip.compress(b"some words " * 99)[:-9], "cut short"),
        "entities.docx": (docx("&a;", '<!DOCTYPE d [<!ENTITY a "b">]>'), "damaged"),
        "deep.json": (b"[" * 100_000, "nested too deeply"),
        "half.jsonl": (b'{"id": 1, "text": "pump"}\n{oops\n', "not valid JSON"),
        "open.csv": (b'id,text\n2,pump\n3,"never closed\n4,x\n', "never closed"),
    }
    for name, (content, _) in unreadable.items():
        write(f"docs/{name}", content)
    write("docs/good.txt", "A heat pump.")
    assert "and 8 more" in cli.error("index", "docs", "--strict")
    for _ in range(2):  # an unchanged file is listed again
        problems = {
            Path(each["path"]).name: each["reason"] for each in cli.json("index", "docs")[0]["problems"]
        }
        assert problems.keys() == unreadable.keys()
        assert all(reason in problems[name] for name, (_, reason) in unreadable.items()), problems
    assert sorted(cli.ids("pump")) == ["1", "2", "good.txt"]


def test_a_decompression_bomb_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text_files, "MAX_PIECE_BYTES", 1 << 21)
    for name in ("bomb.txt.gz", "bomb.jsonl.gz"):
        (problem,) = read(tmp_path, name, gzip.compress(b"a" * (1 << 23)))
        assert "larger than the limit" in problem.reason


def test_one_large_file_is_searchable_to_its_last_sentence(cli):
    cli(
        "index",
        write("big.txt", "The river bank needs a new water pump. " * 130_000 + "A zebra crossing ends it."),
    )
    assert cli.json("search", "zebra crossing")[0]["snippet"].endswith("A zebra crossing ends it.")


def test_a_json_array_named_as_json_lines_is_read(tmp_path):
    assert read(tmp_path, "a.jsonl", b'[\n {"id": "x", "text": "heat"}\n]') == [("x", "", "heat")]
