"""Bytes to text, in the encoding that they mark, the user names, or their content shows."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from .byte_patterns import shifted_encoding, wide_encoding
from .charsets import codec_of, exact_codec
from .codepages import WESTERN, guess_code_page, sample_of
from .errors import FileError, PhrasedexError

__all__ = ["BlockDecoder", "check_encoding", "codec_of", "decode", "tidy", "wide_encoding"]

_STRAY_BYTES = "phrasedex.cp1252"  # an error handler: what is not UTF-8 is read as Western


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(WESTERN, "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_western)


def check_encoding(name: str) -> str:
    if codec := exact_codec(name):
        return codec
    raise PhrasedexError(f"unknown encoding {name!r}; try utf-8, cp1252 or gb18030")


class BlockDecoder:
    """Decodes a file's runs of whole lines, in order and all in one encoding.

    Unless it is named, the encoding is UTF-8 until a block shows otherwise. It is then settled once, from the bytes
    that `evidence` gives, so that a block with one telling word need not decide alone.
    """

    def __init__(self, path: Path, encoding: str | None, evidence: Callable[[], Iterable[bytes]]) -> None:
        self._path, self._encoding, self._evidence = path, encoding, evidence
        self._decoder = codecs.getincrementaldecoder(encoding)() if encoding else None

    def decode(self, block: bytes, first_line: int) -> str:
        if self._decoder is None and (shifted := shifted_encoding(block)):
            self._decoder = codecs.getincrementaldecoder(shifted)("replace")
        try:
            return tidy(self._decoder.decode(block, final=True) if self._decoder else block.decode())
        except UnicodeError as error:
            line = first_line + block.count(b"\n", 0, getattr(error, "start", 0))
        self._decoder = None if self._decoder else _detected(sample_of(self._evidence()))
        if self._decoder is None:
            reason = (
                f"not valid {self._encoding}"
                if self._encoding
                else "not UTF-8, and its encoding is not evident"
            )
            raise FileError(self._path, f"{reason}; name the encoding with --encoding", line)
        return tidy(self._decoder.decode(block, final=True))


def _is_utf8_with_strays(sample: bytes) -> bool:
    """Double-byte text is valid UTF-8 here and there by chance, but then within words that are broken too."""
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    sound = sum(not character.isascii() for character in text) - broken
    is_jumbled = re.search(r"[^\0-\x7f\ufffd]\ufffd|\ufffd[^\0-\x7f\ufffd]", text)
    return sound >= broken * (5 if is_jumbled else 1)


def _detected(sample: bytes) -> codecs.IncrementalDecoder | None:
    if _is_utf8_with_strays(sample):
        return codecs.getincrementaldecoder("utf-8")(_STRAY_BYTES)
    codec = guess_code_page(sample)
    return codecs.getincrementaldecoder(codec)("replace") if codec else None


def decode(data: bytes, path: Path, encoding: str | None = None, first_line: int = 1) -> str:
    """Text with `\\n` line ends and no byte-order mark."""
    if data.startswith(codecs.BOM_UTF8):
        return tidy(data.decode("utf-8", _STRAY_BYTES))
    return BlockDecoder(path, wide_encoding(data) or encoding, lambda: [data]).decode(data, first_line)


def tidy(text: str) -> str:
    if "\r" in text:
        if "\r\r\n" in text:  # line ends that were converted twice
            text = re.sub(r"(?<!\r)\r+\n", "\n", text)
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files joined with `cat` have a mark at the start of each part; DOS files end with Ctrl-Z.
    return text.removeprefix("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
