"""A query is too short to tell its language, so it is read in each one that the index holds.

The reading that accounts for most of its words leads: it gives the query its phrases and its terms. The others say what
each term is in their own documents.
"""

from __future__ import annotations

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages import ENGLISH, Language, language_of
from phrasedex.models.text.atoms import word_starts
from phrasedex.models.text.forms import LONE_VOWEL, listed_traits
from phrasedex.models.text.tokens import Tokens, tokenize

from .spellings import words_of_form
from .terms import Query, Reading, Word, check_length

WordsByOffset = dict[int, Word]


def _read(snapshot: Snapshot, tokens: Tokens) -> dict[Language, WordsByOffset]:
    """Languages differ in their words far more than in their tokens, so one's tokens serve for all."""
    assert tokens.offsets is not None
    read: dict[Language, WordsByOffset] = {language: {} for language in snapshot.languages}
    forms, follows_word = tokens.spellings(0, len(tokens.ids)), [False] * len(read)
    for form, offset, opens in zip(
        forms, tokens.offsets[:, 0].tolist(), tokens.opens_sentence().tolist(), strict=False
    ):
        for nth, ((language, words), own) in enumerate(
            zip(read.items(), words_of_form(snapshot, form), strict=True)
        ):
            # A lone letter that is also a function word is a word only after another, as in "vitamin A".
            if len(form) > 1 or (follows_word[nth] and not opens) or not _is_lone_vowel(form, language):
                for start, word in own:
                    words[offset + start] = word
            follows_word[nth] = bool(own)
    return read


def _is_lone_vowel(form: str, language: Language) -> bool:
    return bool(listed_traits(language_of(form, language)).get(form.lower(), 0) & LONE_VOWEL)


def _unknown(words: WordsByOffset) -> int:
    return sum(not word.passages for word in words.values())


def _leading(read: dict[Language, WordsByOffset]) -> Language:
    """The one that lacks fewest of the words, and then the one in which the rarest of them is commonest."""
    is_one_word = len({offset for words in read.values() for offset in words}) == 1

    def fit(language: Language) -> tuple[bool, int, float]:
        words = read[language]
        rarest = min((word.passages for word in words.values() if word.passages), default=0 if words else 1e9)
        # A word alone is searched if any language indexes it: "car" is a function word in French.
        return bool(words) or not is_one_word, -_unknown(words), rarest

    return max(read, key=fit)


def likeliest_language(snapshot: Snapshot, text: str) -> Language:
    if len(snapshot.languages) == 1:
        return snapshot.languages[0]
    return _leading(_read(snapshot, tokenize([text], True, snapshot.languages[0])))


def read_query(snapshot: Snapshot, text: str) -> Query:
    languages = snapshot.languages
    if len(languages) == 1 and languages[0].is_tagged:
        return Query.of(text, snapshot.analyzer, language=languages[0])
    check_length(text)
    tokens = tokenize([text], True, languages[0])
    read = _read(snapshot, tokens)
    leading = _leading(read)
    if leading is not languages[0]:
        tokens = tokenize([text], True, leading)
    query = Query.of_tokens(tokens, snapshot.analyzer)
    offsets, own = word_starts(tokens, query.words).tolist(), read[leading]
    if offsets != list(own):  # its own tokens differ after all
        own = read[leading] = _read(snapshot, tokens)[leading]
    function_words = {offset for words in read.values() for offset in words} - own.keys()
    # Two function words give a language away. English ones are quoted in all languages, so one is enough.
    is_sure = leading is ENGLISH or len(function_words) > 1

    def is_searched(word: Word) -> bool:
        return not (is_sure and (word.spelling.isascii() or leading is not ENGLISH))

    most_unknown = _unknown(own) + 1
    readings = [
        Reading(
            language,
            list(map(words.get, offsets)),
            [word for offset, word in words.items() if offset in function_words and is_searched(word)],
            is_likely=_unknown(words) <= most_unknown,
        )
        for language, words in read.items()
    ]
    return query._replace(readings=readings)
