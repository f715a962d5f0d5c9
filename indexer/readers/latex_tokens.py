"""LaTeX source as tokens, each of which knows its line and, if it opens a group, the token that closes it."""

from __future__ import annotations

import re
from typing import NamedTuple

_TOKEN = re.compile(
    r"""(?sx) (?P<comment> %[^\n]* )
    | \\begin\{(?P<literal>[vV]erbatim\*?|lstlisting|minted|alltt|comment|tikzpicture|filecontents\*?)\}
      (?:\[[^\]\n]*\])? (?:\{\w+\})? (?P<verbatim>.*?) (?:\\end\{(?P=literal)\}|\Z)
    | \\(?:verb\*?|lstinline)(?P<fence>[^\w\s{\[]) (?P<code>[^\n]{0,300}?) (?P=fence)
    | \\(?:url|path|nolinkurl)\{(?P<address>[^{}\n]*)\} | (?P<link> \\href\{[^{}\n]*\} )
    | \\(?P<command> [A-Za-z@]+ | [^\n] ) (?:(?<=[A-Za-z])\*?[ \t]*)?
    | (?P<gap> \n(?:[ \t]*\n)+ ) | (?P<newline> \n )
    | (?P<mark> [{}\[\]$&^_] ) | (?P<text> [^\\%{}\[\]$&^_\n]+ )"""
)
_UNPRINTED = ("comment", "tikzpicture", "filecontents", "filecontents*")


class Token(NamedTuple):
    kind: str  # verbatim, code, command, gap (between paragraphs), newline, mark or text
    text: str
    line: int
    is_spaced: bool  # a command has taken the spaces after it

    def is_command(self, name: str) -> bool:
        return self.kind == "command" and self.text == name


class Tokens:
    def __init__(self, source: str) -> None:
        self.all: list[Token] = []
        self._closers: dict[int, int] = {}
        opened: list[int] = []
        line, counted = 1, 0
        for found in _TOKEN.finditer(source):
            line, counted = line + source.count("\n", counted, found.start()), found.start()
            kind = found.lastgroup or ""
            if kind in ("comment", "link") or found["literal"] in _UNPRINTED:
                continue
            if kind == "mark":
                self._pair(found[0], opened)
            self.all.append(
                Token("code" if kind == "address" else kind, found[kind], line, found[0].endswith(" "))
            )

    def _pair(self, mark: str, opened: list[int]) -> None:
        if mark in "{[":
            opened.append(len(self.all))
        elif mark == "]" and opened and self.all[opened[-1]].text == "[":
            self._closers[opened.pop()] = len(self.all)
        elif mark == "}":
            while opened and self.all[opened[-1]].text == "[":  # brackets need not balance
                opened.pop()
            if opened:
                self._closers[opened.pop()] = len(self.all)

    def after_options(self, at: int) -> int:
        while at in self._closers and self.all[at].text == "[":
            at = self._closers[at] + 1
        return at

    def argument(self, at: int) -> tuple[range, int]:
        """What is inside the braces that follow any options, and the place after them."""
        start = at = self.after_options(at)
        while (
            start < min(at + 3, len(self.all))
            and self.all[start].kind != "gap"
            and self.all[start].text.isspace()
        ):
            start += 1
        if start in self._closers and self.all[start].text == "{":
            return range(start + 1, self._closers[start]), self._closers[start] + 1
        return range(0), at

    def source(self, places: range) -> str:
        """Of a short argument, such as a name."""
        return "".join(self.all[place].text for place in places[:20])
