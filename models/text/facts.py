"""The descriptions of all the forms that a process has met, as arrays from which a batch takes its own."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from itertools import count, repeat
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Ints, bounds_of, ranges

from ..languages import ENGLISH, Language
from .descriptions import Descriptions, describe_each, describe_plain_words, plain_words
from .forms import PARTS, TRAITS

_CAPACITY = 600_000  # forms, which bounds a process's memory whatever the size of the vocabulary
_WORTH_SORTING = 20  # new forms, into plain words and others


class _Growing:
    """An array with room at its end."""

    def __init__(self, empty: Array) -> None:
        self.array, self.size = empty.copy(), 0

    def append(self, rows: Array) -> None:
        end = self.size + len(rows)
        if end > len(self.array):
            larger = np.empty((2 * end, *self.array.shape[1:]), self.array.dtype)
            larger[: self.size] = self.array[: self.size]
            self.array = larger
        self.array[self.size : end], self.size = rows, end


class KnownForms:
    """Those of one main language. A row never changes once it has been given out, so reading needs no lock."""

    def __init__(self, language: Language) -> None:
        self._language, self._lock = language, threading.Lock()
        self._rows: dict[str, int] = {}
        self.described = describe_each([], language)
        self.firsts: Ints = np.zeros((0, 2), np.intp)  # (forms, 2) each one's first part and first atom
        self._columns, self._firsts = list(map(_Growing, self.described)), _Growing(self.firsts)
        self._next = np.zeros(2, np.intp)

    def __len__(self) -> int:
        return len(self._rows)

    def rows_of(self, forms: Sequence[str]) -> Ints:
        rows = np.fromiter(map(self._rows.get, forms, repeat(-1)), np.intp, len(forms))
        if missing := (rows < 0).nonzero()[0].tolist():
            new = [forms[each] for each in missing]
            with self._lock:
                self._learn([form for form in dict.fromkeys(new) if form not in self._rows])
            rows[missing] = list(map(self._rows.__getitem__, new))
        return rows

    def _learn(self, forms: list[str]) -> None:
        if len(forms) > _WORTH_SORTING:
            plain = plain_words(forms, self._language)
            self._add(plain, describe_plain_words(plain, self._language))
            forms = [form for form in forms if form not in self._rows]
        self._add(forms, describe_each(forms, self._language))

    def _add(self, forms: list[str], described: Descriptions) -> None:
        for column, rows in zip(self._columns, described, strict=True):
            column.append(rows)
        bounds = self._next + np.column_stack(
            [bounds_of(described.table[:, PARTS]), bounds_of(described.atom_counts)]
        )
        first_row, self._next = self._firsts.size, bounds[-1]
        self._firsts.append(bounds[:-1])
        self.described, self.firsts = (
            Descriptions._make(each.array for each in self._columns),
            self._firsts.array,
        )
        self._rows.update(zip(forms, count(first_row)))


_known: dict[Language, KnownForms] = {}


class Facts(NamedTuple):
    """About each of a batch's forms."""

    table: Ints  # (forms, COLUMNS) uint32
    present: int  # the traits that any form has
    language: Language  # the main one, in which the forms were read
    known: KnownForms
    rows: Ints  # (forms,) in `known`

    @classmethod
    def of(cls, forms: Sequence[str], language: Language = ENGLISH) -> Facts:
        known = _known.get(language)
        if known is None or len(known) > _CAPACITY:
            known = _known[language] = KnownForms(language)
        return cls._at(known.rows_of(forms), known, language)

    @classmethod
    def _at(cls, rows: Ints, known: KnownForms, language: Language) -> Facts:
        table = known.described.table.take(rows, axis=0)
        return cls(table, int(np.bitwise_or.reduce(table[:, TRAITS])), language, known, rows)

    def extended(self, forms: Sequence[str]) -> Facts:
        return self._at(np.append(self.rows, self.known.rows_of(forms)), self.known, self.language)

    def part_rows(self) -> Ints:
        """(parts,) in `known`, form after form."""
        return ranges(self.known.firsts[self.rows, 0], self.table[:, PARTS].astype(np.intp))

    def atom_rows(self) -> tuple[Ints, Ints]:
        """(atoms,) likewise, and (forms,) how many each has."""
        counts = self.known.described.atom_counts.take(self.rows).astype(np.intp)
        return ranges(self.known.firsts[self.rows, 1], counts), counts
