"""What a reader is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

from phrasedex.base.compression import COMPRESSED_SUFFIXES
from phrasedex.base.errors import FileError

from ..document import Document
from .allowance import Allowance
from .body import Body

# A reader raises when it can go no further, and yields an error for a record that it can step over.
Reading: TypeAlias = Iterator[Document | FileError]

_MOSTLY_NOT_TEXT = set(
    """.pdf .docx .doc .odt .rtf .xlsx .xls .ods .pptx .ppt .odp .epub .msg .zip .tar .tgz .jpg .jpeg .png .gif .heic
    .tif .tiff .webp .bmp .mp3 .mp4 .mov .mkv .iso""".split()
)


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    id_field: str | None = None
    title_field: str | None = None
    text_fields: tuple[str, ...] = ()
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    ocr: bool = False
    language: str | None = None  # a code; None leaves it to detection
    ignore: bool | None = None  # whether ignore rules apply; None where nobody has said

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> ReadOptions:
        tuples: dict[str, Any] = {
            name: tuple(value) for name, value in saved.items() if isinstance(value, list)
        }
        return cls(**saved | tuples)

    def overridden_by(self, other: ReadOptions) -> ReadOptions:
        """The language "auto" clears an earlier one."""
        given = {name: value for name, value in asdict(other).items() if value}
        if other.ignore is not None:
            given["ignore"] = other.ignore
        if other.language == "auto":
            given["language"] = None
        return replace(self, **given)

    def reads_like(self, other: ReadOptions) -> bool:
        return other == replace(self, include=other.include, exclude=other.exclude, ignore=other.ignore)


@dataclass(frozen=True)
class SourceFile:
    path: Path
    name: str  # the id of its document, or the stem of its documents' ids
    size: int = 0  # if it is left at 0, an unreadable file gives no document for its name
    options: ReadOptions = ReadOptions()
    is_named: bool = False  # given as a source itself, not found in a folder
    kind: str = ""  # the name of its format, once that is known
    depth: int = 0  # how many archives and messages it lies in
    allowance: Allowance | None = None  # what the outermost of those may still unpack

    @property
    def is_compressed(self) -> bool:
        return self.path.suffix.lower() in COMPRESSED_SUFFIXES

    @property
    def suffix(self) -> str:
        """The extension under any compression."""
        return (Path(self.path.stem) if self.is_compressed else self.path).suffix.lower()

    @property
    def text_size(self) -> int:
        """An estimate, for sharing out work."""
        if self.suffix in _MOSTLY_NOT_TEXT:
            return min(self.size // 20, 500_000)
        return self.size * 3 if self.is_compressed else self.size

    def document(self, body: str | Body, title: str = "", id: str | None = None, **details: Any) -> Document:
        """Without an `id` it stands for the whole file, and is found by the file's name. `details` are Document's."""
        if isinstance(body, Body):
            details = {"pages": body.pages, "sections": body.sections, "lines": body.lines} | details
        if id is None:
            details.setdefault("name", self.name)
            id = self.name if self.name.strip() else f"./{self.name}"  # an id may not be blank
        text = body if isinstance(body, str) else body.text
        title = " ".join(_cleaned(title).split())
        details.setdefault("kind", self.kind)
        return Document(id or self.name, _cleaned(text), title, str(self.path), **details)


def _cleaned(text: str) -> str:
    return text.replace("\0", " ") if "\0" in text else text
