"""The words inside names that are written without spaces, such as `SecureCookieSession` and `bill2024`."""

from __future__ import annotations

import re
from collections.abc import Sequence

_CASE_CHANGE = re.compile(r"(?<=[a-z\d])(?=[A-Z][a-zA-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_DIGIT_EDGE = re.compile(r"(?<=[^\W\d_]{2})(?=\d)|(?<=\d)(?=[^\W\d_]{2})")


def split_identifier(spelling: str) -> list[str]:
    return _CASE_CHANGE.split(spelling)


def identifiers_among(spellings: Sequence[str]) -> list[int]:
    """The rows of those that split. Most words have no capital after their first letter, which is quick to see."""
    return [row for row, each in enumerate(spellings) if not each[1:].islower() and _CASE_CHANGE.search(each)]


def name_as_words(name: str) -> str:
    """A file's name with spaces where a person would type them. A part that was split is there whole too."""
    parts = re.split(r"[/\\_!\s]+", name)
    splits = [" ".join(_DIGIT_EDGE.split(" ".join(split_identifier(part)))) for part in parts]
    return " ".join([*splits, *(part for part, split in zip(parts, splits, strict=True) if part != split)])
