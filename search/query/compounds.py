"""Compounds that are written as one word, such as "Wärmepumpe", split by the index's own vocabulary.

This is done for a query and not for the documents, so that it always goes by the whole vocabulary as it now stands. Of
several splits, the one whose parts are commonest wins, as in Koehn and Knight's method.
"""

from __future__ import annotations

from typing import NamedTuple

from phrasedex.models.languages import Language

from .wordstock import Wordstock

_SHORTEST_PART = 4  # letters
_SHORTEST_STEM = 3
_LONGEST_COMPOUND = 48
_SURE_HEAD = 5  # a word this long that ends another is its head, even if no document has the rest alone
_LONGEST_JOINT = 4  # an ending that the stemmer drops, and a linking letter
_MOST_COMPOUNDS = 300


class Split(NamedTuple):
    """Folded, and as stems."""

    modifier: str
    head: str
    modifier_stem: str
    head_stem: str


def _modifier_stems(language: Language, front: str) -> set[str]:
    """What the front of a compound may be: "arbeits" is "arbeit" and a link."""
    words = {front.removesuffix(link) for link in language.compound_links}
    return {
        language.stem(word)
        for word in words
        if len(word) >= _SHORTEST_PART and word not in language.function_words
    }


def split_compound(stock: Wordstock, word: str) -> Split | None:
    """`word` is folded. Both parts must be words of the index."""
    language = stock.language
    if not (language.compound_links and word.isalpha() and len(word) <= _LONGEST_COMPOUND):
        return None
    splits = [
        Split(word[:cut], word[cut:], stem, language.stem(word[cut:]))
        for cut in range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1)
        if word[cut:] not in language.function_words
        for stem in sorted(_modifier_stems(language, word[:cut]))
    ]
    counts = stock.held({stem for each in splits for stem in (each.modifier_stem, each.head_stem)})
    whole = language.stem(word)
    known = [each for each in splits if {each.modifier_stem, each.head_stem} <= counts.keys() - {whole}]
    return max(known, key=lambda each: counts[each.modifier_stem] * counts[each.head_stem], default=None)


def compounds_with(stock: Wordstock, word: str) -> list[str]:
    """The stems of the index's compounds that have the folded word as their first part or their last."""
    language, stem = stock.language, stock.language.stem(word)
    if (
        not (language.compound_links and word.isalpha())
        or len(word) < _SHORTEST_PART
        or len(stem) < _SHORTEST_STEM
    ):
        return []
    rests: dict[str, set[str]] = {}  # of each candidate: the stems that its other part may have
    for each in stock.bordered_by(stem):
        if len(each) - len(stem) < _SHORTEST_STEM:
            continue
        if each.endswith(stem):
            rests[each] = _modifier_stems(language, each.removesuffix(stem))
            if rests[each] and len(word) >= _SURE_HEAD:
                rests[each].add(each)
        elif each.startswith(stem):
            cuts = range(len(stem), min(len(stem) + _LONGEST_JOINT, len(each) - _SHORTEST_PART) + 1)
            rests[each] = {each[cut:] for cut in cuts if stem in _modifier_stems(language, each[:cut])}
    counts = stock.held(set(rests).union(*rests.values()))
    found = [each for each, others in rests.items() if each in counts and not others.isdisjoint(counts)]
    return sorted(found, key=lambda each: (-counts[each], each))[:_MOST_COMPOUNDS]


def joined(language: Language, modifier: str, head: str) -> set[str]:
    """The stems that two folded words could have as one compound."""
    fronts = {modifier, language.stem(modifier)}
    return {language.stem(front + link + head) for front in fronts for link in language.compound_links}
