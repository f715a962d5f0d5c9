"""Each document's language. One that is too short to tell takes the main language of what lies nearest to it.

That is its own file if it is one of many records, then its folder, then each folder above. A worker decides from its
chunk alone. The main process then decides again from all chunks and the old index, and has the few drafts that were
wrong written again.
"""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.models.languages import standard_code
from phrasedex.models.languages.detection import SURELY_ENGLISH, Guess, guess_language

from ..document import Document
from ..store.snapshot import Snapshot

# Among so many records a few look foreign by chance, or are foreign titles in a native catalogue.
_MANY_RECORDS, _SURVEYED, _COMMON_SHARE = 100, 40, 0.12
_LONG_TEXT = 500  # characters; a shorter one is judged with its title
_POOLED_TEXTS, _POOLED_CHARACTERS = 50, 200
_POOLED_VOTE = 0.5


class Doubt(NamedTuple):
    """Documents of one chunk and one path that may be in the same several languages."""

    path: str
    codes: tuple[str, ...]
    rows: list[int]
    chosen: str = ""  # the one that they were read in


class Vote(NamedTuple):
    path: str
    code: str
    weight: float


class Ballot(NamedTuple):
    """What one chunk says of languages."""

    votes: list[Vote]
    doubts: list[Doubt]


def _places(path: str) -> Iterator[str]:
    """The path, each folder above it, and last the empty name that stands for the whole index."""
    while path:
        yield path
        path = path.rpartition(os.sep)[0]
    yield ""


class Tally:
    def __init__(self, votes: Iterable[Vote]) -> None:
        self._weights: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
        for path, code, weight in votes:
            for place in _places(path):
                self._weights[place][code] += weight

    def choice(self, doubt: Doubt) -> str:
        for place in _places(doubt.path):
            weights: dict[str, float] = self._weights.get(place, {})
            if voted := [code for code in doubt.codes if code in weights]:
                return max(voted, key=weights.__getitem__)
        return doubt.codes[0]

    def changes(self, ballot: Ballot) -> dict[int, str]:
        """By row, the code of each document that was read in another language."""
        choices = ((doubt, self.choice(doubt)) for doubt in ballot.doubts)
        return {row: choice for doubt, choice in choices if choice != doubt.chosen for row in doubt.rows}


def _text_of(document: Document) -> str:
    return f"{document.title} {document.text}" if len(document.text) < _LONG_TEXT else document.text


def _common_languages(records: Sequence[Document]) -> set[str]:
    """Those besides English that a good share of a collection's records are in."""
    guesses = [guess_language(_text_of(each)) for each in records[:: len(records) // _SURVEYED]]
    counts = Counter(guess.codes[0] for guess in guesses if not guess.is_doubtful and guess != SURELY_ENGLISH)
    return {code for code, count in counts.items() if count >= _COMMON_SHARE * len(guesses)}


def _guess(document: Document, given: str, common: set[str] | None) -> Guess:
    """`common` is given for one of many records. Any other language then needs more evidence."""
    if given and (code := standard_code(given)):
        return Guess((code,))
    text = _text_of(document)
    if document.kind == "code":  # its keywords are English, wherever it lies
        guess = guess_language(text, is_wary=True)
        return guess if len(guess.codes) == 1 else Guess(SURELY_ENGLISH.codes, is_doubtful=True)
    if common and (guess := guess_language(text)).codes[0] in common:
        return guess
    return guess_language(text, is_wary=common is not None)


def _pooled_votes(documents: Sequence[Document], doubts: Iterable[Doubt]) -> Iterator[Vote]:
    """Texts that are each too short to tell may be enough together."""
    pools: dict[tuple[str, frozenset[str]], list[int]] = {}
    for path, codes, rows, _ in doubts:
        place = path if len(rows) > 1 else path.rpartition(os.sep)[0]
        pools.setdefault((place, frozenset(codes)), []).extend(rows)
    for (place, _), rows in pools.items():
        if len(rows) > 1:
            chosen = (documents[row] for row in rows[:: len(rows) // _POOLED_TEXTS + 1])
            guess = guess_language(
                " ".join(f"{each.title} {each.text[:_POOLED_CHARACTERS]}" for each in chosen)
            )
            if not guess.is_doubtful:
                yield Vote(place, guess.codes[0], _POOLED_VOTE * len(rows))


def choose_languages(documents: Sequence[Document], given: Sequence[str]) -> tuple[list[str], Ballot]:
    """Each one's code, as far as the chunk can tell. `given` has the one that a user or a program named, or nothing."""
    common = {
        path: _common_languages([each for each in documents if each.path == path])
        for path, size in Counter(each.path for each in documents).items()
        if size >= _MANY_RECORDS
    }
    groups: dict[tuple[str, Guess], list[int]] = {}
    codes = []
    for row, (document, code) in enumerate(zip(documents, given, strict=True)):
        guess = _guess(document, code, common.get(document.path))
        groups.setdefault((document.path, guess), []).append(row)
        codes.append(guess.codes[0])
    votes, doubts = [], []
    for (path, guess), rows in groups.items():
        if len(guess.codes) > 1:
            doubts.append(Doubt(path, guess.codes, rows))
        elif not guess.is_doubtful:
            votes.append(Vote(path, guess.codes[0], len(rows)))
        if len(guess.codes) > 1 and not guess.is_doubtful:
            votes.append(Vote(path.rpartition(os.sep)[0], guess.codes[0], _POOLED_VOTE * len(rows)))
    votes += _pooled_votes(documents, doubts)
    tally = Tally(votes if doubts else ())
    doubts = [doubt._replace(chosen=tally.choice(doubt)) for doubt in doubts]
    for doubt in doubts:
        for row in doubt.rows:
            codes[row] = doubt.chosen
    return codes, Ballot(votes, doubts)


def stored_votes(snapshot: Snapshot, replaced: Ints, by_path: bool) -> Iterator[Vote]:
    """Of an index's documents, without source code and those that are being replaced.

    Documents that come from no file have no use for votes `by_path`, which take a step for each of the index's files.
    """
    is_voting = snapshot.is_read & ~snapshot.where("kind", "code".__eq__)
    is_voting[replaced] = False
    for segment, base in zip(snapshot.segments, snapshot.bases, strict=False):
        paths, codes = segment.coded["path"], segment.language_codes
        cells = paths.codes.astype(np.intp) * len(codes) * by_path + segment.coded["language"].codes
        counts = np.bincount(cells[is_voting[base : base + len(segment)]])
        for cell in counts.nonzero()[0].tolist():
            yield Vote(
                paths.distinct[cell // len(codes)] if by_path else "",
                codes[cell % len(codes)],
                int(counts[cell]),
            )
