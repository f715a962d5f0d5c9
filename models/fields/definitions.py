"""Where a text seems to define an acronym, as in "heat pump (HP)" or "HP (heat pump)".

The acronym's letters are the initials of the words beside it. A definition gives three terms: the acronym, its long
form, and the two together. Stored words have lost their brackets and capitals, so a search checks those in the text.
"""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import NO_INTS, Flags, Ints

from ..text.keys import pair_keys, phrase_keys
from ..text.links import AFTER_GAP, OPENS_SENTENCE
from .field import ALL, Field, LinkedWords, Occurrences

SHORTEST, LONGEST = 2, 6  # an acronym in letters, and its long form in words


def _letters(stems: list[str]) -> Ints:
    """(stems, LONGEST + 1) the code points that each starts with, and then zeros."""
    return np.array(stems, f"U{LONGEST + 1}").view(np.uint32).reshape(-1, LONGEST + 1)


def _spelled_out(letters: Ints, rows: Ints, links: Ints, acronyms: Ints, starts: Ints, sizes: Ints) -> Flags:
    """Whether the words from each start, within one sentence, have the acronym's letters as their initials."""
    is_spelled = (starts >= 0) & (starts + sizes <= len(rows))
    for place in range(LONGEST):
        open_ones = (is_spelled & (sizes > place)).nonzero()[0]
        words = starts[open_ones] + place
        is_spelled[open_ones] = letters[rows[words], 0] == letters[rows[acronyms[open_ones]], place]
        if place:
            is_spelled[open_ones] &= links[words] & OPENS_SENTENCE == 0
    return is_spelled


class DefinitionField(Field):
    name, label, is_ranked, is_in_whoosh = "df", "definition", False, False

    def find(self, words: LinkedWords) -> Occurrences:
        (vocabulary, rows), links = words.stems(ALL), words.links
        letters = _letters(vocabulary.stems)
        lengths = np.count_nonzero(letters, axis=1)
        is_short = (lengths >= SHORTEST) & (lengths <= LONGEST)
        follows_gap = links & (AFTER_GAP | OPENS_SENTENCE) > 0
        acronyms = (is_short.take(rows) & np.append(follows_gap[1:], True)).nonzero()[0]
        sizes = lengths[rows[acronyms]]
        # The stemmer leaves the s on a plural such as "SVMs".
        is_plural = (letters[rows[acronyms], sizes - 1] == ord("s")) & (sizes > SHORTEST)
        acronyms, sizes = np.append(acronyms, acronyms[is_plural]), np.append(sizes, sizes[is_plural] - 1)

        found = []
        for starts, bracketed in ((acronyms - sizes, acronyms), (acronyms + 1, acronyms + 1)):
            is_opened = links.take(bracketed, mode="clip") & (AFTER_GAP | OPENS_SENTENCE) == AFTER_GAP
            kept = is_opened & _spelled_out(letters, rows, links, acronyms, starts, sizes)
            short, long = words.keys[acronyms[kept]], phrase_keys(words.keys, starts[kept], sizes[kept])
            found += [(keys, acronyms[kept]) for keys in (short, long, pair_keys(long, short))]
        keys, positions = map(np.concatenate, zip(*found, strict=True))
        return Occurrences(keys, positions, positions)

    def ask(self, query: LinkedWords) -> Occurrences:
        return Occurrences(query.keys[:0], NO_INTS, NO_INTS)


DEFINITIONS = DefinitionField()
