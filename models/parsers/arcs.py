"""What the default parser knows of an arc, which is one word of a phrase taken as the modifier of a later one.

There are two kinds of evidence. Templates join a few facts of the arc, and are hashed to slots that have
weights. Counts say how often the two words were seen together, in the corpus and, for a model of
format 1, in its own text. Later models keep what their text says in associations.py.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, Keys, ranges

from ..text.keys import key_of, pair_keys
from ..text.sketch import HYPHENATED, Phrases
from ..text.tagset import TAGS
from .counts import CountTable
from .trees import forest

SLOT_BITS = 18
PLACES = 4  # an arc is between neighbours or not, and ends at the phrase's head or not
_INNER_NEIGHBOURS = 0  # the place of neighbours that do not end the phrase

# The counts of an arc, in one table: its words as a phrase's ending, as inner neighbours, and its modifier alone.
_ENDING, _INNER, _MODIFIER = _COUNTS = range(3)
COUNT_FEATURES = 2 * len(_COUNTS)  # those of the shipped table, then those of the corpus
_INNER_SALT = np.uint64(0x9FB21C651E98DF25)  # keeps a pair's two counts apart

_TAGS_BY_CLASS = {
    "nouns": "NNS",
    "name": "NNP NNPS FW",
    "number": "CD",
    "adjective": "JJ",
    "degree": "JJR JJS",
    "done": "VBN VBD",
    "doing": "VBG",
    "adverb": "RB RBR RBS",
}
_CLASSES = {tag: name for name, tags in _TAGS_BY_CLASS.items() for tag in tags.split()}
_CLASS_KEYS = np.full(256, key_of("hyphenated"), np.uint64)  # by a word's traits
_CLASS_KEYS[: len(TAGS)] = [key_of(_CLASSES.get(tag, "noun")) for tag in TAGS]

# `next` is the word after the modifier, `previous` the one before it, and `beyond` the one after the head.
_FACTS = ("modifier", "head", "modifier_class", "head_class", "next_class", "previous_class", "beyond_class")
_TEMPLATES_BY_PLACE = (
    "modifier",
    "head",
    "modifier head_class",
    "modifier_class head",
    "modifier_class head_class",
    "modifier_class head_class next_class",
    "modifier_class head_class previous_class",
    "modifier_class head_class beyond_class",
)
_TEMPLATES = (*_TEMPLATES_BY_PLACE, "modifier head")  # two words weigh the same wherever they stand
CLASS_TEMPLATES = [_TEMPLATES.index(f"modifier_class head_class{more}") for more in ("", " next_class")]

# A template's hash is the sum of its facts, each times an odd factor. A fact that it leaves out has factor 0.
_FACTORS = np.array(  # (facts, templates)
    [[key_of(f"{name}/{fact}") | 1 if fact in name.split() else 0 for name in _TEMPLATES] for fact in _FACTS],
    np.uint64,
)


class ArcFeatures(NamedTuple):
    slots: Ints  # (phrases, arcs, templates)
    counts: Floats  # (phrases, arcs, COUNT_FEATURES) logarithms
    places: Ints  # (arcs,)


class _Layout(NamedTuple):
    """What the arcs of all phrases of one length have in common."""

    columns: Ints  # (arcs, facts) where each fact stands in a row of `_describe_words`
    places: Ints  # (arcs,)
    salts: Keys  # (arcs, templates) added to a hash, to tell templates and places apart


def places(length: int) -> Ints:
    """(arcs,)"""
    trees = forest(length)
    arc_places: Ints = 2 * (trees.heads - trees.modifiers > 1) + (trees.heads == length - 1)
    return arc_places


@cache
def _layout(length: int) -> _Layout:
    modifiers, heads = forest(length).modifiers, forest(length).heads
    nowhere = length  # the class of a word beyond either end
    class_columns = [modifiers, heads, modifiers + 1, np.where(modifiers, modifiers - 1, nowhere), heads + 1]
    columns = np.column_stack([modifiers, heads, *(length + each for each in class_columns)])
    salts = [[*(key_of(f"{name}@{place}") for name in _TEMPLATES_BY_PLACE), 0] for place in places(length)]
    return _Layout(columns, places(length), np.array(salts, np.uint64))


def _describe_words(phrases: Phrases, positions: Ints) -> Keys:
    """(phrases, 2 * length + 1): each word's key, then each word's class, then a zero."""
    count, length = positions.shape
    traits = phrases.traits[positions]
    rows = np.zeros((count, 2 * length + 1), np.uint64)
    classes = rows[:, length:-1]
    rows[:, :length], classes[:] = phrases.keys[positions], _CLASS_KEYS[traits]
    # The last part of a compound carries the whole compound's tag, so it gets a class of its own.
    classes[:, 1:] += traits[:, :-1] & HYPHENATED
    return rows


def _count_keys(modifiers: Keys, heads: Keys) -> Keys:
    """(phrases, arcs, counts)."""
    keys = np.empty((*modifiers.shape, len(_COUNTS)), np.uint64)
    keys[..., _ENDING] = pair_keys(modifiers, heads)
    keys[..., _INNER] = keys[..., _ENDING] ^ _INNER_SALT
    keys[..., _MODIFIER] = modifiers
    return keys


def arc_features(phrases: Phrases, positions: Ints, shipped: CountTable, corpus: CountTable) -> ArcFeatures:
    """Of every arc that phrases of one length could have. `positions` is (phrases, length)."""
    layout = _layout(positions.shape[1])
    facts = _describe_words(phrases, positions)[:, layout.columns]  # (phrases, arcs, facts)
    slots = (facts @ _FACTORS + layout.salts) >> np.uint64(64 - SLOT_BITS)
    keys = _count_keys(facts[..., _FACTS.index("modifier")], facts[..., _FACTS.index("head")])
    in_corpus = corpus.lookup(keys)
    # The corpus holds this very phrase, which is no evidence, and counted its inner neighbours once.
    in_corpus[..., _INNER] = np.maximum(in_corpus[..., _INNER] - (layout.places == _INNER_NEIGHBOURS), 0)
    counts = np.concatenate([shipped.lookup(keys), in_corpus], axis=2)
    return ArcFeatures(slots.view(np.intp), np.log1p(counts), layout.places)


def count_pairs(phrases: Phrases) -> CountTable:
    """Three counts in one table: of pairs that end a phrase, of their modifiers, and of inner neighbours.

    Neighbours count once for each distinct word after them, so "stem cell" gains from every kind of thing
    that it modifies.
    """
    keys, is_long = phrases.keys, phrases.lengths > 2
    heads = (phrases.starts + phrases.lengths - 1)[phrases.lengths > 1]
    inner = ranges(phrases.starts[is_long], phrases.lengths[is_long] - 2)
    neighbours = pair_keys(keys[inner], keys[inner + 1])
    distinct = np.unique(pair_keys(neighbours, keys[inner + 2]), return_index=True)[1]
    endings = pair_keys(keys[heads - 1], keys[heads])
    return CountTable.of(np.concatenate([endings, keys[heads - 1], neighbours[distinct] ^ _INNER_SALT]))
