"""A word's link: one byte that holds all of its place in a sentence and a phrase.

bits 0-3  its reach: the signed distance to its head, in words, or 0
bit 4     the word continues the unit of the word before it
bit 5     the word is inside a noun phrase
bit 6     something was left out before it: function words or punctuation
bit 7     it opens a sentence
"""

from __future__ import annotations

import numpy as np

REACH_BITS, CONTINUES, IN_PHRASE, AFTER_GAP, OPENS_SENTENCE = 15, 16, 32, 64, 128
REACH = ((np.arange(256) & REACH_BITS) ^ 8) - 8  # by link
