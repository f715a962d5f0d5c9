"""Texts in every encoding are read rightly or refused. The sample sentences are model-written."""

import gzip
import io
import random
import re
import tarfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from corpora import write

from phrasedex.base import textfile
from phrasedex.base.encoding import codec_of, decode, tidy, wide_encoding
from phrasedex.base.errors import FileError

RUSSIAN = "Поисковая система находит нужные документы по запросу.\n"
JAPANESE = "情報検索システムは、利用者のために文書を探します。\n"
KOREAN = "정보 검색 시스템은 한국(韓國)의 문서를 찾습니다.\n"
CHINESE = "信息检索系统可以帮助用户找到文档。\n"
POLISH = "Wyszukiwarka znajduje właściwe dokumenty, choć użytkownik często się myli.\n"
THAI = "ระบบค้นหาช่วยให้ผู้ใช้พบเอกสารที่ต้องการได้อย่างรวดเร็ว\n"
TEXTS = [
    *((RUSSIAN, codec) for codec in ("cp1251", "koi8-r", "cp866", "iso8859-5")),
    *((JAPANESE, codec) for codec in ("cp932", "euc_jp", "iso2022_jp")),
    *((KOREAN, codec) for codec in ("euc_kr", "iso2022_kr")),
    *((POLISH, codec) for codec in ("cp1250", "iso8859-2")),
    *(
        (text, codec)
        for text in (RUSSIAN, JAPANESE, KOREAN, CHINESE, THAI, "plain words\n")
        for codec in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
    ),
    (THAI, "cp874"),
    ("Η μηχανή αναζήτησης βρίσκει τα σωστά έγγραφα.\n", "cp1253"),
    ("מנוע החיפוש מוצא את המסמכים הנכונים.\n", "cp1255"),
    ("يجد محرك البحث الوثائق المطلوبة بسرعة.\n", "cp1256"),
    ("Arama motoru kullanıcının istediği belgeleri hızlıca bulmaya çalışır.\n", "cp1254"),
    (RUSSIAN.upper(), "cp1251"),
    (RUSSIAN.upper(), "koi8-r"),
    ("Contact: Северный Кузбасс\n", "cp1251"),
    *((text, "cp1252") for text in ("é\n", "naïve résumé\n", "20 °C, £5\n", "José, Søren, Åsa, Zoë\n")),
]


@pytest.mark.parametrize(("text", "codec"), TEXTS)
def test_a_text_that_declares_nothing(tmp_path, text, codec):
    path = write(tmp_path / "text", text.encode(codec))
    assert textfile.read_text(path) == text
    assert list(textfile.read_lines(path)) == [(1, text.strip("\n"))]
    assert not re.search(r"[\0-\x08\x0e-\x1f]", textfile.read_head(path)), "it would be called binary"


def test_a_short_text_that_fits_two_code_pages_is_refused():
    data = "ДОМ 5, КВ 7".encode("koi8-r")
    with pytest.raises(FileError, match=r"line 2: .*--encoding"):
        decode(b"name\n" + data, Path("text"))


def test_other_bytes_are_not_taken_for_utf16():
    rng = random.Random(1)
    samples = [rng.randbytes(rng.randint(64, 400)) for _ in range(300)]
    samples += [
        b"one\0two words\0and more of them",
        RUSSIAN.encode("cp1251") + b"\x1a",
        CHINESE.encode() + b"\0",
    ]
    assert set(map(wide_encoding, samples)) == {None}


def test_one_broken_character_does_not_hide_a_double_byte_code_page():
    data = (JAPANESE * 20).encode("euc_jp")
    assert decode(data + b"\xa4\n" + data, Path("text")).count(JAPANESE) == 40


def test_korean_that_is_half_valid_as_utf8_is_not_read_so():
    text = "례귀며 사섦"
    with suppress(FileError):
        assert decode(text.encode("cp949"), Path("text")) == text


def test_a_stray_byte_in_utf8_is_western():
    assert decode("Köln, Zürich, ".encode() + b"caf\xe9", Path("text")) == "Köln, Zürich, café"


@pytest.mark.parametrize("is_piped", [False, True])
@pytest.mark.parametrize(
    ("word", "text", "codec"),
    [("я", RUSSIAN, "cp1251"), ("é", POLISH, "cp1250"), ("한", KOREAN, "iso2022_kr")],
)
def test_a_file_read_in_blocks_has_one_encoding(tmp_path, monkeypatch, word, text, codec, is_piped):
    monkeypatch.setattr(textfile, "_BLOCK_BYTES", 64)
    filler = "plain words\n" * 20
    whole = filler + f"{word}\n" + filler + text * 3 + filler + text[:3] + "\n"
    path = write(tmp_path / "text", gzip.compress(whole.encode(codec)))
    if is_piped:
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    assert "".join(block for _, block in textfile.read_blocks(Path("-") if is_piped else path)) == whole


def test_line_ends_against_the_naive_rule():
    rng = random.Random(2)
    for _ in range(500):
        text = "".join(rng.choices("a\r\r\n", k=12))
        assert tidy(text) == re.sub(r"\r*\n|\r", "\n", text)
    assert tidy("\r" * 3_000_000 + "a\r\r\n") == "\n" * 3_000_000 + "a\n"  # hours, by the naive rule


def test_chardets_own_texts(data):
    outcomes = Counter()
    with tarfile.open(data / "formats" / "encodings.tar.gz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            content = archive.extractfile(member).read()
            codec = codec_of(re.sub(r"-[a-z]{5,}$", "", Path(member.name).parent.name))
            try:
                words = re.findall(r"\w+", decode(content, Path(member.name)))
            except FileError:
                outcomes["refused"] += 1
            else:
                outcomes["right" if words == re.findall(r"\w+", content.decode(codec)) else "garbled"] += 1
    assert outcomes["right"] >= 0.97 * 205
    assert outcomes["garbled"] < 0.01 * 205
