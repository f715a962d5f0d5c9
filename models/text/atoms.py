"""Atoms: the smallest pieces of text that an exact phrase tells apart.

An atom is a word as it is written, function words too, a punctuation mark, or one character of a script that puts no
spaces between words. It is folded, but not stemmed. Spaces and hyphens are no atoms, so "x-ray" and "X ray" have the
same two.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, Keys, bounds_of, ranges

from ..languages import Language
from .forms import ALPHABETIC, CONTENT, SIGN
from .keys import key_of
from .tokens import Tokens, tokenize
from .words import Words

_BREAK, _FULL_STOP = range(2)  # the first two rows of every table of atoms
_ADDED_KEYS, _ADDED_WIDTHS = np.array([key_of(""), key_of(".")], np.uint64), np.array([0, 1], np.uint8)
_SIGN_KEY = np.uint64(key_of(SIGN))


class Atoms(NamedTuple):
    keys: Keys  # (table,) an atom may have several rows
    widths: Ints  # (table,) in characters
    rows: Ints  # (atoms,) in text order
    texts: Ints  # (texts + 1,) bounds, in atoms
    firsts: Ints  # (tokens,) each token's first atom


class WordPlaces(NamedTuple):
    atoms: Ints  # (words,) the one that each starts with
    starts: Ints  # (words,) in the characters of its text
    sizes: Ints  # (words,) in characters


def _are_signs(tokens: Tokens, dashes: Ints) -> Flags:
    """As in "-40", but not in "30–40" or "30 - 40"."""
    assert tokens.offsets is not None
    traits, (starts, ends) = tokens.traits(), tokens.offsets.T
    before, after = dashes - 1, np.minimum(dashes + 1, len(traits) - 1)
    has_number = (starts[after] == ends[dashes]) & (traits[after] & (CONTENT | ALPHABETIC) == CONTENT)
    is_joined = (ends[before] == starts[dashes]) & (traits[before] & (CONTENT | ALPHABETIC) > 0)
    signs: Flags = has_number & ~is_joined
    return signs


def find_atoms(tokens: Tokens, breaks: Flags | None = None) -> Atoms:
    """The tokens must have offsets. `breaks` marks the texts into which no phrase runs from the text before."""
    rows, form_counts = tokens.facts.atom_rows()
    described = tokens.facts.known.described
    keys = np.append(_ADDED_KEYS, described.atom_keys.take(rows))
    form_firsts = len(_ADDED_KEYS) + bounds_of(form_counts)[:-1]
    counts = form_counts.take(tokens.ids)
    is_dash = (form_counts == 1) & (keys.take(form_firsts, mode="clip") == _SIGN_KEY)
    if len(dashes := is_dash.take(tokens.ids).nonzero()[0]):
        counts[dashes] = _are_signs(tokens, dashes)

    # Breaks go before their text's first token, and stops after their abbreviation.
    broken = np.zeros(len(tokens.texts) - 1, bool) if breaks is None else breaks
    opening, bounds = tokens.texts[:-1][broken], bounds_of(counts)
    own = ranges(form_firsts.take(tokens.ids), counts)
    added = np.repeat([_FULL_STOP, _BREAK], [len(tokens.stopped), len(opening)])
    in_order = np.insert(own, bounds[np.append(tokens.stopped + 1, opening)], added)
    shifts = np.bincount(np.append(tokens.stopped + 1, opening), minlength=len(bounds)).cumsum()
    texts = bounds[tokens.texts] + tokens.stopped.searchsorted(tokens.texts) + bounds_of(broken)
    widths = np.append(_ADDED_WIDTHS, described.atom_widths.take(rows))
    return Atoms(keys, widths, in_order, texts, (bounds + shifts)[:-1])


def place_words(tokens: Tokens, words: Words, atoms: Atoms) -> WordPlaces:
    assert tokens.offsets is not None
    starts, sizes, firsts = tokens.facts.known.described.part_places.take(tokens.facts.part_rows(), axis=0).T
    return WordPlaces(
        atoms.firsts.take(words.tokens) + firsts.take(words.parts),
        tokens.offsets[:, 0].take(words.tokens) + starts.take(words.parts),
        sizes.take(words.parts),
    )


def word_starts(tokens: Tokens, words: Words) -> Ints:
    """As in `place_words`, for one who needs no atoms."""
    assert tokens.offsets is not None
    starts = tokens.facts.known.described.part_places[:, 0][tokens.facts.part_rows()]
    offsets: Ints = tokens.offsets[:, 0].take(words.tokens) + starts.take(words.parts)
    return offsets


def atom_keys(text: str, language: Language) -> list[int]:
    atoms = find_atoms(tokenize([text], with_offsets=True, language=language))
    return list(atoms.keys.take(atoms.rows).tolist())
