"""HTML and XML: the visible text, with a paragraph for each block."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress
from html.parser import HTMLParser

from phrasedex.base.encoding import decode, tidy
from phrasedex.base.textfile import read_bytes

from .base import Reading, SourceFile

_INLINE = set(
    """a abbr b bdi bdo big cite code data dfn em font i ins kbd mark q s samp small span strong sub sup time tt u
    var wbr""".split()
)
_UNSEEN = {"script", "style", "template", "svg"}
_DECLARED = re.compile(rb"""(?i)<(?:meta|\?xml)[^<>]*(?:charset|encoding)\s*=\s*["']?([\w-]+)""")
# Pages say these where they mean the larger encodings, and browsers read them so.
_SUPERSETS = {
    "iso8859-1": "cp1252",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "shift_jis": "cp932",
}


class _TextCollector(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.text: list[str] = []
        self.titles: dict[str, list[str]] = {}  # the first <title> and <h1>
        self._in_title = self._unseen = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _UNSEEN:
            self._unseen = self._unseen or tag
        elif tag in ("title", "h1") and tag not in self.titles and not self._unseen:
            self._in_title, self.titles[tag] = tag, []
        elif tag == "body":
            self._in_title = self._unseen = ""
        self._part(tag)

    def handle_endtag(self, tag: str) -> None:
        self._unseen = "" if tag == self._unseen else self._unseen
        self._in_title = "" if tag == self._in_title else self._in_title
        self._part(tag)

    def _part(self, tag: str) -> None:
        if tag not in _INLINE:
            self.text.append("\n" if tag == "br" else "\n\n")

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            if self._in_title:
                self.titles[self._in_title].append(data)
            if self._in_title != "title":
                self.text.append(re.sub(r"\s+", " ", data))


def html_text(source: str) -> tuple[str, str]:
    """The title and the text."""
    # Each of these would make the parser scan to the end of the page again and again, or give up.
    source = re.sub(r"<!\[CDATA\[|\]\]>", "", source).replace("<![", "<!")
    source = re.sub(r"<(?!!--)(?![^<>]*>)", "&lt;", source)
    collector = _TextCollector()
    collector.feed(source + "-->" * (source.rfind("<!--") > source.rfind("-->")))
    collector.close()
    title = "".join(collector.titles.get("title", [])).strip() or "".join(collector.titles.get("h1", []))
    lines = map(str.strip, "".join(collector.text).split("\n"))
    return title, re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def decode_declared(data: bytes, declared: str | None, file: SourceFile) -> str:
    """Valid UTF-8 outranks a declaration, which is often left behind when a file is saved again."""
    if declared and not file.options.encoding:
        with suppress(LookupError, ValueError):
            name = codecs.lookup(declared).name
            if name.startswith("iso2022") or not (_is_utf8(data) or name.startswith("utf")):
                return tidy(data.decode(_SUPERSETS.get(name, name)))
    return decode(data, file.path, file.options.encoding)


def read_html(file: SourceFile) -> Reading:
    data = read_bytes(file.path)
    declared = _DECLARED.search(data[:4096])
    title, text = html_text(decode_declared(data, declared[1].decode() if declared else None, file))
    if title or text:
        yield file.document(text, title)
