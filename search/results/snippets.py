"""The passage of a document that best shows why it matched.

The forward index says which words match, so only the text around the passage is tokenized again.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, Keys
from phrasedex.indexer.store.segment import TITLE, Segment
from phrasedex.indexer.store.snapshot import Snapshot, Term
from phrasedex.models.readable import Place, word_places
from phrasedex.models.text.grams import GRAMS, character_grams, gram_text
from phrasedex.models.text.terms import FIELDS, OPENS_SENTENCE, occurrences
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


def _matches(segment: Segment, keys: Keys, links: Ints, shares: dict[Term, float]) -> list[_Match]:
    found = {field: occurrences(field, keys, links) for field in FIELDS}
    if grams := [gram_text(key) for field, key in shares if field == GRAMS]:
        words, rows = np.unique(segment.words.keys.searchsorted(keys), return_inverse=True)
        found[GRAMS] = character_grams(
            [segment.entries[word].partition("\t")[0] for word in words.tolist()], rows, links
        )
        if max(map(len, grams)) > 1:  # single characters would mark half the text
            shares = {
                term: share
                for term, share in shares.items()
                if term[0] != GRAMS or len(gram_text(term[1])) > 1
            }
    matches = []
    for (field, key), share in sorted(shares.items(), key=lambda item: -item[1])[:_MAX_TERMS]:
        if field in found and (hits := found[field].keys == np.uint64(key)).any():
            ends = np.sort([found[field].first[hits], found[field].last[hits]], axis=0)
            matches.append(_Match("wd" if field == GRAMS else field, share, ends[0], ends[1]))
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


def _locate(text: str, keys: Keys, fraction: float) -> list[Place]:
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
            places = word_places(tokenize([piece], with_offsets=True), run, [piece])
            return [Place(place.start + start, place.end + start) for place in places]
        if len(piece) == len(text):
            return []
        radius *= 4


def word_places_in(snapshot: Snapshot, number: int, first: int, end: int) -> tuple[str, list[Place]]:
    """The title or text that holds a run of a document's words, and their places in it."""
    document, (segment, local) = snapshot.document(number), snapshot.locate(number)
    keys, in_title = snapshot.passages(np.array([number])).keys, int(segment.lengths[TITLE][local])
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
    keys, links, _ = snapshot.passages(np.array([number]))
    in_title = int(segment.lengths[TITLE][local])
    text = document.text if len(keys) > in_title else document.title
    if len(keys) > in_title:
        keys, links = keys[in_title:], links[in_title:]
    matches = _matches(segment, keys, links, shares)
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


def _render(text: str, places: list[Place], starts_sentence: bool) -> tuple[str, list[Place]]:
    """The passage on one line, and its words' places in it."""
    before = text[max(places[0].start - _MAX_GAP, 0) : places[0].start]
    result = _collapsed(re.split(r"[.!?]\s|[\n。！？]", before)[-1]).lstrip() if starts_sentence else "… "
    shown, end = [], places[0].start
    for place in places:
        result += _collapsed(text[end : place.start])
        word = text[place.start : min(place.end, place.start + _MAX_GAP)]
        shown.append(Place(len(result), len(result) + len(word)))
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
