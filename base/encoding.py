"""Which encoding is this text in?"""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from .charsets import codec_of, exact_codec
from .errors import FileError, PhrasedexError

__all__ = ["check_encoding", "codec_of", "decode", "tidy", "wide_encoding"]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 1 << 16
# For each double-byte encoding: the codec of its everyday characters, and their range of codes there.
_EVERYDAY = {
    "gb18030": ("gb2312", [(0xA1A1, 0xA3FE), (0xA8A1, 0xA8BA), (0xB0A1, 0xD7F9)]),
    "cp950": ("big5", [(0xA140, 0xA2FE), (0xA440, 0xC67E)]),
    "cp932": ("shift_jis", [(0x8140, 0x8396), (0x889F, 0x9872)]),
}
# One-byte encodings of other scripts, each with that script's most frequent letters.
_ALPHABETS = {"cp1251": "оеаинтсрвл", "koi8_r": "оеаинтсрвл", "cp1253": "αοιετσνηυρπάέί"}


def check_encoding(name: str) -> str:
    if codec := exact_codec(name):
        return codec
    raise PhrasedexError(f"unknown encoding {name!r}; try utf-8, cp1252 or gb18030")


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or the pattern of zero bytes shows it."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    head = head[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 >= 1 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(data: bytes, path: Path, encoding: str | None = None, first_line: int = 1) -> str:
    """Text with `\\n` line ends and no byte-order mark."""
    if data.startswith(codecs.BOM_UTF8):
        encoding = None
    encoding = wide_encoding(data) or encoding
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = first_line + data.count(b"\n", 0, error.start)
        legacy = None if encoding else _decode_legacy(data)
        if legacy is None:
            reason = f"not valid {encoding}" if encoding else "not UTF-8, and its encoding is not evident"
            raise FileError(path, f"{reason}; name the encoding with --encoding", line) from None
        text = legacy
    return tidy(text)


def tidy(text: str) -> str:
    if "\r" in text:
        text = re.sub(r"\r*\n|\r", "\n", text)
    # Files joined with `cat` have a mark at the start of each part; DOS files end with Ctrl-Z.
    return text.removeprefix("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("phrasedex.cp1252", _as_windows_1252)


def _decode_legacy(data: bytes) -> str | None:
    lines = re.findall(rb"(?m)^[^\n\x80-\xff]*[\x80-\xff].*", data)
    sample = b"\n".join(lines)[:_SAMPLE_BYTES]
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if sum(not character.isascii() for character in as_utf8) >= 2 * broken:
        return data.decode("utf-8", "phrasedex.cp1252")  # UTF-8 with stray bytes
    encoding = "cp1252" if _reads_as_western(sample) else _other_script(sample)
    return None if encoding is None else data.decode(encoding, "replace")


def _reads_as_western(sample: bytes) -> bool:
    """Western text has lone accented letters among plain ones, and no symbols inside its words."""
    text = sample.decode("cp1252", "replace")
    special = len(re.findall(r"[^\0-\x7f]", text))
    crowded = re.findall(r"[^\0-\x7f\xa0“”‘’«»…–—•]{3,}|[^\0-\x7f][@\[\\^_`{|}~][^\0-\x7f]", text)
    symbol = "[\ufffd¡-¬®¯±¶¸¹³¼-¿‡ˆ‰‹›˜†ƒ‚Ÿ÷]"
    # Central European code pages and Mac Roman show as symbols or capitals amid lower-case letters.
    misplaced = re.findall(
        f"(?<=[^\\W\\d]){symbol}(?=[^\\W\\d])|(?<=[a-z])[À-ÖØ-ÞŽŠŒ]|[¡-¿][À-þ]\\W*[¡-¿]|\ufffd", text
    )
    return sum(map(len, crowded)) + 3 * len(misplaced) <= special / 5


def _everyday_share(sample: bytes, encoding: str) -> float:
    special = [character for character in sample.decode(encoding, "replace") if not character.isascii()]
    if encoding in _ALPHABETS:
        # Those letters make up about two thirds of running text.
        return min(1.0, sum(letter in _ALPHABETS[encoding] for letter in special) / len(special) / 0.6)
    codec, code_ranges = _EVERYDAY[encoding]
    codes = (int.from_bytes(character.encode(codec, "ignore"), "big") for character in special)
    return sum(any(low <= code <= high for low, high in code_ranges) for code in codes) / len(special)


def _other_script(sample: bytes) -> str | None:
    """The encoding that gives mostly everyday characters, if just one does."""
    if _looks_korean(sample):
        return "cp949"
    shares = {encoding: _everyday_share(sample, encoding) for encoding in (*_EVERYDAY, *_ALPHABETS)}
    pairs = re.findall(rb"[\x81-\xfe].", sample)
    if len(pairs) >= 8 and all(pair[1] > 0x7F for pair in pairs):
        shares["cp950"] = 0  # two in five Big5 characters end in an ASCII byte
    best, second = sorted(shares, key=shares.__getitem__, reverse=True)[:2]
    if shares[best] < 0.9 or shares[best] - shares[second] < 0.05:
        return None
    return best


def _looks_korean(sample: bytes) -> bool:
    """Hangul's codes end at lead byte 0xC8, where everyday Chinese goes on to 0xD7; and it has spaces."""
    characters = re.findall(rb"[\xb0-\xfe][\xa1-\xfe]", sample)
    spaced = len(re.findall(rb"[\xa1-\xfe] [\xb0-\xc8]", sample))
    is_paired = not re.search(rb"[\x80-\xff]", re.sub(rb"[\xa1-\xfe]{2}", b"", sample))
    return (
        is_paired and spaced * 8 > len(characters) and all(character[0] <= 0xC8 for character in characters)
    )
