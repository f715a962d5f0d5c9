"""Which terms do these words give? A field is a `Field` and an entry in FIELDS.

A new index gets every field of the table. It lists them, so it still opens when the table has grown.
"""

from .definitions import DEFINITIONS
from .field import Field, LinkedWords, Occurrences, Stems, Term
from .grams import GRAMS
from .identifiers import IDENTIFIER_PARTS
from .labels import CONTEXT, HEADINGS, NAMES, WHOLE_LABELS
from .phrases import PAIRS, PHRASES
from .words import TITLE, WORDS

__all__ = [
    "CONTEXT",
    "DEFINITIONS",
    "FIELDS",
    "GRAMS",
    "HEADINGS",
    "IDENTIFIER_PARTS",
    "NAMES",
    "PAIRS",
    "PHRASES",
    "TITLE",
    "VARIANTS",
    "VARIANT_FIELDS",
    "WHOLE_LABELS",
    "WORDS",
    "Field",
    "LinkedWords",
    "Occurrences",
    "Stems",
    "Term",
]

FIELDS: dict[str, Field] = {
    each.name: each
    for each in (
        WORDS,
        PAIRS,
        PHRASES,
        TITLE,
        GRAMS,
        IDENTIFIER_PARTS,
        NAMES,
        HEADINGS,
        CONTEXT,
        WHOLE_LABELS,
        DEFINITIONS,
    )
}

# Zhai's four indexing variants. A field outside them takes part in all four.
VARIANT_FIELDS = (WORDS, PAIRS, PHRASES)
VARIANTS = {"WD": (WORDS,), "WD-HM": (WORDS, PAIRS), "WD-NP": (WORDS, PHRASES), "WD-HM-NP": VARIANT_FIELDS}
