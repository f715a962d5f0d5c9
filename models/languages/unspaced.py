"""Thai, Lao, Khmer and Burmese, which put no spaces between words.

A token is a cluster: a consonant with the vowels and marks that cannot stand without it. No word starts or ends
inside one. Clusters say little alone, so a query goes by runs of three characters.
"""

from __future__ import annotations

import re

from .language import Language


class Unspaced(Language):
    gram_lengths = (2, 3)

    def __init__(self, code: str, name: str, script: str, cluster: str) -> None:
        super().__init__()
        self.code, self.name, self.script, self._cluster = code, name, script, cluster

    def split(self, run: str) -> list[str]:
        return re.findall(self._cluster, run)


UNSPACED = (
    Unspaced(
        "th", "Thai", "\u0e01-\u0e3a\u0e40-\u0e4e", "[\u0e40-\u0e44]?.[\u0e30-\u0e3a\u0e45\u0e47-\u0e4e]{0,8}"
    ),
    Unspaced("lo", "Lao", "\u0e81-\u0ece\u0edc-\u0edf", "[\u0ec0-\u0ec4]?.[\u0eb0-\u0ebd\u0ec8-\u0ece]{0,8}"),
    Unspaced("km", "Khmer", "\u1780-\u17d3\u17dc\u17dd", ".(?:\u17d2.|[\u17b4-\u17d3\u17dd]){0,8}"),
    Unspaced("my", "Burmese", "\u1000-\u103f\u1050-\u108f", ".(?:\u1039.|[\u102b-\u103e]){0,8}"),
)
