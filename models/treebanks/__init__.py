"""Labelled sentences from the formats that treebanks come in, recognised by content."""

from __future__ import annotations

import re
from pathlib import Path

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_head

from .columns import read_columns
from .conllu import read_conllu
from .maximal import read_bracketed, read_sinica
from .penn import read_penn
from .sentence import Sentence
from .tagged import read_tagged

__all__ = ["Sentence", "read_sentences"]


def read_sentences(path: Path, encoding: str | None = None) -> list[Sentence]:
    head = read_head(path, encoding).lstrip()
    lines = [line for line in head.split("\n")[:20] if line.strip()]
    if re.match(r"\(\s*(\(|[A-Z]+\s*\()", head):
        reader = read_penn
    elif re.match(r"#\d\S*\s+\S+\(", head):
        reader = read_sinica
    elif any(re.match(r"\d+(\t[^\t]*){9}", line) for line in head.split("\n")):  # comments may come first
        reader = read_conllu
    elif re.search(r"\[\s*[^\[\]#\n]+#\w", head):
        reader = read_bracketed
    elif lines and all(re.search(r"._[^_a-z]+$", item) for item in lines[0].split()):
        reader = read_tagged
    else:
        reader = read_columns
    sentences = [sentence for sentence in reader(path, encoding) if sentence.words]
    if not sentences:
        raise FileError(path, "holds no sentences")
    return sentences
