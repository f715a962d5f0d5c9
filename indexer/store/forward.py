"""The forward index: every passage's atoms in order, and its words with their links and offsets.

It is two streams of varints, so any passage is read without its neighbours. One has a code for each atom, shortest for
the commonest. A rare atom that is spelled as its stem has no entry of its own: its code counts on into the segment's
vocabulary.

The other has a code for each word, which stands for its link and its fit (see transcript.py). The word itself is the
one that its first atom usually starts. Where it is another, OTHER_WORD follows, and then that word's number plus one.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, Ints, bounds_of, lengths_of, sums_within
from phrasedex.base.checksums import CheckedArrays
from phrasedex.base.varints import decode
from phrasedex.models.text.atoms import WordPlaces

from .transcript import AtomRun, Fits, Transcript
from .word_lists import WordLists

TIERS = (1 << 7, 1 << 14)  # where the codes of one byte and of two end. Each tier's atoms are sorted by key.
OTHER_WORD = 0


class Forward:
    def __init__(self, arrays: CheckedArrays, vocabulary: WordLists) -> None:
        self.arrays, self.vocabulary = arrays, vocabulary
        self.atoms, self._fits = arrays.parts["atoms"], arrays.parts["fits"]

    @property
    def lengths(self) -> Ints:
        """(passages,) in words."""
        return self.arrays["lengths"]

    @cached_property
    def words_by_code(self) -> Ints:
        listed = self.arrays["usual_words"]
        return np.concatenate([listed, np.arange(self.vocabulary.size, dtype=np.uint32)])

    def code_of(self, key: int) -> int | None:
        """Of an atom. It has none if the segment lacks it."""
        keys = self.arrays.parts["atom_keys"]
        listed = keys.unchecked.data
        for start, end in pairwise(min(each, len(listed)) for each in (0, *TIERS, len(listed))):
            code = bisect_left(listed, key, start, end)
            keys.check(code - 1, code)
            if code < end and listed[code] == key:
                return code
        word = self.vocabulary.word(key)
        return None if word is None else len(listed) + word

    @cached_property
    def fit_table(self) -> Ints:
        return self.arrays["fit_table"]

    def stored(self, passages: Sequence[int]) -> list[tuple[memoryview, memoryview, int]]:
        """Each one's bytes in the two streams, and its length in words."""
        parts, atom_bytes, fit_bytes = self.arrays.parts, self.atoms.bytes_of, self._fits.bytes_of
        atoms = parts["atom_bounds"].verified_at(passages, 2).data
        fits = parts["fit_bounds"].verified_at(passages, 2).data
        lengths = self.lengths.data
        return [
            (atom_bytes(atoms[at], atoms[at + 1]), fit_bytes(fits[at], fits[at + 1]), lengths[at])
            for at in passages
        ]

    def read_all(self) -> Reading:
        return Reading([Run(self, range(len(self.lengths)))])

    def transcript(self, reading: Reading, first_passages: Ints) -> Transcript:
        """From a reading of all its passages."""
        keys = np.append(self.arrays["atom_keys"], self.vocabulary.keys)
        used = np.bincount(reading.atoms, minlength=len(keys)) > 0
        atoms = AtomRun(
            keys[used], self.arrays["widths"][used], (used.cumsum() - 1).astype(np.uint32).take(reading.atoms)
        )
        firsts = first_passages[:-1]
        title_ends = self.arrays["atom_bounds"][firsts].astype(np.intp) + self.arrays["title_sizes"]
        title_lengths = reading.atom_lasts.searchsorted(title_ends) - reading.atom_bounds[firsts]
        return Transcript(atoms, reading.fits, lengths_of(reading.atom_bounds), title_lengths)


class Run(NamedTuple):
    """Some passages of one segment."""

    forward: Forward
    passages: Sequence[int]


class Reading:
    """The passages of some runs, end to end. Most of the work is done for all segments at once."""

    def __init__(self, runs: Sequence[Run]) -> None:
        self._forwards = [run.forward for run in runs]
        atom_bytes, fit_bytes, lengths = zip(
            *chain.from_iterable(each.stored(own) for each, own in runs), strict=True
        )
        self.atoms, self.atom_lasts = decode(b"".join(atom_bytes))  # (atoms,) codes
        # (passages + 1,) in atoms
        self.atom_bounds = self.atom_lasts.searchsorted(bounds_of(list(map(len, atom_bytes))))
        self.bounds = bounds_of(list(lengths))  # (passages + 1,) in words
        # (runs + 1,) in passages
        self._edges = list(accumulate((len(run.passages) for run in runs), initial=0))
        codes, self._irregular, self._other_words = _without_corrections(decode(b"".join(fit_bytes)).values)
        tables = (forward.fit_table for forward in self._forwards)
        rows = [
            table.take(own, axis=0)
            for table, own in zip(tables, self._by_run(codes, self.bounds), strict=True)
        ]
        links, *columns = np.concatenate(rows).T
        self.links: Ints = links.astype(np.uint8)
        self.fits = Fits(*columns)

    def _by_run(self, values: Ints, bounds: Ints) -> list[Ints]:
        return [values[start:end] for start, end in pairwise(bounds[self._edges].tolist())]

    def words(self) -> list[Ints]:
        """For each run, its words as numbers in its segment's vocabulary."""
        places = sums_within(self.fits.steps, self.bounds) + self.atom_bounds[:-1].repeat(
            lengths_of(self.bounds)
        )
        codes = self._by_run(self.atoms.take(places), self.bounds)
        words = [forward.words_by_code.take(own) for forward, own in zip(self._forwards, codes, strict=True)]
        if not len(self._irregular):
            return words
        joined = np.concatenate(words)
        joined[self._irregular] = self._other_words
        return self._by_run(joined, self.bounds)

    def places(self) -> WordPlaces:
        """In a document's first passage, offsets count through the title and on into the text."""
        codes = self._by_run(self.atoms, self.atom_bounds)
        widths = [
            forward.arrays["widths"].take(own) for forward, own in zip(self._forwards, codes, strict=True)
        ]
        return self.fits.places(np.concatenate(widths), self.bounds, self.atom_bounds)


def _without_corrections(values: Ints) -> tuple[Ints, Ints, Ints]:
    """(words,) their codes; which of the words are not their atom's usual one; and what they are instead."""
    marks = (values == OTHER_WORD).nonzero()[0]
    if not len(marks):
        return values, NO_INTS, NO_INTS
    is_code = np.ones(len(values), bool)
    is_code[marks] = is_code[marks + 1] = False
    return values[is_code], marks - 1 - 2 * np.arange(len(marks)), values[marks + 1] - 1
