"""The words that an index's documents in one language hold."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import WORDS, Term
from phrasedex.models.languages import Language
from phrasedex.models.text.keys import key_of


class Wordstock:
    def __init__(self, snapshot: Snapshot, language: Language) -> None:
        self.snapshot, self.language = snapshot, language

    def passage_counts(self, keys: Sequence[int]) -> list[int]:
        snapshot = self.snapshot
        counts: Ints = snapshot.lexicon.passage_counts(np.array(keys, np.uint64))
        if len(snapshot.languages) > 1 or snapshot.deleted:
            rows = counts.nonzero()[0].tolist()
            found = snapshot.passage_postings([Term(WORDS.name, keys[row]) for row in rows])
            is_own = snapshot.passage_languages[found.numbers] == snapshot.languages.index(self.language)
            counts[rows] = found.select(is_own).frequencies
        return list(counts.tolist())

    def held(self, stems: set[str]) -> dict[str, int]:
        """Those of the stems that it has, each with its number of passages."""
        ordered = sorted(stems)
        counts = self.passage_counts(list(map(key_of, ordered)))
        return {stem: count for stem, count in zip(ordered, counts, strict=True) if count}

    def containing(self, text: str) -> set[str]:
        """The stems, of any language, that have the text in them."""
        stems = set()
        for lines in (segment.vocabulary_lines for segment in self.snapshot.segments):
            at = lines.find(text)
            while at >= 0:
                start = lines.rfind("\n", 0, at) + 1
                end = lines.index("\t", start)
                if at < end:
                    stems.add(lines[start:end])
                at = lines.find(text, max(end, at + 1))
        return stems
