"""reStructuredText, with Sphinx's directives and roles, read line by line so that any extension's text is kept."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from .base import Reading, SourceFile
from .body import Block, paragraph_of, titled_body
from .metadata import believable_date
from .plain import whole_text

_ADORNMENT = re.compile(r"([!-/:-@\[-`{-~])\1+")
_TABLE_RULE = re.compile(r"\+[-=+]+\+|=+(?: +=+)+|-{2,}(?: +-+)+")
_DIRECTIVE = re.compile(r"\.\. +(?:\|([^|]+)\| +)?([\w:+.-]+?) ?::(?: +(.*))?")
_FOOTNOTE = re.compile(r"\.\. +\[[^\[\]\s]+\](.*)")
_FIELD = re.compile(r":([\w][\w .*-]*):(?: +(.*))?")
_BULLET = re.compile(r"(?:[-*+•]|#\.|\d{1,3}[.)]) +")
_LITERAL = set("code code-block sourcecode math doctest testcode testoutput ipython console".split())
_UNSEEN = set(
    """raw toctree include literalinclude index meta highlight contents sectnum role default-role currentmodule module
    testsetup testcleanup tabularcolumns header footer graphviz digraph unicode replace""".split()
)
_NO_WORDS_IN_ARGUMENT = _LITERAL | {"image", "figure", "container", "only", "rst-class", "cssclass"}
_WORDED_OPTIONS = ("alt", "caption", "header", "synopsis")
_INLINE = re.compile(
    r"""(?x) ``(?P<literal>[^`]+(?:`[^`]+){0,4}?)``
    | (?<![\w`]) (?::[\w:+.-]{1,40}:)? `(?P<phrase>[^`]+)` (?:__?|:[\w:+.-]{1,40}:)?
    | (?<![\w*\\]) (?P<stars>\*\*?) (?P<stressed>[^\s*](?:[^*]*[^\s*])?) (?P=stars) (?![\w*])
    | \ ?\[(?:\d+|\#[\w-]*|\*)\]_ | (?<![\w|]) \|(?P<substitute>[^\s|](?:[^|\n]*[^\s|])?)\|_{0,2}
    | (?<![\w.-]) (?P<reference>[^\W_]+(?:[.-][^\W_]+)*|\[\w+\])_(?![\w(]) | \\(?:\ |(?P<escaped>\S))"""
)
_REPLACEMENT = re.compile(r"(?m)^\.\. +\|([^|\n]+)\| +replace:: +(.{1,200})")
_DATE = re.compile(r"(?mi)^:date: +(.*)")


def read_rst(file: SourceFile) -> Reading:
    source = whole_text(file)
    title, body = titled_body(_Reader(source).blocks())
    if title or body:
        yield file.document(body, title, date=believable_date(*_DATE.findall(source[:2000])))


def _indent(row: str) -> int:
    return len(row) - len(row.lstrip())


def _anchor(heading: str) -> str:
    """As Docutils makes them."""
    plain = unicodedata.normalize("NFKD", heading.lower()).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z\d]+", "-", plain).lstrip("-0123456789").rstrip("-")


class _Reader:
    def __init__(self, source: str) -> None:
        self._rows = [*(row.rstrip() for row in source.expandtabs().split("\n")), "", "", ""]
        self._at = 0
        self._levels: dict[str, int] = {}  # by adornment, in the order of their first use
        self._replacements = dict(_REPLACEMENT.findall(source))

    def blocks(self) -> Iterator[Block]:
        while self._at < len(self._rows):
            row = self._rows[self._at].lstrip()
            if not row:
                self._at += 1
            elif row == ".." or row.startswith((".. ", "__ ")):
                yield from self._explicit_markup(row)
            elif heading := self._heading():
                yield heading
            elif _TABLE_RULE.fullmatch(row) or (_ADORNMENT.fullmatch(row) and row != "::"):
                self._at += 1
            elif row.startswith(">>>"):
                yield paragraph_of(self._rows_to_a_blank())
            else:
                yield from self._paragraph()

    def _heading(self) -> Block | None:
        has_overline = bool(_ADORNMENT.fullmatch(self._rows[self._at]))
        at = self._at + has_overline
        words, underline = self._rows[at].strip(), self._rows[at + 1]
        if not words or not _ADORNMENT.fullmatch(underline) or len(underline) < min(len(words), 3):
            return None
        self._at = at + 2
        level = self._levels.setdefault(underline[0] * (1 + has_overline), len(self._levels) + 1)
        words = self._plain(words)
        return Block(words, at + 1, level, _anchor(words))

    def _rows_to_a_blank(self) -> Iterator[tuple[int, str]]:
        while row := self._rows[self._at].strip():
            self._at += 1
            yield self._at, row

    def _indented_rows(self, indent: int) -> list[tuple[int, str]]:
        rows = []
        while self._at < len(self._rows) and (not (row := self._rows[self._at]) or _indent(row) > indent):
            self._at += 1
            rows.append((self._at, row))
        return rows

    def _paragraph(self) -> Iterator[Block]:
        items: list[list[tuple[int, str]]] = [[]]
        indent, is_list, row = 0, False, ""
        for number, row in self._rows_to_a_blank():
            indent = _indent(self._rows[number - 1])
            if (bullet := _BULLET.match(row)) and (is_list or not items[-1]):
                is_list, indent, row = True, indent + bullet.end(), row[bullet.end() :]
                row = row.removeprefix("- ")  # a cell of a list table
                items.append([])
            elif field := _FIELD.fullmatch(row):
                row = f"{field[1]}: {field[2]}" if field[2] else ""
                items.append([])
            elif _TABLE_RULE.fullmatch(row):
                items.append([])
                continue
            elif row.startswith(("| ", "|\t")) or (row.startswith("|") and row.endswith(" |")) or row == "|":
                row = re.sub(r"(?<!\S)\||\|(?!\S)", " ", row).strip()
            items[-1].append((number, re.sub(r"(?:^| )::$|(?<=:):$", "", row)))
        for item in filter(None, items):
            plain = self._plain("\n".join(text for _, text in item)).split("\n")
            yield paragraph_of(zip((number for number, _ in item), plain, strict=True))
        if row.endswith("::"):
            yield paragraph_of(self._indented_rows(indent))

    def _explicit_markup(self, row: str) -> Iterator[Block]:
        """A directive, a footnote, a link's target or a comment."""
        indent = _indent(self._rows[self._at])
        directive = _DIRECTIVE.fullmatch(row)
        if footnote := _FOOTNOTE.fullmatch(row):
            self._reread_as(footnote[1], indent)
        elif not directive or directive[1] or directive[2].lower() in _UNSEEN:
            self._at += 1
            if row != ".." or self._rows[self._at]:  # an empty comment only parts two blocks
                self._indented_rows(indent)
        else:
            yield from self._directive(directive[2].lower(), directive[3] or "", indent)

    def _directive(self, name: str, argument: str, indent: int) -> Iterator[Block]:
        following = self._rows[self._at + 1].strip()
        has_words = name not in _NO_WORDS_IN_ARGUMENT or name == "math"
        if argument and has_words and name not in _LITERAL and not _FIELD.fullmatch(following):
            self._reread_as(argument, indent)  # as in `.. note:: A sentence`, which may go on below
            return
        self._at += 1
        yield Block(self._plain(argument) if has_words else "", self._at)
        while (option := _FIELD.fullmatch(self._rows[self._at].strip())) and _indent(
            self._rows[self._at]
        ) > indent:
            self._at += 1
            yield Block(self._plain(option[2] or "") if option[1] in _WORDED_OPTIONS else "", self._at)
        if name in _LITERAL:
            yield paragraph_of(self._indented_rows(indent))

    def _reread_as(self, text: str, indent: int) -> None:
        self._rows[self._at] = " " * (indent + 1) + text.lstrip(". ")

    def _plain(self, text: str) -> str:
        """Without inline markup, and with as many lines as before."""
        return _INLINE.sub(self._shown, text) if re.search(r"[`*|_\\]", text) else text

    def _shown(self, markup: re.Match[str]) -> str:
        if name := markup["substitute"]:
            replacement: str = self._replacements.get(name) or name
            return _INLINE.sub(lambda inner: inner["substitute"] or self._shown(inner), replacement)
        if phrase := markup["phrase"]:
            label, _, target = phrase.rpartition("<")
            if target.endswith(">") and label.strip():
                return label.rstrip(" ") + "\n" * target.count("\n")
            return phrase.lstrip("~!")
        return markup["literal"] or markup["stressed"] or markup["reference"] or markup["escaped"] or ""
