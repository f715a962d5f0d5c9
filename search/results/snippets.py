"""The line or two of a passage that best show why it matched."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from phrasedex.base.arrays import Ints
from phrasedex.indexer.store.locating import Passage, Span
from phrasedex.models.fields import PHRASES, WORDS
from phrasedex.models.text.links import OPENS_SENTENCE
from phrasedex.models.text.offsets import Extent

from .matches import Match

_WINDOW = 22  # indexed words
_LEAD = 8  # how far before the first match the snippet may start
_MOST_MARKED = 3000  # characters of a passage in which words are marked beside an exact phrase
_MAX_GAP = 120  # characters kept between two words
_MOST_UNTIDIED = (
    320  # characters; a run of words up to this long is shown as it stands, if its spaces are single
)
_SENTENCE_END = re.compile(r"[.!?]\s|[\n。！？]")
_REST_OF_SENTENCE = re.compile(r"[^.!?\n。！？]*(?:[.!?](?!\S)|[。！？]|(?=\n\n))")
_SPACES = re.compile(r"\s+")


class Mark(NamedTuple):
    """A matched word (`wd`) or phrase (`hm`, `np`) at snippet[start:end]."""

    start: int
    end: int
    field: str


class Snippet(NamedTuple):
    text: str
    marks: tuple[Mark, ...] = ()
    extent: Extent = Extent(0, 0)  # in the passage, from its first match to its end


def _best_start(matches: list[Match], links: Ints) -> int:
    """Where the window starts that covers the most weight of distinct terms."""
    sightings = sorted([(first, nth) for nth, match in enumerate(matches) for first, _ in match.spans])
    if not sightings:
        return 0
    best, most, end = 0, -1.0, 0
    for place, (start, _) in enumerate(sightings):
        # A window that takes in nothing new has no more than the one before.
        if end < len(sightings) and sightings[end][0] < start + _WINDOW - _LEAD:
            end = bisect_left(sightings, (start + _WINDOW - _LEAD, 0), end)
            gain = sum([matches[nth].weight for nth in sorted({nth for _, nth in sightings[place:end]})])
            if gain > most:
                best, most = start, gain
    for at in range(best, max(best - _LEAD, 0) - 1, -1):
        if links.item(at) & OPENS_SENTENCE:
            return at
    return max(best - _LEAD // 2, 0)


def make_snippet(passage: Passage, matches: list[Match], phrase: Extent | None = None) -> Snippet:
    """`phrase` is where an exact phrase of the query stands. The snippet then shows that."""
    text, links = passage.text, passage.words.links
    if phrase is not None:
        return _around_phrase(passage, matches, phrase)
    first = _best_start(matches, links)
    extents = passage.locate(first, first + _WINDOW)
    if not extents:
        return Snippet(" ".join(text[:200].split()))
    snippet, marks = _render(
        text, extents, marks_among(matches, first, extents), bool(links[first] & OPENS_SENTENCE)
    )
    return Snippet(snippet, marks, Extent(_first_marked(matches, first, extents), extents[-1][1]))


def _first_marked(matches: list[Match], first: int, extents: Sequence[Span]) -> int:
    shown = (
        start
        for match in matches
        for start, last in match.spans
        if start >= first and last - first < len(extents)
    )
    return extents[min(shown, default=first) - first][0]


def marks_among(matches: list[Match], first: int, extents: Sequence[Span]) -> tuple[Mark, ...]:
    """`extents` are those of a run of words that starts with word `first`."""
    return without_overlaps(
        [
            Mark(extents[start - first][0], extents[last - first][1], match.field)
            for match in matches
            for start, last in match.spans
            if start >= first and last - first < len(extents)
        ]
    )


def _around_phrase(passage: Passage, matches: list[Match], phrase: Extent) -> Snippet:
    """Function words may be all that it has, so this goes by characters and not by indexed words."""
    text, phrase = passage.text, phrase._replace(end=min(phrase.end, phrase.start + 2 * _MAX_GAP))
    opening = re.split(r"[.!?]\s|\n\n|[。！？]", text[max(phrase.start - _MAX_GAP // 2, 0) : phrase.start])
    is_whole = len(opening) > 1 or phrase.start <= _MAX_GAP // 2
    before = opening[-1] if is_whole else opening[-1].split(None, 1)[-1]
    after = text[phrase.end : phrase.end + _MAX_GAP]
    is_cut = phrase.end + len(after) < len(text.rstrip())
    start, end = phrase.start - len(before), phrase.end + len(after.rpartition(" ")[0] if is_cut else after)
    spans = [Mark(*phrase, PHRASES.name if len(text[slice(*phrase)].split()) > 1 else WORDS.name)]
    if len(text) <= _MOST_MARKED:
        spans += marks_among(matches, 0, passage.locate(0, len(passage.words.keys)))
    # A phrase's mark sorts before a word's, and so takes it in.
    marks = without_overlaps([span for span in spans if start <= span.start and span.end <= end])
    snippet, shown, position = "" if is_whole else "… ", [], start + len(before) - len(before.lstrip())
    for mark in marks:
        snippet += _collapsed(text[position : mark.start])
        matched = _SPACES.sub(" ", text[mark.start : mark.end])
        shown.append(Mark(len(snippet), len(snippet) + len(matched), mark.field))
        snippet, position = snippet + matched, mark.end
    return Snippet(
        snippet + _collapsed(text[position:end]).rstrip() + " …" * is_cut,
        tuple(shown),
        Extent(phrase.start, end),
    )


def _collapsed(gap: str) -> str:
    if not gap.isprintable() or "  " in gap:
        gap = _SPACES.sub(" ", gap)
    return gap if len(gap) <= _MAX_GAP else f"{gap[: _MAX_GAP // 2]}…{gap[-_MAX_GAP // 2 :]}"


def _render(
    text: str, extents: Sequence[Span], marks: tuple[Mark, ...], starts_sentence: bool
) -> tuple[str, tuple[Mark, ...]]:
    """A run of words on one line, with its marks moved to their places in that."""
    start, end = extents[0][0], extents[-1][1]
    before = text[max(start - _MAX_GAP, 0) : start]
    opening = _collapsed(_SENTENCE_END.split(before)[-1]).lstrip() if starts_sentence else "… "
    body = text[start:end].replace("\n", " ")
    if len(body) <= _MOST_UNTIDIED and body.isprintable() and "  " not in body:
        shown = [
            Mark(first - start + len(opening), last - start + len(opening), field)
            for first, last, field in marks
        ]
    else:
        body, places = _tidied(text, extents)
        shown = [
            Mark(places[first, 0] + len(opening), places[last, 1] + len(opening), field)
            for first, last, field in marks
        ]
    after = text[end : end + 60]
    closing = _REST_OF_SENTENCE.match(after)
    ending = closing[0] if closing else after if end + 60 >= len(text) else " …"
    return opening + body + _collapsed(ending).rstrip(), tuple(shown)


def _tidied(text: str, extents: Sequence[Span]) -> tuple[str, dict[tuple[int, int], int]]:
    """With its gaps collapsed and long words cut; and where each start (0) and end (1) of a word has gone."""
    result, places, position = "", {}, extents[0][0]
    for start, end in extents:
        gap = text[position:start]
        result += gap if gap == " " else _collapsed(gap)
        places[start, 0] = len(result)
        result, position = result + text[start : min(end, start + _MAX_GAP)], end
        places[end, 1] = len(result)
    return result, places


def without_overlaps(spans: list[Mark]) -> tuple[Mark, ...]:
    """A phrase's mark takes in the marks of its words."""
    marks: list[Mark] = []
    for span in sorted(spans, key=lambda span: (span.start, -span.end, span.field)):
        if marks and span.start < marks[-1].end:
            marks[-1] = marks[-1]._replace(end=max(span.end, marks[-1].end))
        else:
            marks.append(span)
    return tuple(marks)
