"""SRT, WebVTT and ASS subtitles: the words that are spoken, in sections of about a minute named by their time."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from phrasedex.base.errors import FileError

from .base import Reading, SourceFile
from .body import Body, paragraph_of
from .plain import whole_text

_TIME = r"(?:(\d{1,4}):)?(\d\d?):(\d\d?)(?:[.,:]\d{1,3})?"
_TIMING = re.compile(rf"\s*{_TIME}\s*-+>\s*\d+:\d")
_STYLING = re.compile(r"</?(?:[A-Za-z]|\d+:\d)[^<>]*>|\{\\[^{}]*\}")
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)? ([^<>]+)>")
_TITLE = re.compile(r"\AWEBVTT[ \t-]+(.+)|^Title:(?! *(?:Default Aegisub|<?[Uu]ntitled))(.+)", re.MULTILINE)
_ASS_FIELDS = "layer start end style name marginl marginr marginv effect text".split()
_SENTENCE_END = re.compile(r"""[.!?。！？…]["'”’)\]]?$""")
_SECTION_SECONDS = 60  # it then ends with its sentence, or at twice this


class _Line(NamedTuple):
    seconds: int
    number: int
    text: str


def read_subtitles(file: SourceFile) -> Reading:
    source = whole_text(file)
    is_ass = re.search(r"(?m)^(?:\[Script Info\]|Dialogue: *(?:Marked=)?\d+,)", source[:2000])
    rows = source.split("\n")
    lines = list(_dialogue_lines(rows) if is_ass else _cue_lines(rows))
    if not lines and source.strip():
        raise FileError(
            file.path, "no subtitles in it: no words follow a timing; --format text reads it as it is"
        )
    body = Body()
    for section in _sections(lines):
        minutes, seconds = divmod(section[0].seconds, 60)
        body.open_section(f"{minutes // 60}:{minutes % 60:02}:{seconds:02}")
        body.extend([paragraph_of((line.number, line.text) for line in section)])
    if body:
        named = _TITLE.search("\n".join(rows[: min(line.number for line in lines) - 1]))
        yield file.document(body, named[1] or named[2] if named else "")


def _sections(lines: list[_Line]) -> Iterator[list[_Line]]:
    section: list[_Line] = []
    for line in lines:
        if section:
            if line.text == section[-1].text:  # rolling captions show each line twice
                continue
            allowed = _SECTION_SECONDS * (1 if _SENTENCE_END.search(section[-1].text[-2:]) else 2)
            if line.seconds - section[0].seconds >= allowed:
                yield section
                section = []
        section.append(line)
    if section:
        yield section


def _seconds(time: re.Match[str]) -> int:
    return int(time[1] or 0) * 3600 + int(time[2]) * 60 + int(time[3])


def _cue_lines(rows: list[str]) -> Iterator[_Line]:
    seconds, speaker, follows_blank = None, "", True
    for number, (row, following) in enumerate(pairwise([*rows, ""]), 1):
        if timing := _TIMING.match(row):
            seconds = _seconds(timing)
        elif follows_blank and re.match(r"(?:NOTE|STYLE|REGION)\b", row):
            seconds = None
        elif _TIMING.match(following) and (follows_blank or row.strip().isdecimal()):
            pass  # the next cue's number or name
        elif seconds is not None:
            text = html.unescape(re.sub(r"&#\d{8,}", "", _STYLING.sub("", row))).strip()
            if text and (voice := _VOICE.search(row)) and voice[1] != speaker:
                speaker, text = voice[1], f"{voice[1]}: {text}"
            if text:
                yield _Line(seconds, number, " ".join(text.split()))
        follows_blank = not row.strip()


def _dialogue_lines(rows: list[str]) -> list[_Line]:
    fields, lines = _ASS_FIELDS, []
    for number, row in enumerate(rows, 1):
        kind, _, rest = row.partition(":")
        if kind == "Format" and rest.strip().lower().endswith("text"):
            fields = [name.strip().lower() for name in rest.split(",")]
        elif kind == "Dialogue":
            event = dict(zip(fields, rest.split(",", len(fields) - 1), strict=False))
            start, text = re.match(_TIME, event.get("start", "").strip()), event.get("text", "")
            text = re.sub(r"\\p[1-9].*?(?:\\p0|$)", "", text + "}")  # a drawing
            words = re.sub(r"\\[Nnh]", " ", re.sub(r"\{[^{}]*(?:\}|$)|\}$", "", text)).split()
            if start and words:
                lines.append(_Line(_seconds(start), number, " ".join(words)))
    return sorted(lines)  # the file may list them in any order
