"""JSON values one after another: one a line, several on a line, or each indented over many."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE

from .delimited import Lines

_DECODER = json.JSONDecoder(strict=False)
_BETWEEN_VALUES = re.compile(r"[\s,\x1e]*")  # RFC 7464 starts each with a record separator
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?')


class JsonValue(NamedTuple):
    line: int
    value: Any


def _values(path: Path, source: str, line: int) -> Iterator[JsonValue | FileError]:
    """Those of a text that starts on this line, up to the first fault."""
    counted = end = 0
    while (gap := _BETWEEN_VALUES.match(source, end)) and (start := gap.end()) < len(source):
        try:
            value, end = _DECODER.raw_decode(source, start)
        except RecursionError:
            yield FileError(path, "not valid JSON: nested too deeply", line)
            return
        except ValueError as error:
            line += source.count("\n", counted, getattr(error, "pos", start))
            yield FileError(path, f"not valid JSON: {getattr(error, 'msg', 'a number is too long')}", line)
            return
        line, counted = line + source.count("\n", counted, start), start
        yield JsonValue(line, value)


def _track_brackets(line: str, opened: list[str]) -> None:
    for bracket in re.findall(r"[][{}]", _STRING.sub("", line)):
        if bracket in "[{":
            opened.append(bracket)
        elif opened:
            opened.pop()


def _starts_anew(line: str, previous: str, innermost: str) -> bool:
    """An object at the margin, where none can go on. So a record that was cut short costs no other."""
    return line.startswith("{") and not previous.rstrip().endswith(("[", ",") if innermost == "[" else ":")


def json_values(path: Path, lines: Lines) -> Iterator[JsonValue | FileError]:
    pending: list[str] = []  # the lines of an open value
    opened: list[str] = []  # its brackets
    first_line = size = 0
    for number, line in lines:
        if pending and _starts_anew(line, pending[-1], opened[-1]):
            yield from _values(path, "\n".join(pending), first_line)
            pending = []
        if not pending:
            try:
                value = _DECODER.decode(line)
            except (ValueError, RecursionError):
                first_line, opened, size = number, [], 0
            else:
                yield JsonValue(number, value)
                continue
        pending.append(line)
        _track_brackets(line, opened)
        if (size := size + len(line) + 1) > MAX_PIECE_BYTES:
            raise FileError(path, f"the record is {TOO_LARGE}", first_line)
        if not opened:
            yield from _values(path, "\n".join(pending), first_line)
            pending = []
    yield from _values(path, "\n".join(pending), first_line)


def json_values_of(path: Path, source: str) -> Iterator[JsonValue | FileError]:
    """Those of a whole text, which is most often one value."""
    try:
        return iter([JsonValue(1, _DECODER.decode(source))])
    except (ValueError, RecursionError) as error:
        if getattr(error, "msg", "") == "Extra data":
            return json_values(path, enumerate(source.split("\n"), 1))
        return _values(path, source, 1)
