"""A second look at present-tense verbs, with the other tokens' tags in hand.

In "we sell old heat pumps for scrap", the neighbours of "pumps" allow a verb. But "old heat" follows a verb, so
it is seldom the subject of another.
"""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Ints, find

from ..text.tagset import tag_flags

_PRESENT = tag_flags("VBZ VBP")
_VERBS = tag_flags("VB VBZ VBP VBD")
_ENDS_A_RUN = ~tag_flags("NN NNS NNP NNPS JJ JJR JJS DT PRP$ POS CD HYPH")


def _second_verbs(tags: Ints, sentences: Ints) -> Ints:
    """The present-tense verbs that only nouns and their modifiers part from an earlier verb."""
    present = _PRESENT.take(tags).nonzero()[0]
    if not len(present):
        return present
    ends = _ENDS_A_RUN.take(tags).nonzero()[0]
    earlier = ends[ends.searchsorted(present) - 1]
    opening = sentences[sentences.searchsorted(present, "right") - 1]
    return present[_VERBS[tags[earlier]] & (opening <= earlier) & (earlier < present - 1)]


def retag_second_verbs(tags: Ints, sentences: Ints, unsure: Ints, scores: Ints, penalty: int) -> None:
    """`scores` is (unsure, tags). A second verb stays one only if it leads by `penalty`."""
    if len(doubted := _second_verbs(tags, sentences)) and len(unsure):
        rows, is_unsure = find(unsure, doubted)
        tags[doubted[is_unsure]] = np.argmax(scores[rows[is_unsure]] - penalty * _PRESENT, axis=1)
