"""The settings of a search."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

from phrasedex.models.errors import PhrasedexError
from phrasedex.models.terms import VARIANTS

MODELS = ("bm25", "cosine")
_CHOICES = {"variant": tuple(VARIANTS), "model": MODELS}
_SHARES = {"b"}


@dataclass(frozen=True, kw_only=True)
class Ranking:
    """A word has weight 1. docs/ranking.md explains each setting."""

    variant: str = "WD-HM-NP"
    model: str = "bm25"
    pair_weight: float = 0.2
    phrase_weight: float = 0.05
    k1: float = 1.2
    b: float = 0.75

    def __post_init__(self) -> None:
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if name in _CHOICES:
                spelled = [choice for choice in _CHOICES[name] if choice.lower() == str(value).lower()]
                if not spelled:
                    raise PhrasedexError(f"unknown {name} {value!r}; choose from {', '.join(_CHOICES[name])}")
                object.__setattr__(self, name, spelled[0])
                continue
            highest = 1 if name in _SHARES else 1000
            is_number = isinstance(value, int if field.type == "int" else (int, float))
            if not is_number or math.isnan(value) or not 0 <= value <= highest:
                kind = "a whole number" if field.type == "int" else "a number"
                raise PhrasedexError(f"{name} must be {kind} from 0 to {highest}, not {value!r}")

    def field_weights(self) -> dict[str, float]:
        """The fields that take part."""
        weights = {"wd": 1.0, "hm": self.pair_weight, "np": self.phrase_weight}
        return {field: weights[field] for field in VARIANTS[self.variant] if weights[field]}
