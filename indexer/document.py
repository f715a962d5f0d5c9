"""The record that goes into an index and comes back out of it."""

from __future__ import annotations

from dataclasses import dataclass
from hashlib import blake2b

from phrasedex.base.errors import PhrasedexError


@dataclass(frozen=True)
class Document:
    """`path` is the file that the document came from, and `pages` the offset in `text` of each page."""

    id: str
    text: str
    title: str = ""
    path: str = ""
    pages: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for name in ("id", "text", "title", "path"):
            if not isinstance(value := getattr(self, name), str):
                raise PhrasedexError(
                    f"document {self.id!r}: its {name} must be text, not {type(value).__name__}"
                )
        if not self.id.strip():
            raise PhrasedexError("a document's id must not be empty")


def encode(text: str) -> bytes:
    """File names and JSON escapes can hold lone surrogates, which plain UTF-8 refuses."""
    return text.encode("utf-8", "surrogatepass")


def decode(data: bytes | memoryview) -> str:
    return str(data, "utf-8", "surrogatepass")


def digest(document: Document) -> int:
    """Equal digests mean that a document need not be indexed again."""
    state = blake2b(encode(repr((document.id, document.title, document.path, document.pages))), digest_size=8)
    state.update(encode(document.text))
    return int.from_bytes(state.digest(), "little")
