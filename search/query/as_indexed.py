"""A text's analysis as one index would read it, for people to see."""

from __future__ import annotations

from dataclasses import replace

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import PAIRS
from phrasedex.models.languages import fold, main_language
from phrasedex.models.readable import Analysis, analyze_texts
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words

from .compounds import split_compound
from .readings import likeliest_language
from .wordstock import Wordstock


def analyze_as_indexed(
    snapshot: Snapshot, text: str, as_phrase: bool = False, code: str | None = None
) -> Analysis:
    """In the language that `code` names, or else the likeliest of the index's. Compounds give their pairs too."""
    if snapshot.languages[0].is_format_1:
        language = snapshot.languages[0]
    else:
        language = main_language(code) if code else likeliest_language(snapshot, text)
    analysis = analyze_texts(snapshot.analyzer, [text], as_phrase, language)[0]
    if not (language.compound_links and language in snapshot.languages):
        return analysis
    stock, spellings = (
        Wordstock(snapshot, language),
        find_words(tokenize([text], language=language)).spellings(),
    )
    splits = filter(None, (split_compound(stock, fold(each, language)) for each in dict.fromkeys(spellings)))
    pairs = tuple(PAIRS.joiner.join([each.modifier_stem, each.head_stem]) for each in splits)
    return replace(analysis, terms={**analysis.terms, PAIRS.name: analysis.terms[PAIRS.name] + pairs})
