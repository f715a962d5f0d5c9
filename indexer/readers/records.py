"""Records with named fields, and JSON Lines."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any

from phrasedex.models.errors import FileError
from phrasedex.models.files.text import read_lines

from ..document import Document
from .base import Reading, SourceFile

_ID_FIELDS = ("_id", "id", "docid", "doc_id", "docno")
_TITLE_FIELDS = ("title",)
_TEXT_FIELDS = ("text", "contents", "content", "body")


def _first(record: Mapping[str, Any], names: Sequence[str]) -> str | None:
    return next((str(record[name]) for name in names if record.get(name) is not None), None)


def record_document(file: SourceFile, record: Mapping[str, Any], line: int) -> Document | FileError:
    record = {name.strip().lower(): value for name, value in record.items()}
    identifier, title, text = (_first(record, names) for names in (_ID_FIELDS, _TITLE_FIELDS, _TEXT_FIELDS))
    if not identifier or identifier.isspace():
        return FileError(file.path, "the record has no `_id` or `id`", line)
    if text is None and title is None:
        return FileError(file.path, "the record has no `text` or `contents`", line)
    return file.document(text or "", title or "", identifier.strip())


def read_json_lines(file: SourceFile) -> Reading:
    for number, line in read_lines(file.path, file.options.encoding):
        if not line or line.isspace():
            continue
        try:
            record = json.loads(line, strict=False)
        except (ValueError, RecursionError) as error:
            yield FileError(
                file.path, f"not valid JSON: {getattr(error, 'msg', 'nested too deeply')}", number
            )
            continue
        if isinstance(record, dict):
            yield record_document(file, record, number)
        else:
            yield FileError(file.path, "expected a JSON object", number)
