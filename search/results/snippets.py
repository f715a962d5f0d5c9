"""The passage of a document that best shows why it matched.

The forward index says which words match, so only the text around the passage is tokenized again.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, Keys
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import FIELDS, GRAMS, TITLE, WORDS, LinkedWords, Term
from phrasedex.models.fields.grams import gram_text
from phrasedex.models.text.links import OPENS_SENTENCE
from phrasedex.models.text.offsets import Extent, word_extents
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words

_WINDOW = 22  # indexed words
_LEAD = 8  # how far before the first match the snippet may start
_MAX_TERMS = 24
_MAX_GAP = 120  # characters kept between two words


class Mark(NamedTuple):
    """A matched word (`wd`) or phrase (`hm`, `np`) at snippet[start:end]."""

    start: int
    end: int
    field: str


class Snippet(NamedTuple):
    text: str
    marks: tuple[Mark, ...] = ()
    page: int | None = None


class _Match(NamedTuple):
    field: str
    weight: float
    firsts: Ints  # the leftmost word of each occurrence
    lasts: Ints


def _matches(words: LinkedWords, shares: dict[Term, float]) -> list[_Match]:
    single_characters = {
        term for term in shares if term.field == GRAMS.name and len(gram_text(term.key)) == 1
    }
    if any(
        term.field == GRAMS.name for term in shares.keys() - single_characters
    ):  # they would mark half the text
        shares = {term: share for term, share in shares.items() if term not in single_characters}
    strongest = sorted(shares, key=lambda term: -shares[term])[:_MAX_TERMS]
    found = {name: FIELDS[name].find(words) for name in {term.field for term in strongest} & FIELDS.keys()}
    matches = []
    for term in strongest:
        if term.field in found and (hits := found[term.field].keys == np.uint64(term.key)).any():
            firsts, lasts = np.sort([found[term.field].first[hits], found[term.field].last[hits]], axis=0)
            marked_as = term.field if FIELDS[term.field].joiner else WORDS.name
            matches.append(_Match(marked_as, shares[term], firsts, lasts))
    return matches


def _best_start(matches: list[_Match], links: Ints) -> int:
    """Where the window starts that covers the most weight of distinct terms."""
    if not matches:
        return 0
    starts = np.sort(np.concatenate([match.firsts for match in matches]))
    gains = np.zeros(len(starts))
    for match in matches:
        firsts = np.sort(match.firsts)
        gains += match.weight * (firsts.searchsorted(starts + _WINDOW - _LEAD) > firsts.searchsorted(starts))
    best = int(starts[gains.argmax()])
    earliest = max(best - _LEAD, 0)
    openings = (links[earliest : best + 1] & OPENS_SENTENCE).nonzero()[0]
    return earliest + int(openings[-1]) if len(openings) else max(best - _LEAD // 2, 0)


def _locate(text: str, keys: Keys, fraction: float) -> list[Extent]:
    """Where a run of words stands, looking ever more widely around where it should be."""
    centre, radius = int(len(text) * fraction), 600
    while True:
        start, end = max(centre - radius, 0), centre + radius
        piece = text[start:end]
        words = find_words(tokenize([piece]))
        candidates = (words.keys[: max(len(words.keys) - len(keys) + 1, 0)] == keys[0]).nonzero()[0]
        for offset in range(1, len(keys)):
            candidates = candidates[words.keys[candidates + offset] == keys[offset]]
        if len(candidates):
            first = int(
                candidates[np.abs(candidates - len(words.keys) * (centre - start) / len(piece)).argmin()]
            )
            run = words._replace(
                parts=words.parts[first : first + len(keys)], tokens=words.tokens[first : first + len(keys)]
            )
            places = word_extents(tokenize([piece], with_offsets=True), run, [piece])
            return [Extent(place.start + start, place.end + start) for place in places]
        if len(piece) == len(text):
            return []
        radius *= 4


def word_extents_in(snapshot: Snapshot, number: int, first: int, end: int) -> tuple[str, list[Extent]]:
    """The title or text that holds a run of a document's words, and their places in it."""
    document, (segment, local) = snapshot.document(number), snapshot.locate(number)
    keys, in_title = (
        snapshot.stored_words(np.array([number])).words.keys,
        int(segment.lengths[TITLE.name][local]),
    )
    text, start, stop = (
        (document.title, 0, in_title) if first < in_title else (document.text, in_title, len(keys))
    )
    # The words around the run tell it from other runs of the same stems.
    before = min(first - start, 3)
    places = _locate(text, keys[first - before : min(end + 3, stop)], (first - start) / (stop - start))
    return text, places[before : before + end - first]


def make_snippet(snapshot: Snapshot, number: int, shares: dict[Term, float]) -> Snippet:
    document = snapshot.document(number)
    segment, local = snapshot.locate(number)
    words = snapshot.stored_words(np.array([number])).words
    in_title = int(segment.lengths[TITLE.name][local])
    text = document.text if len(words.keys) > in_title else document.title
    if len(words.keys) > in_title:
        words = words.after(in_title)
    keys, links, matches = words.keys, words.links, _matches(words, shares)
    first = _best_start(matches, links)
    places = _locate(text, keys[first : first + _WINDOW], first / len(keys)) if len(keys) else []
    if not places:
        return Snippet(" ".join(text[:200].split()))

    snippet, shown = _render(text, places, starts_sentence=bool(links[first] & OPENS_SENTENCE))
    spans = [
        Mark(shown[start].start, shown[end].end, match.field)
        for match in matches
        for start, end in zip((match.firsts - first).tolist(), (match.lasts - first).tolist(), strict=True)
        if start >= 0 and end < len(shown)
    ]
    marks = _without_overlaps(spans)
    first_match = next(
        (place for place, at in zip(places, shown, strict=True) if marks and at.start >= marks[0].start),
        places[0],
    )
    return Snippet(snippet, marks, bisect_right(document.pages, first_match.start) or None)


def _collapsed(gap: str) -> str:
    gap = re.sub(r"\s+", " ", gap)
    return gap if len(gap) <= _MAX_GAP else f"{gap[: _MAX_GAP // 2]}…{gap[-_MAX_GAP // 2 :]}"


def _render(text: str, places: list[Extent], starts_sentence: bool) -> tuple[str, list[Extent]]:
    """The passage on one line, and its words' places in it."""
    before = text[max(places[0].start - _MAX_GAP, 0) : places[0].start]
    result = _collapsed(re.split(r"[.!?]\s|[\n。！？]", before)[-1]).lstrip() if starts_sentence else "… "
    shown, end = [], places[0].start
    for place in places:
        result += _collapsed(text[end : place.start])
        word = text[place.start : min(place.end, place.start + _MAX_GAP)]
        shown.append(Extent(len(result), len(result) + len(word)))
        result, end = result + word, place.end
    after = text[end : end + 60]
    closing = re.match(r"[^.!?\n。！？]*(?:[.!?](?!\S)|[。！？]|(?=\n\n))", after)
    ending = closing[0] if closing else after if end + 60 >= len(text) else " …"
    return result + _collapsed(ending).rstrip(), shown


def _without_overlaps(spans: list[Mark]) -> tuple[Mark, ...]:
    """A phrase's mark takes in the marks of its words."""
    marks: list[Mark] = []
    for span in sorted(spans, key=lambda span: (span.start, -span.end, span.field)):
        if marks and span.start < marks[-1].end:
            marks[-1] = marks[-1]._replace(end=max(span.end, marks[-1].end))
        else:
            marks.append(span)
    return tuple(marks)
