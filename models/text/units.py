"""An extractor's spans to units: the runs of indexed words that the phrase parser takes.

A unit is a base noun phrase of at most six words, without its determiners and leading numbers. "Of",
possessives and coordination end a unit but leave a link between the heads, so that "retrieval of
information" gives the pair of "information retrieval".
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, Flags, Ints, ranges

from .forms import ANY_SCRIPT, ARTICLE, COORDINATOR, NUMBER, OF, PARTS, POSSESSIVE, SEPARATOR
from .tagset import TAG_NUMBERS, tag_flags
from .tokens import Spans, Tokens, spans_from_flags
from .words import Words

MAX_UNIT = 6
MAX_REACH = 7  # words between a modifier and its head; the index stores it in four bits
_MAX_CHAIN = 5  # units linked into one phrase

_ADJECTIVES = tag_flags("JJ JJR JJS VBN VBG RB")


class Units(NamedTuple):
    starts: Ints  # (units,) in words
    lengths: Ints  # (units,)
    reach: Ints  # (units,) from the unit's head to the word that it modifies, or 0


def find_units(tokens: Tokens, words: Words, spans: Spans) -> Units:
    if not len(spans.starts):
        return Units(NO_INTS, NO_INTS, NO_INTS)
    kinds = tokens.traits()
    span_starts = np.full(len(tokens.ids), -1)  # (tokens,) where the token's span starts
    span_lengths = spans.ends - spans.starts
    span_starts[ranges(spans.starts, span_lengths)] = spans.starts.repeat(span_lengths)

    word_spans = span_starts[words.tokens]
    separators = (kinds & SEPARATOR).cumsum()[words.tokens]
    continues = np.zeros(len(word_spans) + 1, bool)
    continues[1:-1] = (word_spans[1:] == word_spans[:-1]) & (separators[1:] == separators[:-1])
    inside = word_spans >= 0
    if tokens.facts.present & NUMBER:
        is_number = kinds[words.tokens] & NUMBER > 0
        # A number names something only after a word, as in "type 2 diabetes".
        inside[is_number & ~(continues[:-1] & ~np.concatenate([is_number[:1], is_number[:-1]]))] = False
        continues[1:-1] &= inside[1:] & inside[:-1]
    starts: Ints = (inside & ~continues[:-1]).nonzero()[0]
    lengths: Ints = (inside & ~continues[1:]).nonzero()[0] + 1 - starts
    if len(inside) > MAX_UNIT and lengths.max(initial=0) > MAX_UNIT:
        starts, lengths = _split_evenly(starts, lengths)
    if len(starts) < 2 or not tokens.facts.present & SEPARATOR:
        return Units(starts, lengths, starts * 0)
    joints = _joints(tokens, words, starts, lengths, kinds, span_starts)
    return Units(starts, lengths, _reach(heads_of(tokens, starts, lengths), *joints))


def heads_of(tokens: Tokens, starts: Ints, lengths: Ints) -> Ints:
    """(units,) in words."""
    return starts if tokens.facts.language.is_head_first else starts + lengths - 1


def _split_evenly(starts: Ints, lengths: Ints) -> tuple[Ints, Ints]:
    pieces = -(-lengths // MAX_UNIT)
    nth = ranges(np.zeros_like(pieces), pieces)
    total, parts = lengths.repeat(pieces), pieces.repeat(pieces)
    offsets = total * nth // parts
    return starts.repeat(pieces) + offsets, total * (nth + 1) // parts - offsets


def _joints(
    tokens: Tokens, words: Words, starts: Ints, lengths: Ints, kinds: Ints, span_starts: Ints
) -> tuple[Flags, Flags, Flags]:
    """For each unit but the last: whether "of", a possessive or coordination joins it to the next."""
    last, following = words.tokens[(starts + lengths - 1)[:-1]], words.tokens[starts[1:]]
    after = np.minimum(last + 1, following)
    sentence_ends = tokens.sentences[tokens.sentences.searchsorted(last, "right")]
    joint = kinds[after] * (following < sentence_ends)
    leads_into_next = span_starts[following] <= after + 1
    of = (joint & OF > 0) & (
        leads_into_next | ((following == after + 2) & (kinds[following - 1] & ARTICLE > 0))
    )
    possessive = joint & POSSESSIVE > 0
    modifies = (lengths[:-1] == 1) & (lengths[1:] > 1)
    if tokens.tags is not None:
        possessive = (tokens.tags[after] == TAG_NUMBERS["POS"]) & (following < sentence_ends)
        # "research and development costs", but not "rooms and friendly staff"
        modifies &= (tokens.tags[last] == TAG_NUMBERS["NN"]) & ~_ADJECTIVES[tokens.tags[following]]
        modifies |= _ADJECTIVES[tokens.tags[last]]
    coordinated = (joint & COORDINATOR > 0) & (span_starts[following] <= last) & modifies
    return of, possessive & leads_into_next, coordinated


def _reach(heads: Ints, of: Flags, possessive: Flags, coordinated: Flags) -> Ints:
    linked = of | possessive | coordinated
    if np.count_nonzero(linked) >= _MAX_CHAIN:
        position = np.arange(len(linked))
        depth = position - np.maximum.accumulate(np.where(linked, -1, position))
        of, possessive, coordinated = (
            joint & (depth % _MAX_CHAIN > 0) for joint in (of, possessive, coordinated)
        )
    reach = np.zeros(len(heads), np.intp)
    # An owner or a coordinated modifier belongs to the next unit that is not such a modifier itself.
    forward = (possessive | coordinated).nonzero()[0]
    if len(forward):
        targets = np.concatenate([~coordinated, [True]]).nonzero()[0]
        reach[forward] = heads[targets[targets.searchsorted(forward, "right")]] - heads[forward]
    before_of = of.nonzero()[0]
    if len(before_of):
        roots = (reach == 0).nonzero()[0]
        after_of = roots[roots.searchsorted(before_of, "right")]
        reach[after_of] = heads[before_of] - heads[after_of]
    reach[np.abs(reach) > MAX_REACH] = 0
    return reach


def whole_sentences(tokens: Tokens) -> Spans:
    """Each sentence taken as one noun phrase."""
    return Spans(tokens.sentences[:-1], tokens.sentences[1:])


def content_runs(tokens: Tokens) -> Spans:
    """Feng and Croft's candidates, for a language without a tagger: the runs between function words and marks."""
    is_content = (tokens.facts.table[:, PARTS] > 0)[tokens.ids] & (tokens.traits() & ANY_SCRIPT == 0)
    return spans_from_flags(tokens.opens_sentence(), is_content)
