"""What forms.py says of many forms, as arrays, with a short cut for the plain words that are most of any vocabulary."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, compress
from operator import ne
from typing import NamedTuple
from zlib import crc32

import numpy as np

from phrasedex.base.arrays import Array, Flags, Ints, Keys

from ..languages import Language, language_of
from ..languages.language import MAX_WORD_LENGTH
from .forms import ALPHABETIC, CAPITALISED, COLUMNS, CONTENT, LOWER, describe, listed_traits, text_hash
from .identifiers import split_identifier
from .keys import keys_of

WIDEST = 255  # characters of a word or an atom that are counted
_AFFIXES = (slice(-1, None), slice(-2, None), slice(-3, None), slice(-4, None), slice(1), slice(3))


class Descriptions(NamedTuple):
    """The parts and the atoms of all the forms lie end to end."""

    table: Ints  # (forms, COLUMNS) uint32
    atom_counts: Ints  # (forms,)
    stems: Array  # (parts,) of strings
    spellings: Array  # (parts,) of strings
    part_keys: Keys  # (parts,)
    part_places: Ints  # (parts, 3) as in a Part: its start, its size and its atom
    is_identifier: Flags  # (parts,) it is spelled as several words in one
    atom_keys: Keys  # (atoms,)
    atom_widths: Ints  # (atoms,) in characters


def describe_each(forms: Sequence[str], main: Language) -> Descriptions:
    rows, own_parts, own_atoms = (
        zip(*(describe(form, main) for form in forms), strict=True) if forms else [()] * 3
    )
    parts, atoms = list(chain.from_iterable(own_parts)), list(chain.from_iterable(own_atoms))
    return Descriptions(
        np.array(rows, np.uint32).reshape(-1, len(COLUMNS)),
        np.array(list(map(len, own_atoms)), np.int32),
        np.array([part.stem for part in parts], object),
        np.array([part.spelling for part in parts], object),
        keys_of(part.stem for part in parts),
        np.array([(part.start, min(part.size, WIDEST), part.atom) for part in parts], np.int32).reshape(
            -1, 3
        ),
        np.array([len(split_identifier(part.spelling)) > 1 for part in parts], bool),
        keys_of(atoms),
        np.array([min(len(atom), WIDEST) for atom in atoms], np.uint8),
    )


def plain_words(forms: Sequence[str], main: Language) -> list[str]:
    """Those of a to z alone, with no capital but the first, that no list names."""
    latin = language_of("a", main)
    listed = listed_traits(latin)
    return [
        form
        for form in forms
        if form.isascii()
        and form.isalpha()
        and 1 < len(form) <= MAX_WORD_LENGTH
        and (word := form.lower()) not in listed
        and (word == form or (form.istitle() and latin.lower(form) == word))
    ]


def describe_plain_words(forms: Sequence[str], main: Language) -> Descriptions:
    """What `describe_each` gives, a column at a time."""
    count, words = len(forms), list(map(str.lower, forms))
    stems, encoded = list(map(language_of("a", main).stem, words)), list(map(str.encode, words))
    is_capitalised = np.fromiter(map(ne, forms, words), bool, count)
    whole = np.fromiter(map(crc32, encoded), np.uint32, count)
    affixes = [np.array([crc32(each[affix]) for each in encoded], np.uint32) for affix in _AFFIXES]
    shapes = np.where(is_capitalised, text_hash("Xx"), text_hash("x"))
    endings = (b" Xx" if each else b" x" for each in is_capitalised.tolist())
    guesses = np.fromiter(map(crc32, endings, affixes[0].tolist()), np.uint32, count)
    traits, ones = CONTENT | LOWER | ALPHABETIC | is_capitalised * CAPITALISED, np.ones(count, np.int32)
    table = np.column_stack([whole, shapes, guesses, *affixes, whole, traits, ones]).astype(np.uint32)

    widths, part_keys = np.fromiter(map(len, words), np.uint8, count), keys_of(stems)
    is_inflected, atom_keys = list(map(ne, words, stems)), part_keys.copy()
    atom_keys[np.array(is_inflected, bool)] = keys_of(compress(words, is_inflected))
    places = np.column_stack([0 * ones, widths, 0 * ones])
    by_part = np.array(stems, object), np.array(forms, object), part_keys, places, np.zeros(count, bool)
    return Descriptions(table, ones, *by_part, atom_keys, widths)
