"""A transcript: every passage's atoms in order, and where among them and in the text each word stands.

Places are kept as corrections to a guess, so that they are nearly always small. The guess is that a word is as wide as
its first atom, and that one space follows every atom.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, Keys, bounds_of, lengths_of, ranges, steps_within, sums_within
from phrasedex.models.text.atoms import WordPlaces


class AtomRun(NamedTuple):
    """Atoms in text order, numbered by a table that is sorted by key."""

    keys: Keys  # (table,)
    widths: Ints  # (table,) in characters
    numbers: Ints  # (atoms,) uint32

    @classmethod
    def concatenate(cls, parts: Sequence[AtomRun]) -> AtomRun:
        """The parts' own tables may be in any order, and have repeats."""
        keys, rows = np.unique(np.concatenate([part.keys for part in parts]), return_inverse=True)
        widths = np.empty(len(keys), np.uint8)
        widths[rows] = np.concatenate([part.widths for part in parts])
        renumberings = np.split(rows.astype(np.uint32), np.cumsum([len(part.keys) for part in parts[:-1]]))
        numbers = [own.take(part.numbers) for part, own in zip(parts, renumberings, strict=True)]
        return cls(keys, widths, np.concatenate(numbers))


class Fits(NamedTuple):
    """(words,) how each differs from the guess. A passage's first word is measured from the passage's start."""

    steps: Ints  # in atoms, from the word before
    drifts: Ints  # in characters, of its start, since the word before
    stretches: Ints  # in characters, of its size
    identifiers: Ints  # 1 if it is spelled as one, which a folded atom does not show

    @classmethod
    def of(
        cls, places: WordPlaces, is_identifier: Flags, widths: Ints, word_bounds: Ints, atom_bounds: Ints
    ) -> Fits:
        """`widths` is (atoms,), and the bounds are those of passages."""
        origins = atom_bounds[:-1].repeat(lengths_of(word_bounds))
        errors = places.starts - _guessed_starts(widths, places.atoms, origins)
        return cls(
            steps_within(places.atoms - origins, word_bounds).astype(np.int32),
            steps_within(errors, word_bounds).astype(np.int32),
            (places.sizes - widths.take(places.atoms)).astype(np.int16),
            is_identifier.view(np.uint8),
        )

    def narrowed(self) -> Fits:
        """With each column in one byte, if its values allow."""
        return Fits._make(
            each.astype(np.int8) if np.abs(each).max(initial=0) < 100 else each for each in self
        )

    def places(self, widths: Ints, word_bounds: Ints, atom_bounds: Ints) -> WordPlaces:
        """The inverse of `of`."""
        origins = atom_bounds[:-1].repeat(lengths_of(word_bounds))
        atoms = sums_within(self.steps, word_bounds) + origins
        starts = _guessed_starts(widths, atoms, origins) + sums_within(self.drifts, word_bounds)
        return WordPlaces(atoms, starts, self.stretches + widths.take(atoms))


def _guessed_starts(widths: Ints, atoms: Ints, origins: Ints) -> Ints:
    before = bounds_of(widths)
    starts: Ints = before.take(atoms) - before.take(origins) + (atoms - origins)
    return starts


class Transcript(NamedTuple):
    atoms: AtomRun
    fits: Fits
    lengths: Ints  # (passages,) in atoms; a document's first passage starts with those of its title
    title_lengths: Ints  # (documents,) in atoms

    @classmethod
    def concatenate(cls, parts: Sequence[Transcript]) -> Transcript:
        atoms, fits, lengths, title_lengths = zip(*parts, strict=True)
        joined_fits = Fits._make(map(np.concatenate, zip(*fits, strict=True)))
        return cls(
            AtomRun.concatenate(atoms), joined_fits, np.concatenate(lengths), np.concatenate(title_lengths)
        )

    def places_in(self, passages: Ints, word_bounds: Ints) -> WordPlaces:
        """Of the words of some passages, end to end. `word_bounds` are those of all passages."""
        word_counts, atom_counts = lengths_of(word_bounds)[passages], self.lengths[passages]
        words = ranges(word_bounds[passages], word_counts)
        atoms = self.atoms.numbers.take(ranges(bounds_of(self.lengths)[passages], atom_counts))
        fits = Fits._make(column.take(words) for column in self.fits)
        return fits.places(self.atoms.widths.take(atoms), bounds_of(word_counts), bounds_of(atom_counts))

    def select(self, documents: Flags, passages: Flags, words: Flags) -> Transcript:
        atoms = self.atoms._replace(numbers=self.atoms.numbers[passages.repeat(self.lengths)])
        fits = Fits._make(column[words] for column in self.fits)
        return Transcript(atoms, fits, self.lengths[passages], self.title_lengths[documents])
