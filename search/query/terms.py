"""A query's text to its terms, by the analysis that the documents had."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, Keys
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.fields import FIELDS, GRAMS, WORDS, Field, LinkedWords, Occurrences, Term
from phrasedex.models.languages import ENGLISH, Language, has_grams, language_of
from phrasedex.models.languages.unspaced import Unspaced
from phrasedex.models.text.links import OPENS_SENTENCE
from phrasedex.models.text.offsets import word_extents
from phrasedex.models.text.tokens import Tokens, tokenize
from phrasedex.models.text.words import Words

if TYPE_CHECKING:
    from phrasedex.models.readable import Phrase

MAX_QUERY_CHARACTERS = 100_000


class Word(NamedTuple):
    """One word of a query, as one language reads it."""

    key: int
    stem: str
    spelling: str
    passages: int  # how many in that language hold it


class Reading(NamedTuple):
    """A query's words in one of an index's languages."""

    language: Language
    words: list[Word | None]  # one for each of the query's own; None where this language has a function word
    others: list[Word]  # those that the query's own language takes for function words
    is_likely: bool  # the query may well be in this language

    @property
    def keys(self) -> Keys:
        return np.array([word.key if word else 0 for word in self.words], np.uint64)


class Query(NamedTuple):
    """`words` and `linked` are in the query's likeliest `language`."""

    tokens: Tokens
    words: Words
    linked: LinkedWords
    omitted: frozenset[Term] = frozenset()  # left out, to see what they were worth
    alternatives: Mapping[int, Sequence[int]] = {}  # by a word's key, the other words that count as it
    language: Language = ENGLISH
    readings: Sequence[Reading] = ()  # in each language of an index that is not all English
    opens_with_verb: bool = (
        False  # as "retrieve information" does, though a few keywords are read as one phrase
    )

    @classmethod
    def of(
        cls, text: str, analyzer: Analyzer, as_phrase: bool = False, language: Language = ENGLISH
    ) -> Query:
        check_length(text)
        return cls.of_tokens(tokenize([text], True, language), analyzer, as_phrase)

    @classmethod
    def of_tokens(cls, tokens: Tokens, analyzer: Analyzer, as_phrase: bool = False) -> Query:
        sketch, language = analyzer.sketch(tokens, as_phrase), tokens.facts.language
        linked = LinkedWords.of(sketch.words, analyzer.link(sketch.phrases, sketch.links))
        return cls(
            sketch.tokens,
            sketch.words,
            linked,
            language=language,
            opens_with_verb=analyzer.opens_with_verb(sketch),
        )

    @property
    def length(self) -> int:
        """In indexed words."""
        return len(self.words.keys)

    def term_counts(self, field: Field) -> dict[Term, int]:
        """In order of appearance."""
        counts: dict[Term, int] = {}
        for key in self._asked(field).keys.tolist():
            if (term := Term(field.name, key)) not in self.omitted:
                counts[term] = counts.get(term, 0) + 1
        return counts

    def _asked(self, field: Field) -> Occurrences:
        found = field.ask(self.linked)
        if (
            field is WORDS
            and not self.language.is_format_1
            and has_grams("".join(self.words.vocabulary.stems))
        ):
            # A cluster of Thai is no word, and is asked for only where it is too short for a gram.
            is_cluster = np.array(
                [isinstance(language_of(stem), Unspaced) for stem in self.words.stems()], bool
            )
            grams, in_gram = GRAMS.ask(self.linked), np.zeros(self.length, bool)
            in_gram[grams.first] = in_gram[grams.last] = True
            return found.select(~(is_cluster & in_gram))
        return found

    def neighbours(self) -> Ints:
        """The first of each two words that follow each other in a sentence."""
        return np.flatnonzero(self.linked.links[1:] & OPENS_SENTENCE == 0)

    def phrases(self, text: str) -> tuple[Phrase, ...]:
        """`text` is what it was read from."""
        from phrasedex.models.readable import phrases_in  # a plain search shows none

        return phrases_in(text, word_extents(self.tokens, self.words, [text]), self.linked.links.tolist())

    def labels(self) -> dict[Term, str]:
        """Each term in the query's own wording."""
        spellings = self.words.spellings()
        labels: dict[Term, str] = {}
        for field in FIELDS.values():
            found = field.ask(self.linked)
            for nth, key in enumerate(found.keys.tolist()):
                labels.setdefault(Term(field.name, key), field.spell(found, nth, spellings, " "))
        return labels


def check_length(text: str) -> None:
    if not isinstance(text, str):
        raise PhrasedexError(f"a query must be text, not {type(text).__name__}")
    if len(text) > MAX_QUERY_CHARACTERS:
        raise PhrasedexError(f"the query has {len(text):,} characters; the limit is {MAX_QUERY_CHARACTERS:,}")
