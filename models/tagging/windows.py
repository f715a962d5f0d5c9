"""Hashed features of the tokens around a position, and a table of integer weights for them.

A template such as "tag-1 tag+0" joins up to three facts, each a column at an offset. Integer weights make
a token's score the same in any batch and on any machine.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Ints, lengths_of, narrowest

from ..text.forms import text_hash
from ..text.tagset import TAGS
from ..text.tokens import Tokens

SLOT_BITS = 21
TAG_HASHES = np.array([text_hash(tag) for tag in TAGS], np.uint32)
_PADDING = 3  # rows of zeros between sentences; no template reaches further
_BLOCK_BYTES = 24_000  # of weights for each template, so that a block's features fit the processor's cache
_SHIFT = np.uint32(32 - SLOT_BITS)


class Grid(NamedTuple):
    facts: Ints  # (padded tokens, columns) uint32
    rows: Ints  # (tokens,) each token's row

    @classmethod
    def of(cls, tokens: Tokens, form_facts: Ints) -> Grid:
        """`form_facts` is (forms, columns)."""
        count, sentences = len(tokens.ids), len(tokens.sentences) - 1
        rows = np.arange(_PADDING, count + _PADDING)
        if sentences == 1:
            facts = np.zeros((count + 2 * _PADDING, form_facts.shape[1]), np.uint32)
            facts[_PADDING:-_PADDING] = form_facts.take(tokens.ids, axis=0)
            return cls(facts, rows)
        rows += np.arange(0, _PADDING * sentences, _PADDING).repeat(lengths_of(tokens.sentences))
        forms = np.full(count + _PADDING * (sentences + 1), -1)
        forms[rows] = tokens.ids
        return cls(
            np.vstack([form_facts, np.zeros(form_facts.shape[1], np.uint32)]).take(forms, axis=0), rows
        )


class Templates:
    def __init__(self, columns: Sequence[str], templates: Sequence[str]) -> None:
        # Longest first, so that the templates with a second or third fact are a prefix.
        self.names = sorted(templates, key=lambda template: -len(template.split()))
        facts = sorted({fact for name in self.names for fact in name.split()})
        self._offsets = np.array(
            [[int(fact[-2:]) * len(columns) + columns.index(fact[:-2])] for fact in facts]
        )
        self._width = len(columns)
        self._parts = []
        for nth in range(3):
            names = [name for name in self.names if len(name.split()) > nth]
            factors = np.array([[text_hash(f"{name}/{nth}") | 1] for name in names], np.uint32)
            if names:
                self._parts.append((np.array([facts.index(name.split()[nth]) for name in names]), factors))
        self._salts = np.array([[text_hash(name)] for name in self.names], np.uint32)

    def slots(self, facts: Ints, rows: Ints) -> Ints:
        """(templates, rows) hashes of SLOT_BITS bits."""
        values = facts.take(self._offsets + rows * self._width, mode="wrap")
        (chosen, factors), *others = self._parts
        hashes: Ints = values.take(chosen, axis=0)
        hashes *= factors
        for chosen, factors in others:
            hashes[: len(chosen)] += values.take(chosen, axis=0) * factors
        hashes += self._salts
        hashes >>= _SHIFT
        return hashes


class Weights:
    """Most slots have no weights, so slots point at rows and row 0 is all zeros."""

    def __init__(self, slots: Ints, table: Ints) -> None:
        self._slots, self.table = slots, table  # (features,) sorted; (features + 1, classes) int8
        self._rows = np.zeros(1 << SLOT_BITS, np.min_scalar_type(len(table)))
        self._rows[slots] = np.arange(1, len(table))
        # Only differences between classes matter, and NumPy copies rows of exactly eight bytes fastest.
        self._summable = table[:, 1:].astype(np.int16) - table[:, :1] if table.shape[1] == 5 else table
        self._block = _BLOCK_BYTES // self._summable[0].nbytes

    def to_arrays(self) -> dict[str, Array]:
        # Gaps compress better than slots, and a class's weights better together than apart.
        return {"slot_gaps": narrowest(np.diff(self._slots, prepend=0)), "weights": self.table.T}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Weights:
        return cls(arrays["slot_gaps"].cumsum(dtype=np.intp), np.ascontiguousarray(arrays["weights"].T))

    def scores(self, templates: Templates, facts: Ints, rows: Ints) -> Ints:
        """(rows, classes), less each row's score for class 0 if there are few classes."""
        scores = np.zeros((len(rows), self.table.shape[1]), np.int16)
        summed = scores[:, -self._summable.shape[1] :]
        for start in range(0, len(rows), self._block):
            features = self._rows.take(templates.slots(facts, rows[start : start + self._block]), mode="wrap")
            summed[start : start + self._block] = self._summable.take(features, axis=0, mode="wrap").sum(
                axis=0, dtype=np.int16
            )
        return scores
