"""Plain text and Markdown: one document a file."""

from __future__ import annotations

import re

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_head, read_text

from .base import Reading, SourceFile

# A short first line that stands alone and does not end as a sentence does.
_HEADING = re.compile(r"\s*(\S[^\n]{0,119})(?<![.,;:\s])[ \t]*\n(?:[=-]{3,}[ \t]*\n|[ \t]*\n)(?=\s*\S)")
_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.{0,10000}?)\n---[ \t]*(?:\n|$)", re.DOTALL)
_MARKDOWN_TITLE = re.compile(r"\s*(?:#{1,6}[ \t]+([^\n]*)|(\S[^\n]*)\n=+[ \t]*)(?:\n|$)")
_MARKUP = (
    (re.compile(r"!?\[([^\[\]\n]*)\]\([^()\n]*\)"), r"\1"),  # links and images
    (re.compile(r"(?m)^#{1,6}[ \t]+(.*)"), r"\n\1\n"),
    (re.compile(r"(?m)^(?:```|~~~).*"), ""),
    (re.compile(r"(?<![\w*])\*{1,3}(?=[^\s*])([^*\n]*)(?<=\S)\*{1,3}(?![\w*])"), r"\1"),
    (re.compile(r"(?<!\w)_{1,2}(?=[^\s_])([^_\n]*)(?<=\S)_{1,2}(?!\w)"), r"\1"),
    (re.compile(r"`([^`\n]+)`"), r"\1"),
)


def whole_text(file: SourceFile) -> str:
    head = read_head(file.path, file.options.encoding)
    controls = len(re.findall(r"[\0-\x08\x0e-\x19\x1c-\x1f]", head))
    if controls > 2 + len(head) / 50:
        raise FileError(file.path, "a binary file, in no format that Phrasedex reads")
    return read_text(file.path, file.options.encoding)


def read_plain(file: SourceFile) -> Reading:
    text = whole_text(file)
    if heading := _HEADING.match(text):
        yield file.document(text[heading.end() :].lstrip("\n"), heading[1])
    elif text.strip():
        yield file.document(text)


def _without_markup(text: str) -> str:
    for pattern, replacement in _MARKUP:
        text = pattern.sub(replacement, text)
    return text.strip("\n")


def read_markdown(file: SourceFile) -> Reading:
    text, title, metadata = whole_text(file), "", ""
    if not text.strip():
        return
    if front := _FRONT_MATTER.match(text):
        text, metadata = text[front.end() :], front[1]
        if named := re.search(r"(?mi)^title:(.*)", metadata):
            title, metadata = named[1].strip().strip("\"'"), metadata.replace(named[0], "", 1)
    if not title and (heading := _MARKDOWN_TITLE.match(text)):
        text, title = text[heading.end() :], (heading[1] or heading[2] or "").removesuffix(" #")
    yield file.document(f"{_without_markup(text)}\n\n{metadata}".strip(), _without_markup(title))
