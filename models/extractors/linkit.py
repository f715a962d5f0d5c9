"""LinkIT's simplex noun phrases: a regular grammar over tags, taking the longest match at the earliest place.

A simplex phrase ends at its head. As in the paper, a title joins the name after it, an adjective and a
conjunction join the phrase that follows at once, and a possessive `'s` stands between two phrases. The
paper does not print its grammar, so this one is written from its description and examples.
"""

from __future__ import annotations

import re
from itertools import chain

import numpy as np

from ..languages.letters import bare
from ..languages.wordlists import wordlist
from ..text.tagset import TAGS
from ..text.tokens import Spans, Tokens

_CLASSES = {
    "N": "NN NNS NNP NNPS FW ADD",
    "J": "JJ JJR JJS",
    "G": "VBN VBG",
    "R": "RB RBR RBS",
    "D": "DT PRP$ WP$",
    "Q": "PDT",
    "C": "CD",
    "$": "$",
    "P": "PRP EX WDT WP",
    "&": "CC",
    ",": ",",
    "S": "POS",
    "-": "HYPH",
}
_LETTERS = np.array(
    [ord(next((k for k, tags in _CLASSES.items() if tag in tags.split()), "x")) for tag in TAGS], np.uint8
)
_TITLE, _BOUNDARY = ord("T"), ord("|")
_LONGEST_RUN = 12  # bounds backtracking, so that time stays linear

_ADJECTIVE = rb"(?:(?:(?<=[DS])R)?J)"
_SIMPLEX = re.compile(
    rb"""
    (?:Q?D)? (?:\$?C{1,4})?
    (?: %(adjective)s (?:,%(adjective)s){0,3} ,?& (?=R?[JG]) )?     # fast and cheap machines
    (?: %(adjective)s (?:,(?=J))? | (?<=[DJSC&-])R?G | [NC] | T(?=[TN]) | [NJCGR]-(?:[NJCG](?=[NJ-]))? ){0,%(run)d}
    N C?                                                            # Dr. Lee; Windows 95
    | D? \$? C{1,4} | DJ{1,2}(?![NJ]) | P | D(?![RJGNT$C])          # no noun: $ 5 million; the best; they
    """
    % {b"adjective": _ADJECTIVE, b"run": _LONGEST_RUN},
    re.VERBOSE,
)


class LinkitExtractor:
    needs_tags = True

    def spans(self, tokens: Tokens) -> Spans:
        assert tokens.tags is not None
        letters = _LETTERS[tokens.tags]
        titles = wordlist("titles")
        is_title = np.array([form[0].isupper() and bare(form) in titles for form in tokens.forms], bool)
        letters[is_title[tokens.ids]] = _TITLE
        marked = np.insert(letters, tokens.sentences, _BOUNDARY).tobytes()
        edges = np.fromiter(chain.from_iterable(map(re.Match.span, _SIMPLEX.finditer(marked))), np.intp)
        boundaries = tokens.sentences + np.arange(len(tokens.sentences))
        edges -= boundaries.searchsorted(edges)
        return Spans(edges[0::2], edges[1::2])
