import gzip
import io
import random
import tarfile
import tempfile
import zipfile

import pytest
from corpora import write
from documents import docx, paragraphs, pdf, read_file, tarred, zipped

from phrasedex.base.errors import FileError
from phrasedex.indexer.readers import allowance

MEMBERS = {
    "papers/a.pdf": pdf("walrus"),
    "papers/b.txt.gz": gzip.compress(b"otter"),
    "c.jsonl": b'{"id": "7", "text": "seal"}',
    "__MACOSX/papers/a.pdf": b"\0\5",
    ".git/config": b"hidden",
    "empty.txt": b"",
}
ARCHIVES = {
    "a.zip": zipped(MEMBERS),
    "bzip2.zip": zipped(MEMBERS, zipfile.ZIP_BZIP2),
    "lzma.zip": zipped(MEMBERS, zipfile.ZIP_LZMA),
    "a.zip.gz": gzip.compress(zipped(MEMBERS)),
    "a.tar": tarred(MEMBERS),
    "a.tgz": tarred(MEMBERS, "gz"),
    "a.tar.xz": tarred(MEMBERS, "xz"),
}


@pytest.mark.parametrize("name", ARCHIVES)
def test_members_are_read_as_files(tmp_path, name):
    paper, note, record = found = read_file(tmp_path / name, ARCHIVES[name])
    assert [paragraphs(each)[-1] for each in found] == ["walrus", "otter", "seal"]
    assert (paper.id, paper.name, paper.kind) == (f"{name}#papers/a.pdf", f"{name}/papers/a.pdf", "pdf")
    assert (note.member, note.path) == ("papers/b.txt.gz", str(tmp_path / name))
    assert record.id.startswith(f"{name}#c.jsonl#")
    assert note.date == ("2020-05-06" if "zip" in name else "")


def test_an_unreadable_member_is_named_and_costs_no_other(tmp_path):
    content = bytearray(
        zipped({"locked.txt": "a", "broken.txt": "walrus", "good.txt": "b"}, zipfile.ZIP_STORED)
    )
    content[content.index(b"PK\1\2") + 8] |= 1
    locked, locked_name, broken, _, good = read_file(
        tmp_path / "a.zip", bytes(content).replace(b"walrus", b"WALRUS"), len(content)
    )
    assert (locked.path, locked.reason[:21]) == (good.path, "locked.txt: encrypted")
    assert (locked_name.name, locked_name.text, locked_name.title) == ("a.zip/locked.txt", "", "")
    assert (broken.reason, good.text) == ("broken.txt: damaged", "b")


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_odd_paths_get_distinct_ids_and_nothing_is_left_behind(tmp_path, monkeypatch, pack):
    scratch = tmp_path / "deep" / "scratch"
    scratch.mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    names = ["a.txt", "../../a.txt", "/a.txt", "..\\a (2).txt", " ", "x" * 300 + ".txt"]
    found = read_file(tmp_path / "archive", pack(dict.fromkeys(names, b"heat")))
    assert [each.member for each in found] == [
        "a.txt",
        "a (2).txt",
        "a (3).txt",
        "a (2) (2).txt",
        "unnamed",
        names[-1],
    ]
    assert sorted(each.name for each in tmp_path.rglob("*")) == ["archive", "deep", "scratch"]


def test_links_are_not_followed(tmp_path):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        link = tarfile.TarInfo("link.txt")
        link.type, link.linkname = tarfile.SYMTYPE, str(write(tmp_path / "private.txt", "walrus"))
        archive.addfile(link)
    assert read_file(tmp_path / "a.tar", data.getvalue()) == []


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Übersicht für März.txt", "cp850"), ("café.txt", "utf-8"), ("信息检索系统的用户文档.txt", "gbk")],
)
def test_names_in_an_unmarked_encoding(tmp_path, name, encoding):
    stand_in = "x" * len(name.encode(encoding))
    content = zipped({stand_in: "heat"}).replace(stand_in.encode(), name.encode(encoding))
    assert [each.member for each in read_file(tmp_path / "a.zip", content)] == [name]


def test_nesting_has_a_limit(tmp_path):
    content = b"heat"
    for _ in range(20):
        content = zipped({"a.txt": "pump", "in.zip": content})
    found = read_file(tmp_path / "a.zip", content)
    assert sum(getattr(each, "text", "") == "pump" for each in found) == 6
    assert "inside more than 6" in next(each.reason for each in found if isinstance(each, FileError))


LARGE = b"heat pump " * 40_000
BOMBS = {
    "members": zipped(dict.fromkeys("abcdefgh", LARGE)),
    "nested": zipped(dict.fromkeys("abcdefgh", zipped({"a": LARGE}, zipfile.ZIP_BZIP2))),
    "compressed": zipped(dict.fromkeys("abcdefgh", gzip.compress(LARGE))),
    "packages": zipped(dict.fromkeys("abcdefgh", docx(f"<w:p><w:t>{LARGE.decode()}</w:t></w:p>"))),
    "tar": tarred(dict.fromkeys("abcdefgh", LARGE), "xz"),
    "skipped": tarred({"a": LARGE, "b": LARGE, ".c": LARGE * 6}, "xz"),
}


@pytest.mark.parametrize("case", BOMBS)
def test_all_levels_share_one_limit_on_size(tmp_path, monkeypatch, case):
    monkeypatch.setattr(allowance, "_LEAST_BYTES", 1 << 20)
    found = read_file(tmp_path / "bomb", BOMBS[case])
    (problem,) = (each for each in found if isinstance(each, FileError))
    assert "more than its limit of 1 MB" in problem.reason
    assert sum(bool(getattr(each, "text", "")) for each in found) == 2


def test_the_number_of_members_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(allowance, "MAX_MEMBERS", 3)
    *documents, problem = read_file(tmp_path / "a.zip", zipped(dict.fromkeys("abcdef", "heat")))
    assert (len(documents), problem.reason) == (3, "holds more than 3 files; the rest is left out")


@pytest.mark.parametrize("case", ["cut in a member", "cut in a header", "damaged header"])
def test_a_damaged_tar_keeps_what_came_before(tmp_path, case):
    content = tarred({"a.txt": b"heat", "b.txt": random.Random(1).randbytes(3000)})
    damaged = {
        "cut in a member": content[:2000],
        "cut in a header": content[:1100],
        "damaged header": content.replace(b"b.txt", b"c.txt"),
    }
    document, problem = read_file(tmp_path / "a.tar", damaged[case])
    assert (document.text, "damaged tar" in problem.reason) == ("heat", True)


def test_a_programs_package_is_no_archive(tmp_path):
    (problem,) = read_file(tmp_path / "a.jar", zipped({"a.txt": "heat"}))
    assert ".jar package" in problem.reason
    assert [each.text for each in read_file(tmp_path / "a.jar", format="zip")] == ["heat"]


def test_a_refresh_follows_an_archive(cli):
    write("docs/a.zip", zipped({"a.txt": "A walrus.", "b.txt": "An otter.", "c.bin": bytes(range(256))}))
    (problem,) = cli.json("index", "docs")[0]["problems"]
    assert (problem["path"][-5:], problem["reason"][:15]) == ("a.zip", "c.bin: a binary")
    write("docs/a.zip", zipped({"b.txt": "An otter.", "d.txt": "A seal."}))
    cli("index", "docs")
    assert [cli.ids(word) for word in ("walrus", "otter", "seal")] == [[], ["a.zip#b.txt"], ["a.zip#d.txt"]]
