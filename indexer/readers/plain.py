"""Plain text: one document a file, its text as it is, with a section at each underlined heading."""

from __future__ import annotations

import re
from collections.abc import Iterator

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_head

from ..document import LineMark, Section
from .base import Reading, SourceFile
from .declared import read_declared

# A short first line that stands alone and does not end as a sentence does.
_TITLE = re.compile(
    r"\s*(?:[=*#~-]{3,}[ \t]*\n[ \t]*)?(\S[^\n]{0,119})(?<![.,;:\s])[ \t]*\n(?:[=*#~-]{3,}[ \t]*\n|[ \t]*\n)(?=\s*\S)"
)
_RULE = re.compile(r"\n[ \t]*(([=~*^+#-])\2\2+)[ \t]*(?=\n|\Z)")
_LONGEST_HEADING = 120


def whole_text(file: SourceFile, declaration: re.Pattern[bytes] | None = None) -> str:
    head = read_head(file.path, file.options.encoding)
    controls = len(re.findall(r"[\0-\x08\x0e-\x19\x1c-\x1f]", head))
    if controls > 2 + len(head) / 50:
        raise FileError(file.path, "a binary file, in no format that Phrasedex reads")
    return read_declared(file, declaration)


def read_plain(file: SourceFile) -> Reading:
    text, title, start = whole_text(file), "", 0
    if (heading := _TITLE.match(text)) and heading[1].strip("=*#~-"):
        title, start = heading[1], len(text) - len(text[heading.end() :].lstrip("\n"))
    if text.strip():
        lines = (LineMark(0, 1 + text.count("\n", 0, start)),)
        yield file.document(text[start:], title, lines=lines, sections=tuple(_sections(text[start:])))


def _sections(text: str) -> Iterator[Section]:
    """Each kind of underline is one level below those that came before it."""
    levels: dict[str, int] = {}
    for rule in _RULE.finditer(text):
        start = text.rfind("\n", 0, rule.start()) + 1
        heading = text[start : rule.start()].strip()
        above = text[text.rfind("\n", 0, max(start - 1, 0)) + 1 : start].strip()
        is_set_off = not above or above == rule[1]
        # Wide gaps mark a table's header.
        is_short = len(heading) <= min(_LONGEST_HEADING, 3 * len(rule[1]) + 12) and "   " not in heading
        if is_set_off and is_short and re.search(r"\w", heading) and heading[-1] not in ".,;":
            yield Section(start, levels.setdefault(rule[2] + above[:1], len(levels) + 1), heading)
