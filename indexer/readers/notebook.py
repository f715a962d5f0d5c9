"""Jupyter notebooks: a section for each cell, under the headings of the Markdown cells."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_text

from .base import Reading, SourceFile
from .body import Block, Body
from .html import fragment_blocks
from .markdown import markdown_blocks

_CELL_LEVEL = 7  # below any heading
_COLOUR_CODE = re.compile(r"\x1b\[[\d;?]*[A-Za-z]")
_ENCODED_DATA = re.compile(r"[A-Za-z\d+/]{200,}={0,2}")
# What stands in for a picture or a widget, such as `<Figure size 640x480 with 1 Axes>`.
_OBJECT_NAME = re.compile(r"\[?<[^\n]*(?: at 0x[\da-fA-F]+| object| Axes)>\]?|<Axes[^\n]*>")


def read_notebook(file: SourceFile) -> Reading:
    try:
        notebook = json.loads(read_text(file.path, file.options.encoding), strict=False, parse_int=float)
    except json.JSONDecodeError as error:
        raise FileError(file.path, f"a notebook that is not valid JSON: {error.msg}", error.lineno) from None
    sheets = _members(notebook, "worksheets") or [notebook]  # format 3 had those
    if not any(isinstance(sheet, dict) and "cells" in sheet for sheet in sheets):
        raise FileError(file.path, "not a Jupyter notebook: it has no cells")
    metadata = notebook.get("metadata")
    title, body = _joined(metadata.get("title")) if isinstance(metadata, dict) else "", Body()
    for number, cell in enumerate((cell for sheet in sheets for cell in _members(sheet, "cells")), 1):
        blocks = [block for block in _cell_blocks(cell) if block.text.strip()]
        title = title or next((block.text for block in blocks if block.level), "")
        if blocks and not blocks[0].level:
            body.open_section(f"Cell {number}", _CELL_LEVEL)
        # Lines within a cell are not the file's. Jupyter's anchors keep a heading's case and punctuation.
        body.extend(
            Block(block.text, None, block.level, block.text.replace(" ", "-") if block.level else "")
            for block in blocks
        )
    if title or body:
        yield file.document(body, title)


def _members(holder: Any, key: str) -> list[dict[str, Any]]:
    members = holder.get(key) if isinstance(holder, dict) else None
    return [each for each in members if isinstance(each, dict)] if isinstance(members, list) else []


def _joined(value: Any) -> str:
    """Text is stored whole, or as a list of lines."""
    pieces = value if isinstance(value, list) else [value]
    return "".join(piece for piece in pieces if isinstance(piece, str))


def _cell_blocks(cell: dict[str, Any]) -> Iterator[Block]:
    source = _joined(cell.get("source") or cell.get("input"))
    if cell.get("cell_type") == "markdown":
        yield from markdown_blocks(source)
    elif cell.get("cell_type") == "heading":
        level = cell.get("level", 1)
        yield Block(source, level=int(level) if level in range(1, _CELL_LEVEL) else 1)
    else:
        yield Block(_ENCODED_DATA.sub("", source).rstrip())
    for output in _members(cell, "outputs"):
        shown = _COLOUR_CODE.sub("", _ENCODED_DATA.sub("", _output_text(output)))
        # A progress bar writes over its line again and again.
        yield Block("\n".join(line.rstrip().rpartition("\r")[2] for line in shown.split("\n")).strip("\n"))


def _output_text(output: dict[str, Any]) -> str:
    if "ename" in output:
        return f"{_joined(output['ename'])}: {_joined(output.get('evalue'))}"
    forms = output["data"] if isinstance(output.get("data"), dict) else {}
    plain = _joined(forms.get("text/plain") or output.get("text"))
    if plain and not _OBJECT_NAME.fullmatch(plain.strip()):
        return plain
    page, markdown = _joined(forms.get("text/html")), _joined(forms.get("text/markdown"))
    return "\n\n".join(block.text for block in (fragment_blocks(page) if page else markdown_blocks(markdown)))
