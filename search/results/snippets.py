"""The line or two of a passage that best show why it matched."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.indexer.store.locating import Passage
from phrasedex.models.fields import FIELDS, GRAMS, PHRASES, WORDS, LinkedWords, Term
from phrasedex.models.fields.grams import gram_text
from phrasedex.models.text.links import OPENS_SENTENCE
from phrasedex.models.text.offsets import Extent

_WINDOW = 22  # indexed words
_LEAD = 8  # how far before the first match the snippet may start
_MAX_TERMS = 24
_MOST_MARKED = 3000  # characters of a passage in which words are marked beside an exact phrase
_MAX_GAP = 120  # characters kept between two words


class Mark(NamedTuple):
    """A matched word (`wd`) or phrase (`hm`, `np`) at snippet[start:end]."""

    start: int
    end: int
    field: str


class Snippet(NamedTuple):
    text: str
    marks: tuple[Mark, ...] = ()
    extent: Extent = Extent(0, 0)  # in the passage, from its first match to its end


class Match(NamedTuple):
    field: str
    weight: float
    firsts: Ints  # the leftmost word of each occurrence
    lasts: Ints


def _can_be_marked(term: Term) -> bool:
    return term.field in FIELDS and FIELDS[term.field].source == "text"


def find_matches(words: LinkedWords, shares: dict[Term, float]) -> list[Match]:
    single_characters = {
        term for term in shares if term.field == GRAMS.name and len(gram_text(term.key)) == 1
    }
    if any(
        term.field == GRAMS.name for term in shares.keys() - single_characters
    ):  # they would mark half the text
        shares = {term: share for term, share in shares.items() if term not in single_characters}
    terms = sorted(filter(_can_be_marked, shares), key=lambda term: -shares[term])
    found = {name: FIELDS[name].find(words) for name in {term.field for term in terms}}
    present = {name: set(occurrences.keys.tolist()) for name, occurrences in found.items()}
    matches = []
    for term in [each for each in terms if each.key in present[each.field]][:_MAX_TERMS]:
        own = found[term.field].select(found[term.field].keys == np.uint64(term.key))
        firsts, lasts = np.sort([own.first, own.last], axis=0)
        matches.append(
            Match(term.field if FIELDS[term.field].joiner else WORDS.name, shares[term], firsts, lasts)
        )
    return matches


def _best_start(matches: list[Match], links: Ints) -> int:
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


def make_snippet(passage: Passage, shares: dict[Term, float], phrase: Extent | None = None) -> Snippet:
    """`phrase` is where an exact phrase of the query stands. The snippet then shows that."""
    text, words = passage.text, passage.words
    matches = find_matches(words, shares)
    if phrase is not None:
        return _around_phrase(passage, matches, phrase)
    first = _best_start(matches, words.links)
    extents = passage.locate(first, first + _WINDOW)
    if not extents:
        return Snippet(" ".join(text[:200].split()))
    snippet, shown = _render(text, extents, starts_sentence=bool(words.links[first] & OPENS_SENTENCE))
    marks = marks_among(matches, first, shown)
    marked = (
        extent for extent, at in zip(extents, shown, strict=True) if marks and at.start >= marks[0].start
    )
    return Snippet(snippet, marks, Extent(next(marked, extents[0]).start, extents[-1].end))


def marks_among(matches: list[Match], first: int, extents: list[Extent]) -> tuple[Mark, ...]:
    """`extents` are those of a run of words that starts with word `first`."""
    return without_overlaps(
        [
            Mark(extents[start].start, extents[end].end, match.field)
            for match in matches
            for start, end in zip(
                (match.firsts - first).tolist(), (match.lasts - first).tolist(), strict=True
            )
            if start >= 0 and end < len(extents)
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
        matched = re.sub(r"\s+", " ", text[mark.start : mark.end])
        shown.append(Mark(len(snippet), len(snippet) + len(matched), mark.field))
        snippet, position = snippet + matched, mark.end
    return Snippet(
        snippet + _collapsed(text[position:end]).rstrip() + " …" * is_cut,
        tuple(shown),
        Extent(phrase.start, end),
    )


def _collapsed(gap: str) -> str:
    gap = re.sub(r"\s+", " ", gap)
    return gap if len(gap) <= _MAX_GAP else f"{gap[: _MAX_GAP // 2]}…{gap[-_MAX_GAP // 2 :]}"


def _render(text: str, extents: list[Extent], starts_sentence: bool) -> tuple[str, list[Extent]]:
    """The passage on one line, and its words' extents in it."""
    before = text[max(extents[0].start - _MAX_GAP, 0) : extents[0].start]
    result = _collapsed(re.split(r"[.!?]\s|[\n。！？]", before)[-1]).lstrip() if starts_sentence else "… "
    shown, end = [], extents[0].start
    for extent in extents:
        result += _collapsed(text[end : extent.start])
        word = text[extent.start : min(extent.end, extent.start + _MAX_GAP)]
        shown.append(Extent(len(result), len(result) + len(word)))
        result, end = result + word, extent.end
    after = text[end : end + 60]
    closing = re.match(r"[^.!?\n。！？]*(?:[.!?](?!\S)|[。！？]|(?=\n\n))", after)
    ending = closing[0] if closing else after if end + 60 >= len(text) else " …"
    return result + _collapsed(ending).rstrip(), shown


def without_overlaps(spans: list[Mark]) -> tuple[Mark, ...]:
    """A phrase's mark takes in the marks of its words."""
    marks: list[Mark] = []
    for span in sorted(spans, key=lambda span: (span.start, -span.end, span.field)):
        if marks and span.start < marks[-1].end:
            marks[-1] = marks[-1]._replace(end=max(span.end, marks[-1].end))
        else:
            marks.append(span)
    return tuple(marks)
