"""The delimiter tokenizer (Feng and Croft, section 3.1): runs of words that may hold a noun phrase.

Removal delimiters are stop words, numbers, punctuation, verbs after a cue such as "able to", and
formatting. The sentence splitter has already cut at headings, list items and blank lines, and the bars of
a table are punctuation; a label such as "Subject:" is removed here. The paper names its rules for proper
names without giving them, so ours are written to cover its Table 1.
"""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Flags, Ints, lengths_of
from phrasedex.base.memo import FormTable
from phrasedex.models.languages import is_function_word
from phrasedex.models.languages.letters import bare
from phrasedex.models.languages.wordlists import wordlist
from phrasedex.models.text.tokens import Spans, Tokens, spans_from_flags

(
    STOP,
    NUMBER,
    PUNCTUATION,
    CAPITALISED,
    LONE_CAPITAL,
    TITLE,
    DESIGNATOR,
    PARTICLE,
    QUOTE,
    OF,
    TO,
    VERB_CUE,
    MODAL,
    COLON,
    POSSESSIVE,
    NAME_STARTER,
    LETTER_N,
) = (1 << bit for bit in range(17))


def _describe(form: str) -> tuple[int]:
    word = bare(form)
    is_possessive = word == "'s"
    is_stop = (
        word != "of" and not is_possessive and (is_function_word(word) or word in wordlist("delimiters"))
    )
    has_letters = any(map(str.isalpha, form))
    has_digits = any(map(str.isdigit, form))
    return (
        STOP * is_stop
        | NUMBER * (has_digits and (not has_letters or "%" in form))
        | PUNCTUATION * (not has_letters and not has_digits)
        | CAPITALISED * form[0].isupper()
        | LONE_CAPITAL * (len(form) == 1 and form.isupper())
        | TITLE * (word in wordlist("titles") and form[0].isupper())
        | DESIGNATOR * (word in wordlist("designators") and form[0].isupper())
        | PARTICLE * (word in wordlist("name_particles"))
        | QUOTE * (form in ("'", '"', "“", "”", "‘", "’", "``", "''"))
        | OF * (word == "of")
        | TO * (word == "to")
        | VERB_CUE * (word in wordlist("verb_cues"))
        | MODAL * (word in ("will", "would", "should", "could", "must", "might", "shall", "cannot"))
        | COLON * (form == ":")
        | POSSESSIVE * is_possessive
        | NAME_STARTER * (word in wordlist("name_starters"))
        | LETTER_N * (word == "n"),
    )


_traits = FormTable(_describe, 1)


class _Window:
    """Traits of each token's neighbours within its sentence."""

    def __init__(self, tokens: Tokens) -> None:
        lengths = lengths_of(tokens.sentences)
        self._positions = np.arange(len(tokens.ids)) + 3 * np.arange(1, len(lengths) + 1).repeat(lengths)
        self._padded = np.zeros(len(tokens.ids) + 3 * len(tokens.sentences), np.uint32)
        self._padded[self._positions] = _traits.rows(tokens.forms)[tokens.ids, 0]
        self._shifted: dict[int, Ints] = {}

    def has(self, trait: int, offset: int = 0) -> Flags:
        if offset not in self._shifted:
            self._shifted[offset] = self._padded[self._positions + offset]
        flags: Flags = self._shifted[offset] & trait > 0
        return flags

    def names(self, offset: int) -> Flags:
        """A capitalised word that is no stop word."""
        return self.has(CAPITALISED, offset) & ~self.has(STOP, offset)


def _protected(window: _Window, opens: Flags) -> Flags:
    """Delimiters that belong to a proper name."""
    has, names = window.has, window.names
    after_word = ~opens & ~has(STOP | NUMBER | PUNCTUATION, -1)
    after_quoted_capital = has(QUOTE, -1) & has(LONE_CAPITAL, -2) & has(QUOTE, -3)
    stop_word = has(CAPITALISED) & (
        names(-1)  # Pan Am
        | (has(LONE_CAPITAL) & after_word)  # vitamin A
        | (names(1) & has(NAME_STARTER))  # Six Flags
        | (has(PARTICLE, 1) & has(CAPITALISED, 2))  # A & W
        | after_quoted_capital  # Toys "R" Us
    )
    particle = has(PARTICLE) & has(CAPITALISED, -1) & has(CAPITALISED, 1)  # S & P
    number = has(NUMBER) & names(-1)  # Windows 3.1
    opening_quote = names(-1) & has(LONE_CAPITAL, 1) & has(QUOTE, 2)
    closing_quote = names(-3) & has(QUOTE, -2) & has(LONE_CAPITAL, -1)
    rock_n_roll = (has(LETTER_N, 1) & has(QUOTE, 2)) | (has(LETTER_N, -1) & has(QUOTE, -2))
    quote = has(QUOTE) & (opening_quote | closing_quote | rock_n_roll)
    protected: Flags = (has(STOP) & stop_word) | particle | number | quote
    return protected


def find_candidates(tokens: Tokens) -> Spans:
    """Runs of two or more words between delimiters. None starts or ends with "of" or a possessive."""
    window = _Window(tokens)
    has = window.has
    opens = tokens.opens_sentence()[:-1]
    is_verb = ((has(TO, -1) & has(VERB_CUE, -2)) | has(MODAL, -1)) & ~has(CAPITALISED)
    is_cue = has(VERB_CUE) & has(TO, 1)
    is_label = opens & has(CAPITALISED) & has(COLON, 1)
    is_delimiter = has(STOP | NUMBER | PUNCTUATION) & ~_protected(window, opens)
    inside = ~(is_delimiter | is_verb | is_cue | is_label)
    opens = opens | has(TITLE) | has(DESIGNATOR, -1)

    is_link = has(OF | POSSESSIVE)
    is_word = np.append(inside & ~is_link, False)
    between_words = np.roll(is_word, 1)[:-1] & is_word[1:] & ~opens & ~np.append(opens[1:], True)
    starts, ends = spans_from_flags(opens, is_word[:-1] | (inside & is_link & between_words))
    is_long_enough = ends - starts > 1
    return Spans(starts[is_long_enough], ends[is_long_enough])
