"""Closed word classes, kept as text files: words are separated by white space and `#` starts a comment."""

from functools import cache
from pathlib import Path


def _path(name: str) -> Path:
    return Path(__file__).parent / f"{name}.txt"


def has_wordlist(name: str) -> bool:
    return _path(name).is_file()


@cache
def wordlist(name: str) -> frozenset[str]:
    lines = _path(name).read_text("utf-8").splitlines()
    return frozenset(word for line in lines for word in line.partition("#")[0].split())
