"""A text of a few content words with no verb of its own, as most queries are, is one phrase.

So "kids birthday parties" is not cut after its plural, and in "drop down menu" a verb and its particle modify a
noun. In "buy cheap flights" the verb has an object, which stays the phrase.
"""

from __future__ import annotations

import re

from phrasedex.base.arrays import lengths_of
from phrasedex.models.text.forms import CONTENT, TRAITS
from phrasedex.models.text.tagset import TAGS
from phrasedex.models.text.tokens import Tokens

_MODIFIER = r"(NN\w*|JJ\w*|CD|FW)"
_VERBLESS = re.compile(rf"({_MODIFIER}|(VBP? (RB|RP|IN)|NN RP)(?= NN))( {_MODIFIER})* (NN\w*|VBG)")


def verbless_queries(tokens: Tokens, longest: int) -> list[range]:
    """The texts of up to `longest` tokens that are one phrase."""
    assert tokens.tags is not None
    found = []
    for text in (lengths_of(tokens.texts) <= longest).nonzero()[0].tolist():
        start, end = tokens.texts[text : text + 2].tolist()
        if _VERBLESS.fullmatch(" ".join([TAGS[tag] for tag in tokens.tags[start:end].tolist()])):
            is_one_sentence = tokens.sentences[tokens.sentences.searchsorted(start, "right")] == end
            if is_one_sentence and all(tokens.facts.table[tokens.ids[start:end], TRAITS] & CONTENT):
                found.append(range(start, end))
    return found
