"""Maximal noun phrases: in the brackets of Chan's thesis, in Sinica trees, and read off dependencies."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines

from .sentence import Sentence, Span

_NOMINAL = {"NOUN", "PROPN", "PRON"}
_INSIDE = {
    "nmod",
    "amod",
    "compound",
    "det",
    "nummod",
    "clf",
    "acl",
    "appos",
    "flat",
    "name",
    "case:suff",
    "case:pref",
}
_CLAUSAL = {"nsubj", "csubj", "cop"}


def with_maximal_phrases(sentence: Sentence) -> Sentence:
    """A dependency tree's phrases: the span of each nominal head and its nominal dependents that is in no other."""
    heads, relations, classes = sentence.heads, sentence.relations, sentence.classes
    if heads is None or relations is None or classes is None:
        return sentence
    extents = [[word, word + 1] for word in range(len(heads))]
    children: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, ancestor in enumerate(heads):
        children[ancestor].append(word)
        while ancestor >= 0 and classes[word] != "PUNCT":
            extents[ancestor] = [min(extents[ancestor][0], word), max(extents[ancestor][1], word + 1)]
            ancestor = heads[ancestor]
    spans = []
    for word, tag in enumerate(sentence.tags):
        if classes[word] in _NOMINAL or tag == "SFN":  # GSD makes a noun-forming suffix the head
            predicate_marks = [
                child for child in children[word] if relations[child].partition(":")[0] in _CLAUSAL
            ]
            after = max((child for child in predicate_marks if child < word), default=-1)
            inside = _INSIDE if predicate_marks else {*_INSIDE, "conj", "cc"}
            parts = [
                extents[c]
                for c in children[word]
                if c > after and {relations[c], relations[c].partition(":")[0]} & inside
            ]
            spans.append(
                (min([word, *(part[0] for part in parts)]), max([word + 1, *(part[1] for part in parts)]))
            )
    chunks: list[Span] = []
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        if all(end <= other[0] or other[1] <= start for other in chunks):
            chunks.append((start, end))
    return sentence._replace(chunks=sorted(chunks))


def read_bracketed(path: Path, encoding: str | None = None) -> Iterator[Sentence]:
    """`[ word#tag word#tag ] word#tag 。`, with a sentence on each line, or after each `$`."""
    sentence, opened, stray = Sentence([], [], []), None, ""
    number = 0
    for number, line in read_lines(path, encoding):
        for item in [*re.findall(r"[\[\]](?!#)|[^\s\[\]]+|\S+", line), "\n"]:
            assert sentence.chunks is not None
            if item in "[]":
                if (opened is None) == (item == "]") or opened == len(sentence.words):
                    raise FileError(path, "brackets are nested, empty or do not balance", number)
                sentence.chunks.extend([] if opened is None else [(opened, len(sentence.words))])
                opened = len(sentence.words) if item == "[" else None
            elif item in ("$", "\n"):
                if opened is None and not stray:
                    yield sentence
                    sentence = Sentence([], [], [])
            elif "#" in item[1:] or not any(map(str.isalnum, item)):
                word, _, tag = item.rpartition("#") if "#" in item[1:] else (item, "", "xnull")
                sentence.words.append(stray + word)
                sentence.tags.append(tag or "xnull")
                stray = ""
            else:  # the thesis spaces out the letters of a word: U N I X#xch
                stray += item
    if opened is not None or stray:
        raise FileError(path, "a bracket is never closed, or a word has no tag", number)


def _sinica_tag(tag: str) -> str:
    """CKIP's simplified tags: `Nab` is `Na`, and `VC31` is `VC`."""
    tag = tag.partition("[")[0]
    return tag[:3] if tag.startswith(("Ne", "C", "Ncd", "V_")) else "P" if tag.startswith("P") else tag[:2]


def read_sinica(path: Path, encoding: str | None = None) -> Iterator[Sentence]:
    """A phrase is an NP node that is inside no other."""
    for number, line in read_lines(path, encoding):
        if not line.strip():
            continue
        match = re.fullmatch(r"#\S+\s+(.*?\))\s*(#.*|)", line.strip())
        sentence, chunks = Sentence([], []), []
        stack: list[int | None] = []  # where each open NP starts
        for label, leaf in re.findall(r"([^()|]*)\(|([^()|]+|\))", match[1] if match else ")"):
            if not leaf:
                stack.append(
                    len(sentence.words) if label.rpartition(":")[2].partition("[")[0] == "NP" else None
                )
            elif not stack or (leaf != ")" and ":" not in leaf):
                raise FileError(path, "not a Sinica tree", number)
            elif leaf != ")":
                sentence.words.append(leaf.rpartition(":")[2] or ":")
                sentence.tags.append(_sinica_tag(leaf.split(":")[-2]))
            elif (
                (start := stack.pop()) is not None
                and stack.count(None) == len(stack)
                and start < len(sentence.words)
            ):
                chunks.append((start, len(sentence.words)))
        if stack:
            raise FileError(path, "a tree is never closed", number)
        if match and (mark := re.match(r"#\s*(\S+?)\s*\((\w+)\)", match[2])):
            sentence.words.append(mark[1])
            sentence.tags.append(mark[2].removesuffix("CATEGORY"))
        yield sentence._replace(chunks=chunks)
