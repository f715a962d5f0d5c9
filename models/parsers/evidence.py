"""The default parser: a log-linear model over the arcs of a tree.

An arc is scored by how often its two words end a phrase together, where their relation is certain, in the
corpus and in shipped counts; by the words' tags and hyphens; and by the words themselves. Each structure has
a prior. The weights come from treebanks, so only the counts are learned from the corpus being indexed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrayfile import ArrayFile
from phrasedex.base.arrays import Floats, Ints, Keys, ranges

from ..modelfile import load_model, model_bytes
from ..text.folding import key_of
from ..text.tagset import TAGS
from ..text.terms import pair_keys
from ..text.units import MAX_UNIT
from .counts import EMPTY, CountTable
from .trees import HYPHENATED, Phrases, forest, sum_over_trees

SLOT_BITS = 18
COUNT_FEATURES = 6
PLACES = 4  # an arc is between neighbours or not, and ends at the phrase's head or not
MOST_TREES = 42
_INNER_SALT = np.uint64(0x9FB21C651E98DF25)

_CLASSES = {"NN": "noun", "NNS": "nouns", "NNP": "name", "NNPS": "name", "FW": "name", "CD": "number"}
_CLASSES |= {
    "JJ": "adjective",
    "JJR": "degree",
    "JJS": "degree",
    "VBN": "done",
    "VBD": "done",
    "VBG": "doing",
}
_CLASSES |= dict.fromkeys(("RB", "RBR", "RBS"), "adverb")
_CLASS_KEYS = np.full(256, key_of("hyphenated"), np.uint64)  # by a word's traits
_CLASS_KEYS[: len(TAGS)] = [key_of(_CLASSES.get(tag, "noun")) for tag in TAGS]

# Facts of an arc: its modifier's and head's word and class, and the class of the word after the modifier,
# before it, and after the head. Every template also holds the arc's place.
_FACTS = ("modifier", "head", "modifier_class", "head_class", "next_class", "previous_class", "beyond_class")
_TEMPLATES = (
    "modifier",
    "head",
    "modifier head_class",
    "modifier_class head",
    "modifier_class head_class",
    "modifier_class head_class next_class",
    "modifier_class head_class previous_class",
    "modifier_class head_class beyond_class",
    "modifier head",  # the same wherever it stands
)
_FACTORS = np.array(
    [[key_of(f"{name}/{fact}") | 1 if fact in name.split() else 0 for name in _TEMPLATES] for fact in _FACTS],
    np.uint64,
)


class _Layout(NamedTuple):
    facts: Ints  # (arcs, facts) columns of [words, classes, a zero]
    places: Ints  # (arcs,)
    salts: Keys  # (arcs, templates)


@cache
def _layout(length: int) -> _Layout:
    modifiers, heads = forest(length)[:2]
    classes = [modifiers, heads, modifiers + 1, np.where(modifiers, modifiers - 1, length), heads + 1]
    places = (heads - modifiers > 1) * 2 + (heads == length - 1)
    salts = np.array(
        [[key_of(f"{name}@{place}") for name in _TEMPLATES[:-1]] + [0] for place in places], np.uint64
    )
    return _Layout(np.column_stack([modifiers, heads, *(length + each for each in classes)]), places, salts)


class ArcFeatures(NamedTuple):
    slots: Ints  # (phrases, arcs, templates)
    counts: Floats  # (phrases, arcs, COUNT_FEATURES) logarithms
    places: Ints  # (arcs,)


def arc_features(phrases: Phrases, positions: Ints, tables: tuple[CountTable, CountTable]) -> ArcFeatures:
    count, length = positions.shape
    layout, traits = _layout(length), phrases.traits[positions]
    columns = np.zeros((count, 2 * length + 1), np.uint64)
    columns[:, :length], columns[:, length:-1] = phrases.keys[positions], _CLASS_KEYS[traits]
    # The last part of a compound carries the whole compound's tag, which says little of the part.
    columns[:, length + 1 : -1] += traits[:, :-1] & HYPHENATED
    facts = columns[:, layout.facts]
    slots = (facts @ _FACTORS + layout.salts) >> np.uint64(64 - SLOT_BITS)
    keys = np.empty((count, len(layout.places), 3), np.uint64)
    keys[..., 0], keys[..., 2] = pair_keys(facts[..., 0], facts[..., 1]), facts[..., 0]
    keys[..., 1] = keys[..., 0] ^ _INNER_SALT
    counts = np.concatenate([table.lookup(keys) for table in tables], axis=2)
    # The corpus has the phrase itself, which is no evidence. Its neighbours were counted once.
    counts[..., 4] = np.maximum(counts[..., 4] - (layout.places == 0), 0)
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


@dataclass(frozen=True)
class EvidenceParser:
    weights: Floats  # (slots,)
    count_weights: Floats  # (PLACES, COUNT_FEATURES)
    priors: Floats  # (MAX_UNIT + 1, MOST_TREES) by phrase length
    prior: CountTable = EMPTY
    corpus: CountTable = EMPTY

    needs_tags = True

    @classmethod
    def untrained(cls) -> EvidenceParser:
        shapes = 1 << SLOT_BITS, (PLACES, COUNT_FEATURES), (MAX_UNIT + 1, MOST_TREES)
        weights, count_weights, priors = (np.zeros(shape) for shape in shapes)
        return cls(weights, count_weights, priors)

    @classmethod
    def load(cls, path: Path) -> EvidenceParser:
        def build(file: ArrayFile) -> EvidenceParser:
            weights = file.arrays["weights"] * np.float32(file.settings["scale"])
            return cls(
                weights,
                file.arrays["count_weights"],
                file.arrays["priors"],
                CountTable.from_arrays(file.arrays),
            )

        return load_model(path, "evidence", build)

    def to_bytes(self) -> bytes:
        scale = max(float(np.abs(self.weights).max()) / 127, 0.04)
        arrays = {"weights": (self.weights / scale).round().astype(np.int8), **self.prior.to_arrays()}
        return model_bytes(
            "evidence",
            {"scale": scale},
            {**arrays, "count_weights": self.count_weights, "priors": self.priors},
        )

    def adapted(self, corpus: CountTable) -> EvidenceParser:
        return replace(self, corpus=corpus)

    def observe(self, phrases: Phrases) -> CountTable:
        return count_pairs(phrases)

    def score(self, features: ArcFeatures, length: int) -> Floats:
        arcs = self.weights[features.slots].sum(axis=2) + (
            features.counts * self.count_weights[features.places]
        ).sum(axis=2)
        scores = sum_over_trees(arcs, length)
        scores += self.priors[length, : scores.shape[1]]
        return scores

    def tree_scores(self, phrases: Phrases, positions: Ints) -> Floats:
        return self.score(arc_features(phrases, positions, (self.prior, self.corpus)), positions.shape[1])
