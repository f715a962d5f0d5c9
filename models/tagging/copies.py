"""Altered copies of labelled sentences, so that models also learn what queries and plain collections look like."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..languages import ENGLISH
from ..treebanks import Sentence

_DETERMINERS = {"DT", "PDT", "PRP$", "POS"}
_SWAP_RATES = {"VBZ": 0.8, "VBP": 0.8, "NNS": 0.3, "NN": 0.1}
_CLAUSE_COPIES = 4


def _regrouped(sentence: Sentence, groups: list[range], tags: list[str]) -> Sentence:
    """Each group of tokens becomes one token, and tokens in no group go."""
    words = ["".join(sentence.words[token] for token in group) for group in groups]
    if sentence.chunks is None:
        return Sentence(words, tags)
    owners = {token: chunk for chunk, span in enumerate(sentence.chunks) for token in range(*span)}
    spans: dict[int, tuple[int, int]] = {}
    for position, group in enumerate(groups):
        if (chunk := owners.get(group[-1])) is not None:
            spans[chunk] = spans.get(chunk, (position,))[0], position + 1
    return Sentence(words, tags, list(spans.values()))


def _only(sentence: Sentence, tokens: Sequence[int]) -> Sentence:
    return _regrouped(
        sentence, [range(token, token + 1) for token in tokens], [sentence.tags[t] for t in tokens]
    )


def as_we_tokenize(sentence: Sentence) -> Sentence:
    """Treebanks split "well - known" and "do n't", which our tokenizer keeps whole."""
    words, tags = sentence.words, sentence.tags
    groups: list[range] = []
    for token, word in enumerate(words):
        is_hyphen = word == "-" and tags[token] in ("HYPH", "-") and 0 < token < len(words) - 1
        after_hyphen = bool(groups) and words[token - 1].endswith("-") and words[groups[-1][0]][0].isalnum()
        is_clitic = word.lower() in ("n't", "'ll", "'re", "'ve", "'m", "'d")
        if groups and (
            is_clitic
            or (is_hyphen and words[token - 1][-1].isalnum())
            or (after_hyphen and word[0].isalnum())
        ):
            groups[-1] = range(groups[-1][0], token + 1)
        else:
            groups.append(range(token, token + 1))

    def tag_of(group: range) -> str:
        last = tags[group[-1]]
        if len(group) == 1 or "'" in words[group[-1]]:
            return tags[group[0]]
        modifies = group.stop < len(tags) and tags[group.stop].startswith(("NN", "JJ"))
        is_verb = tags[group[0]] == "AFX" and last.startswith("VB")
        return last if is_verb or last.startswith("NN") or not (modifies or last in ("VBN", "VBG")) else "JJ"

    return _regrouped(sentence, groups, list(map(tag_of, groups)))


def _lowered(sentence: Sentence) -> Sentence:
    return sentence._replace(words=[word.lower() for word in sentence.words])


def _as_heading(sentence: Sentence) -> Sentence:
    stop_words = ENGLISH.function_words
    return sentence._replace(words=[w if w in stop_words else w[0].upper() + w[1:] for w in sentence.words])


def _unpunctuated(sentence: Sentence) -> Sentence:
    return _only(
        sentence, [token for token, word in enumerate(sentence.words) if any(map(str.isalnum, word))]
    )


def _in_penn_spelling(sentence: Sentence) -> Sentence:
    """As column files cut from the Penn Treebank spell brackets, quotes and slashes."""
    spelled = [
        tag if tag in ("``", "''", "-LRB-", "-RRB-") else word.replace("/", "\\/")
        for word, tag in zip(sentence.words, sentence.tags, strict=True)
    ]
    return sentence._replace(words=spelled)


def _fragment(sentence: Sentence, rng: random.Random) -> Sentence:
    """One to three neighbouring noun phrases and what stands between them, as a query has."""
    assert sentence.chunks
    first = rng.randrange(len(sentence.chunks))
    start, end = sentence.chunks[first]
    for next_start, next_end in sentence.chunks[first + 1 : first + rng.choice([1, 1, 2, 3])]:
        if not all(tag in ("IN", "CC", "TO") for tag in sentence.tags[end:next_start]):
            break
        end = next_end
    while start < end and sentence.tags[start] in _DETERMINERS:
        start += 1
    return _only(sentence, range(start, end))


def _clauses(sentence: Sentence, rng: random.Random) -> Iterator[Sentence]:
    """A subject, its verb and its object alone, as a heading or a note has them: "council funds libraries"."""
    tags = sentence.tags
    for (start, verb), (after, end) in pairwise(sentence.chunks or ()):
        if after == verb + 1 and tags[verb] == "VBZ" and _is_open(sentence.words[verb]):
            subject, its_object = (
                range(rng.randrange(start, verb), verb),
                range(rng.randrange(after, end), end),
            )
            if tags[verb - 1].startswith("NN") and tags[end - 1].startswith("NN"):
                yield _only(sentence, [*subject, verb, *its_object])


def _is_open(word: str) -> bool:
    return word.isalpha() and word.islower() and word not in ENGLISH.function_words


def _nouns_or_verbs(sentences: Sequence[Sentence]) -> dict[str, list[str]]:
    """The words that are both a noun and a verb, as "store" is, in the form that each tag needs."""
    seen = {pair for each in sentences for pair in zip(each.words, each.tags, strict=True)}
    bases = sorted(word for word, tag in seen if tag == "VB" and (word, "NN") in seen and _is_open(word))
    s_forms = [word + ending for word in bases for ending in ("s", "es")]
    s_forms = [word for word in s_forms if (word, "NNS") in seen or (word, "VBZ") in seen]
    return {"NN": bases, "VBP": bases, "NNS": s_forms, "VBZ": s_forms}


def _swapped(sentence: Sentence, swaps: dict[str, list[str]], rng: random.Random) -> Sentence:
    """Some nouns and verbs give way to words that can be either, so that only the context tells which."""
    words = [
        rng.choice(swaps[tag])
        if swaps.get(tag) and _is_open(word) and rng.random() < _SWAP_RATES[tag]
        else word
        for word, tag in zip(sentence.words, sentence.tags, strict=True)
    ]
    return sentence._replace(words=words)


def _has_present_verb(sentence: Sentence) -> bool:
    pairs = zip(sentence.words, sentence.tags, strict=True)
    return any(tag in ("VBZ", "VBP") and _is_open(word) for word, tag in pairs)


def with_copies(sentences: Sequence[Sentence], rng: random.Random) -> Iterator[tuple[Sentence, bool]]:
    """Each sentence and some copies of it, with whether each is a copy."""
    swaps = _nouns_or_verbs(sentences)
    for sentence in sentences:
        yield sentence, False
        joined = as_we_tokenize(sentence)
        respelled = _in_penn_spelling(joined) if rng.random() < 0.3 else joined
        copies = [respelled] if respelled.words != sentence.words else []
        copies.append(_lowered(joined if rng.random() < 0.6 else _unpunctuated(joined)))
        if len(joined.words) < 16 and rng.random() < 0.3:
            copies.append(_as_heading(_unpunctuated(joined)))
        for _ in range(2 if joined.chunks else 0):
            copies.append(rng.choice([_lowered, _lowered, _lowered, _as_heading])(_fragment(joined, rng)))
        if _has_present_verb(joined):
            clauses = [clause for _ in range(_CLAUSE_COPIES) for clause in _clauses(joined, rng)]
            copies += [_swapped(each, swaps, rng) for each in (joined, *clauses)]
        yield from ((copy, True) for copy in copies if copy.words)
