"""The words of all of an index's segments: how they are spelled, and how common they are."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, Ints, Keys, find, ranges
from phrasedex.models.fields import Stems
from phrasedex.models.languages import Language, main_language
from phrasedex.models.text.vocabulary import Vocabulary

from .dictionary import DOCUMENTS, PASSAGES, USES, count_words
from .segment import Segment
from .word_lists import invert_words


class WordStatistics(NamedTuple):
    documents: Ints  # (words,) the live documents that hold each
    uses: Ints  # (words,) its occurrences in them


class _Counter:
    """A segment's stored counts, less those of its deleted documents, whose words are read for that."""

    def __init__(self, segment: Segment, deleted: Collection[int]) -> None:
        self.segment, self._deleted = segment, deleted

    @cached_property
    def languages(self) -> list[Language]:
        return list(map(main_language, self.segment.language_codes))

    @cached_property
    def _gone(self) -> Ints:
        segment, documents = self.segment, np.array(sorted(self._deleted))
        passages = ranges(
            segment.first_passages[documents], segment.numbers["passage_counts"][documents].astype(np.intp)
        )
        owners = passages.repeat(segment.forward.lengths[passages])
        postings = invert_words(segment.words_of(passages)[0], owners, NO_INTS, segment.words.size)
        languages, holders = segment.coded["language"], segment.passage_documents
        counts = count_words(
            postings, postings.summed(holders), languages.codes[holders], len(languages.distinct)
        )
        return counts.astype(np.int32)

    def counts(self, keys: Keys) -> tuple[Ints, Ints]:
        """Which of the keys it has, and (those, columns) as dictionary.py names them."""
        words, found = find(self.segment.words.keys, keys)
        rows = found.nonzero()[0]
        counts = self.segment.dictionary.counts(words[rows]).astype(np.intp)
        if self._deleted and len(rows):
            counts -= self._gone[words[rows]]
        return rows, counts

    def counts_of(self, word: int) -> list[int]:
        counts = self.segment.dictionary.counts_of(word)
        return list((counts - self._gone[word] if self._deleted else counts).tolist())


class Lexicon:
    def __init__(self, segments: Sequence[Segment], deletions: Sequence[Collection[int]]) -> None:
        self._segments, self._counters = segments, list(map(_Counter, segments, deletions))

    def statistics(self, keys: Keys) -> WordStatistics:
        documents, uses = np.zeros((2, len(keys)), np.intp)
        for rows, counts in (counter.counts(keys) for counter in self._counters):
            documents[rows] += counts[:, DOCUMENTS]
            uses[rows] += counts[:, USES]
        return WordStatistics(documents, uses)

    def passage_counts(self, keys: Keys, language: Language | None = None) -> Ints:
        """How many live passages hold each word: in all, or in one language."""
        totals = np.zeros(len(keys), np.intp)
        for counter in self._counters:
            if columns := [
                nth for nth, own in enumerate(counter.languages, PASSAGES) if language in (None, own)
            ]:
                rows, counts = counter.counts(keys)
                for column in columns:
                    totals[rows] += counts[:, column]
        return totals

    def passages_by_language(self, key: int) -> dict[Language, int]:
        """Likewise for one word, which needs no array code."""
        totals: dict[Language, int] = {}
        for counter in self._counters:
            if (word := counter.segment.words.word(key)) is not None:
                for language, count in zip(
                    counter.languages, counter.counts_of(word)[PASSAGES:], strict=True
                ):
                    if count:
                        totals[language] = totals.get(language, 0) + count
        return totals

    def starting_with(self, prefix: str) -> dict[str, str]:
        """A spelling for each stem with that prefix. Some may be only in files' names, or in deleted documents."""
        found: dict[str, str] = {}
        for segment in reversed(self._segments):
            found.update(segment.dictionary.starting_with(prefix))
        return found

    def spelled_with(self, prefix: str) -> Iterator[tuple[str, str]]:
        """Stems and their spellings with that prefix, in languages whose stemmers may take off a word's front."""
        return (entry for each in self._segments for entry in each.dictionary.spelled_with(prefix).items())

    def ending_with(self, ending: str) -> set[str]:
        """Stems, of languages that make compounds."""
        return {stem for segment in self._segments for stem in segment.dictionary.ending_with(ending)}

    def _entry(self, key: int) -> Vocabulary | None:
        entries = (
            each.dictionary.entry(word)
            for each in self._segments
            if (word := each.words.word(key)) is not None
        )
        return next(entries, None)

    def spelling(self, key: int) -> str | None:
        """One way that the documents spell a word."""
        entry = self._entry(key)
        return entry.spellings[0] if entry else None

    def stems(self, keys: Keys) -> Stems:
        """Of words that the index has."""
        if not len(keys):
            return Stems(Vocabulary([], []), NO_INTS)
        distinct, rows = np.unique(keys, return_inverse=True)
        return Stems(Vocabulary.concatenate(list(filter(None, map(self._entry, distinct.tolist())))), rows)
