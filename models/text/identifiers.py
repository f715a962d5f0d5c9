"""The words inside names that are written without spaces, such as `SecureCookieSession` and `bill2024`."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

_CASE_CHANGE = re.compile(r"(?<=[a-z\d])(?=[A-Z][a-zA-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_DIGIT_EDGE = re.compile(r"(?<=[^\W\d_]{2})(?=\d)|(?<=\d)(?=[^\W\d_]{2})")


def split_identifier(spelling: str) -> list[str]:
    return _CASE_CHANGE.split(spelling)


def identifiers_among(spellings: Sequence[str]) -> list[int]:
    """The rows of those that split. Few words have a capital after their first letter, so only they are looked at."""
    data = np.frombuffer("\n".join(["", *spellings]).encode("utf-8", "surrogatepass"), np.uint8)
    is_break = data == ord("\n")
    capitals = ((data[1:] - np.uint8(ord("A")) < 26) & ~is_break[:-1]).nonzero()[0]
    rows = dict.fromkeys((is_break.nonzero()[0].searchsorted(capitals, "right") - 1).tolist())
    return [row for row in rows if _CASE_CHANGE.search(spellings[row])]


def name_as_words(name: str) -> str:
    """A file's name with spaces where a person would type them. A part that was split is there whole too."""
    parts = re.split(r"[/\\_!\s]+", name)
    splits = [" ".join(_DIGIT_EDGE.split(" ".join(split_identifier(part)))) for part in parts]
    return " ".join([*splits, *(part for part, split in zip(parts, splits, strict=True) if part != split)])
