"""The default parser: a log-linear model over the arcs of a tree.

An arc is scored by how often its two words end a phrase together, where their relation is certain, in the
corpus; by what the training text said of the two; by the words' tags and hyphens; and by the words themselves.
Each structure has a prior. The weights come from treebanks, so only counts are learned from the corpus being
indexed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import ArrayFile
from phrasedex.base.arrays import Floats, Ints

from ..modelfile import FORMAT_2, load_model, model_bytes
from ..text.sketch import Phrases
from ..text.tagset import TAGS, tag_flags
from ..text.units import MAX_UNIT
from .arcs import COUNT_FEATURES, PLACES, SLOT_BITS, ArcFeatures, arc_features, count_pairs
from .associations import Associations
from .counts import EMPTY, CountTable
from .trees import forest, sum_over_trees

MOST_TREES = 42
# Treebanks hyphenate a verb and its particle, so they never teach [[write ahead] log], as a query spells it.
_PHRASAL_BONUS = 10.0
# By traits.
_VERBS, _PARTICLES = (np.pad(tag_flags(tags), (0, 256 - len(TAGS))) for tags in ("VB VBP", "RB RP IN"))


@dataclass(frozen=True)
class EvidenceParser:
    weights: Floats  # (slots,)
    count_weights: Floats  # (PLACES, COUNT_FEATURES)
    priors: Floats  # (MAX_UNIT + 1, MOST_TREES) by phrase length
    prior: CountTable = EMPTY
    corpus: CountTable = EMPTY
    associations: Associations | None = None  # models of format 1 have `prior` instead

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
                associations=Associations.from_arrays(file.arrays) if file.settings["format"] > 1 else None,
            )

        return load_model(path, "evidence", build)

    def to_bytes(self) -> bytes:
        scale = max(float(np.abs(self.weights).max()) / 127, 0.04)
        arrays = {"weights": (self.weights / scale).round().astype(np.int8), **self.prior.to_arrays()}
        arrays |= {"count_weights": self.count_weights, "priors": self.priors}
        if self.associations is None:
            return model_bytes("evidence", {"scale": scale}, arrays)
        return model_bytes("evidence", {**FORMAT_2, "scale": scale}, arrays | self.associations.to_arrays())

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
        scores = self.score(arc_features(phrases, positions, self.prior, self.corpus), positions.shape[1])
        if self.associations is not None:
            scores += self.associations.tree_scores(phrases.keys[positions])
            if (opens_with_verb := _VERBS.take(phrases.traits[positions[:, 0]])).any():
                is_phrasal = opens_with_verb & _PARTICLES.take(phrases.traits[positions[:, 1]])
                scores[is_phrasal] += _PHRASAL_BONUS * forest(positions.shape[1]).incidence[:, 0]
        return scores
