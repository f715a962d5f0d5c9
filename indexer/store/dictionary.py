"""What a segment stores of its words besides their postings: how they are spelled, and how common they are."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial

import numpy as np

from phrasedex.base.arrays import Array, Ints, bounds_of, distinct_rows, lengths_of, narrowest
from phrasedex.base.checksums import CheckedArrays
from phrasedex.base.memo import Memo
from phrasedex.models.languages import Language, main_language
from phrasedex.models.text.vocabulary import Vocabulary

from .columns import as_section
from .postings import Postings
from .sorted_lines import SortedLines

# The columns of a table of counts. After them come the passages in each of the segment's language codes.
DOCUMENTS, USES, PASSAGES = range(3)
_ENTRIES_KEPT = 4096


def count_words(postings: Postings, by_document: Postings, languages: Ints, language_count: int) -> Ints:
    """(words, columns) from their lists. `languages` has each passage's."""
    bounds = bounds_of(postings.frequencies)
    uses = lengths_of(bounds_of(postings.counts).take(bounds))
    by_language = [postings.frequencies]
    if language_count > 1:
        own = languages.take(postings.numbers)
        others = (own != 0).nonzero()[0]
        cells = (bounds.searchsorted(others, "right") - 1) * language_count + own[others]
        table = np.bincount(cells, minlength=len(postings.frequencies) * language_count).reshape(
            -1, language_count
        )
        by_language = [postings.frequencies - table.sum(axis=1), *table.T[1:]]
    return np.column_stack([by_document.frequencies, uses, *by_language])


class Dictionary:
    """A line is a stem, a tab and a spelling."""

    def __init__(self, arrays: CheckedArrays) -> None:
        self._arrays = arrays
        self._lines = Memo(partial(_open_lines, arrays))

    @staticmethod
    def pack(
        vocabulary: Vocabulary, names: Vocabulary, counts: Ints, codes: Sequence[str]
    ) -> dict[str, Array]:
        """`names` are the words of files' names, and `codes` the languages that `counts` has columns for."""
        lines = vocabulary.lines()
        order = sorted(range(len(lines)), key=lines.__getitem__)
        rows = np.empty(len(order), np.intp)
        rows[order] = np.arange(len(order))

        def words_in(is_wanted: Callable[[Language], object]) -> Vocabulary:
            columns = [PASSAGES + nth for nth, code in enumerate(codes) if is_wanted(main_language(code))]
            held = vocabulary.select(np.flatnonzero(counts[:, columns].sum(axis=1)).tolist())
            return Vocabulary.concatenate([held, names] if columns else [])

        # A stemmer may take off a word's front, and a compound ends with its head.
        untagged, compounding = (
            words_in(lambda each: not each.is_tagged),
            words_in(lambda each: each.compound_links),
        )
        sorted_lines = {
            "entries": [lines[row] for row in order],
            "names": sorted(names.lines()),
            "by_spelling": sorted(
                f"{spelling}\t{stem}"
                for stem, spelling in zip(*untagged, strict=True)
                if not stem.startswith(spelling)
            ),
            "backwards": sorted(stem[::-1] for stem in compounding.stems),
        }
        table, numbers = distinct_rows(list(counts.T))
        arrays: dict[str, Array] = {
            "rows": narrowest(rows),
            "count_table": narrowest(table.T),
            "counts": narrowest(numbers),
        }
        for name, own in sorted_lines.items():
            arrays |= as_section(name, SortedLines.pack(own))
        return arrays

    @cached_property
    def _line(self) -> Callable[[int], str]:
        return lru_cache(_ENTRIES_KEPT)(self._lines["entries"].__getitem__)

    def entry(self, word: int) -> Vocabulary:
        return Vocabulary.from_text(self._line(self._arrays.parts["rows"].bytes_of(word, word + 1)[0]))

    def vocabulary(self) -> Vocabulary:
        return Vocabulary.from_text("\n".join(self._lines["entries"])).select(self._arrays["rows"].tolist())

    def counts(self, words: Ints) -> Ints:
        """(words, columns), deleted documents included."""
        return self._arrays["count_table"].take(self._arrays["counts"].take(words), axis=0)

    def counts_of(self, word: int) -> Ints:
        counts: Ints = self._arrays["count_table"][self._arrays.parts["counts"].bytes_of(word, word + 1)[0]]
        return counts

    def starting_with(self, prefix: str) -> dict[str, str]:
        """A spelling for each stem with that prefix, those of files' names included."""
        lines = [*self._lines["names"].starting_with(prefix), *self._lines["entries"].starting_with(prefix)]
        return dict(line.split("\t") for line in lines)

    def spelled_with(self, prefix: str) -> dict[str, str]:
        """Likewise for the spellings with that prefix, where their stems differ. It may leave out English ones."""
        return dict(line.split("\t")[::-1] for line in self._lines["by_spelling"].starting_with(prefix))

    def ending_with(self, ending: str) -> list[str]:
        """Stems. It may leave out those of languages that make no compounds."""
        return [line[::-1] for line in self._lines["backwards"].starting_with(ending[::-1])]


def _open_lines(arrays: CheckedArrays, name: str) -> SortedLines:
    return SortedLines(arrays.section(name))
