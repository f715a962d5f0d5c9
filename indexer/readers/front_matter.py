"""The YAML or TOML that opens a Markdown file. Only its words are wanted, so it is read line by line."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import NamedTuple

from .body import Block
from .metadata import believable_date

_FENCED = re.compile(r"(?s)\s*(---|\+\+\+)[ \t]*\n(.{0,20000}?)\n(?:\1|\.\.\.)[ \t]*(?:\n|\Z)")
_ENTRY = re.compile(r"""([ \t]*)(?:- +)?["']?(\w[\w .-]{0,40}?)["']?[ \t]{0,40}(?::(?!\S)|=)(.*)""")
_DATE_KEYS = ("date", "published", "pubdate", "created", "updated", "modified", "lastmod")
# These steer a site's generator, and no reader sees them.
_SETTINGS = set(
    """layout template permalink slug url draft weight toc comments lang image cssclass cssclasses sidebar_position
    nav_order output format header-includes documentclass geometry fontsize""".split()
)


class FrontMatter(NamedTuple):
    end: int = 0  # its length in the file's text
    title: str = ""
    date: str = ""
    values: tuple[Block, ...] = ()  # the others, such as tags and a summary


def front_matter(text: str) -> FrontMatter:
    fenced = _FENCED.match(text)
    if not fenced:
        return FrontMatter()
    by_key: dict[str, list[Block]] = defaultdict(list)
    key = ""
    for number, line in enumerate(fenced[2].split("\n"), 1 + text.count("\n", 0, fenced.start(2))):
        if entry := _ENTRY.fullmatch(line):
            if not entry[1]:
                key, line = entry[2].lower(), entry[3]
            elif " " not in entry[2] and key != "title":
                line = entry[3]
        elif not line.strip() or line.startswith("#"):
            continue
        elif not key and not line.startswith("["):
            return FrontMatter()  # prose between two rules
        if value := _unquoted(line.strip().removeprefix("- ")):
            by_key[key].append(Block(value, number))
    if not key:
        return FrontMatter()
    title = " ".join(block.text for block in by_key.pop("title", []))
    date = believable_date(*(block.text for key in _DATE_KEYS for block in by_key.get(key, [])))
    values = (block for key, blocks in by_key.items() if key not in _SETTINGS for block in blocks)
    return FrontMatter(fenced.end(), title, date, tuple(values))


def _unquoted(value: str) -> str:
    if re.fullmatch(r"[|>][+-]?|true|false|null", value):
        return ""
    if value.startswith("[") and value.endswith("]"):
        return ", ".join(item.strip(" \"'[]") for item in value.split(","))
    if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'":
        return value[1:-1].replace("''", "'").replace('\\"', '"')
    return value
