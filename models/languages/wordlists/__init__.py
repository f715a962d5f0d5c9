"""Closed word classes, kept as text files: words are separated by white space and `#` starts a comment."""

from functools import cache
from pathlib import Path


@cache
def wordlist(name: str) -> frozenset[str]:
    lines = (Path(__file__).parent / f"{name}.txt").read_text("utf-8").splitlines()
    return frozenset(word for line in lines for word in line.partition("#")[0].split())
