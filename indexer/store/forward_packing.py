"""Writing the forward index. forward.py describes it."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import (
    Array,
    Ints,
    Keys,
    bounds_of,
    distinct_rows,
    lengths_of,
    narrowest,
    run_bounds,
    sums_within,
)
from phrasedex.base.varints import encode_rows

from .contents import Contents
from .forward import OTHER_WORD, TIERS
from .transcript import AtomRun, Fits

# Nearly all fits lie in these ranges, where they are counted without being sorted.
_USUAL = Fits(steps=np.arange(8), drifts=np.arange(-12, 4), stretches=np.arange(4), identifiers=np.arange(2))
_LINKS = 256


def pack_forward(contents: Contents) -> dict[str, Array]:
    stream, (atoms, fits, atom_counts, title_counts) = contents.stream, contents.transcript
    word_bounds, atom_bounds = bounds_of(contents.lengths), bounds_of(atom_counts)
    own_atoms = atoms.numbers.take(
        sums_within(fits.steps, word_bounds) + atom_bounds[:-1].repeat(contents.lengths)
    )
    usual_words = _usual_words(own_atoms, stream.words, len(atoms.keys))
    irregular = (usual_words.take(own_atoms) != stream.words).nonzero()[0]
    listed, codes = _code_atoms(atoms, usual_words, stream.keys)
    widths = np.zeros(len(listed) + len(stream.keys), np.uint8)
    widths[codes[codes >= 0]] = atoms.widths[codes >= 0]

    firsts = bounds_of(contents.records.passage_counts)[:-1]
    marks = np.insert(atom_bounds, firsts + 1, atom_bounds[firsts] + title_counts)
    atom_bytes, marked_bytes = encode_rows(codes.take(atoms.numbers), marks)
    title_ends = firsts + np.arange(1, len(firsts) + 1)

    table, fit_codes = _code_fits(stream.links, fits)
    corrections = np.column_stack([np.full(len(irregular), OTHER_WORD), stream.words[irregular] + 1]).ravel()
    fit_codes = np.insert(fit_codes, (irregular + 1).repeat(2), corrections)
    fit_bytes, fit_bounds = encode_rows(fit_codes, word_bounds + 2 * irregular.searchsorted(word_bounds))
    sizes = {
        "lengths": contents.lengths,
        "atom_bounds": np.delete(marked_bytes, title_ends),
        "title_sizes": marked_bytes[title_ends] - marked_bytes[title_ends - 1],
        "fit_bounds": fit_bounds,
        "usual_words": usual_words[listed],
    }
    return {
        **{name: narrowest(array) for name, array in sizes.items()},
        "atoms": atom_bytes,
        "atom_keys": atoms.keys[listed],
        "widths": widths,
        "fits": fit_bytes,
        "fit_table": table.astype(np.int32),
    }


def _usual_words(atoms: Ints, words: Ints, table_size: int) -> Ints:
    """(table,) the word that each atom most often starts. The other two arrays are (words,)."""
    usual = np.zeros(table_size, np.uint32)
    usual[atoms] = words
    is_disputed = np.zeros(table_size, bool)
    is_disputed[atoms[usual.take(atoms) != words]] = True
    rows = is_disputed.take(atoms).nonzero()[0]
    votes = np.sort(atoms.take(rows).astype(np.intp) << 32 | words.take(rows))
    runs = run_bounds(votes)
    rising = votes[runs[:-1]][lengths_of(runs).argsort(kind="stable")]
    usual[rising >> 32] = rising.astype(np.uint32)  # the last assignment stands
    return usual


def _code_atoms(atoms: AtomRun, usual_words: Ints, word_keys: Keys) -> tuple[Ints, Ints]:
    """The rows of the table that are listed, in the order of their codes, and (table,) each row's code or -1."""
    uses = np.bincount(atoms.numbers, minlength=len(atoms.keys))
    tiers = np.empty(len(uses), np.uint8)
    tiers[np.argsort(-uses, kind="stable")] = np.searchsorted(TIERS, np.arange(len(uses)), "right")
    is_own_stem = (tiers == len(TIERS)) & (np.append(word_keys, np.uint64(0)).take(usual_words) == atoms.keys)
    listed = ((uses > 0) & ~is_own_stem).nonzero()[0]
    listed = listed[tiers[listed].argsort(kind="stable")]
    codes = np.where(is_own_stem, len(listed) + usual_words.astype(np.int32), -1)
    codes[listed] = np.arange(len(listed))
    return listed, codes


def _code_fits(links: Ints, fits: Fits) -> tuple[Ints, Ints]:
    """(distinct + 1, 5) the links with their fits, commonest first after an unused row, and (words,) each one's row."""
    cells, is_usual = links.astype(np.int32), np.ones(len(links), bool)
    for column, usual in zip(fits, _USUAL, strict=True):
        is_usual &= (column >= int(usual[0])) & (column <= int(usual[-1]))
        cells *= len(usual)
        cells += column - int(usual[0])
    shape = _LINKS, *map(len, _USUAL)
    rows, usual_count = (~is_usual).nonzero()[0], int(np.prod(shape))
    unusual, numbers = distinct_rows([column[rows] for column in (links, *fits)])
    cells[rows] = usual_count + numbers
    uses = np.bincount(cells)
    used = uses.nonzero()[0]
    used = used[np.argsort(-uses[used], kind="stable")]
    codes = np.zeros(len(uses), np.int32)
    codes[used] = np.arange(1, len(used) + 1)
    table = np.zeros((len(used) + 1, len(shape)), np.intp)
    is_rare, least = used >= usual_count, [0, *(each[0] for each in _USUAL)]
    table[1:][is_rare] = unusual.T[used[is_rare] - usual_count]
    table[1:][~is_rare] = np.transpose(np.unravel_index(used[~is_rare], shape)) + least
    return table, codes.take(cells)
