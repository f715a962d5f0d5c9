"""The facts that the tagger's templates read: those of each token's form, and the style of its sentence.

A capital says little in a heading, and a sentence that has no verb yet is likelier to have one here. So a
sentence's style is the set of the kinds of word that it has.
"""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Ints, lengths_of

from ..text.forms import CAPITALISED, CONTENT, TRAITS
from ..text.tagset import tag_flags
from ..text.tokens import Tokens
from .lexicon import COLUMNS, Description
from .windows import Grid

_STYLE = COLUMNS.index("style")
# The four lower bits are for content words and others, capitalised or not.
_KIND_BY_TAG = (16 * tag_flags("VBZ VBP VBD MD") + 32 * tag_flags(".")).astype(np.uint32)


def grid(tokens: Tokens, description: Description, chosen: Ints) -> Grid:
    """The facts of all tokens, and the rows of those `chosen`, which alone get their style."""
    facts, rows = Grid.of(tokens, description.table)
    traits = tokens.facts.table[:, TRAITS] & (CAPITALISED | CONTENT)
    kinds = 1 << traits // CAPITALISED | _KIND_BY_TAG.take(description.usual_tags)
    styles = np.bitwise_or.reduceat(kinds.take(tokens.ids), tokens.sentences[:-1])
    rows = rows[chosen]
    facts[:, _STYLE][rows] = styles.repeat(lengths_of(tokens.sentences))[chosen]
    return Grid(facts, rows)
