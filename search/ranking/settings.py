"""The settings of a search."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Any

from phrasedex.base.errors import PhrasedexError
from phrasedex.models.fields import PAIRS, VARIANT_FIELDS, VARIANTS, Field

MODELS = ("bm25", "cosine")
_SWITCH = ("on", "off")
FEEDBACK_METHODS = ("none", "thesaurus", "rm3", "focused")
# Lucene's BM25, on whole documents.
_PLAIN = {
    "b": 0.75,
    "k3": 1e9,
    "lead_weight": 0.0,
    "burstiness": 0.0,
    "passage_weight": 0.0,
    "name_weight": 0.0,
    "corrections": "off",
    "identifiers": "off",
    "fold": "off",
    "pair_evidence": "off",
    "wordings": "off",
}
PRESETS: dict[str, dict[str, Any]] = {
    "default": {},
    "best": {
        "feedback": "focused",
        "neighbour_weight": 0.3,
        "adaptive": "on",
    },
    "plain": _PLAIN,
    # The sequential dependence model's 0.85, 0.10 and 0.05, with a word at 1.
    "sdm": {**_PLAIN, "variant": "WD", "adjacent_weight": 0.12, "window_weight": 0.06},
}


def _choice(default: str, choices: tuple[str, ...], description: str) -> Any:
    return field(default=default, metadata={"choices": choices, "help": description})


def _number(default: float | None, kind: type, limits: tuple[int, int], description: str) -> Any:
    return field(default=default, metadata={"kind": kind, "limits": limits, "help": description})


@dataclass(frozen=True, kw_only=True)
class Ranking:
    """Weights are relative to a word of the query, which has 1. docs/ranking.md explains each setting."""

    variant: str = _choice("WD-HM-NP", tuple(VARIANTS), "Which fields to search.")
    model: str = _choice("bm25", MODELS, "The scoring model.")
    pair_weight: float = _number(0.15, float, (0, 100), "The weight of a head-modifier pair.")
    phrase_weight: float = _number(0.05, float, (0, 100), "The weight of a whole phrase.")
    adjacent_weight: float = _number(0.0, float, (0, 100), "The weight of two query words side by side.")
    window_weight: float = _number(0.0, float, (0, 100), "The weight of two query words within eight words.")
    k1: float = _number(1.2, float, (0, 100), "BM25's saturation of term frequency.")
    b: float = _number(0.6, float, (0, 1), "BM25's normalisation by length.")
    k3: float = _number(8.0, float, (0, 10**9), "BM25's saturation of a term's repeats in the query.")
    lead_weight: float = _number(
        1.25, float, (0, 100), "BM25: what a word counts extra in a title or first words."
    )
    burstiness: float = _number(
        0.6, float, (0, 5), "BM25: how much to favour words that recur where they occur."
    )
    feedback: str = _choice("none", FEEDBACK_METHODS, "Expand the query from its first hits.")
    feedback_documents: int = _number(10, int, (1, 1000), "How many hits feedback reads.")
    feedback_terms: int | None = _number(None, int, (1, 1000), "How many words feedback adds.")
    feedback_weight: float | None = _number(None, float, (0, 1), "Feedback's share of the score.")
    neighbour_weight: float = _number(
        0.0, float, (0, 1), "The share of a score that comes from similar hits."
    )
    passage_weight: float = _number(
        0.55, float, (0, 1), "BM25: the share of a long document's score that comes from its best passage."
    )
    name_weight: float = _number(
        0.7, float, (0, 100), "BM25: the weight of a word in a file's name or folder."
    )
    corrections: str = _choice(
        "on", _SWITCH, "BM25: search the likely meaning of a word that the index lacks."
    )
    identifiers: str = _choice("on", _SWITCH, "BM25: find words inside identifiers such as CookieJar.")
    fold: str = _choice(
        "on", _SWITCH, "BM25: fold near-duplicates, and thin one table's rows. Never in a run."
    )
    pair_evidence: str = _choice("on", _SWITCH, "BM25: weigh a pair by what it adds to its two words.")
    wordings: str = _choice("on", _SWITCH, "BM25: match a phrase in other wordings, such as its acronym.")
    adaptive: str = _choice(
        "off", _SWITCH, "BM25: trust feedback and neighbours only as far as each query calls for."
    )

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            if value is not None or setting.default is not None:
                object.__setattr__(self, setting.name, _checked(setting.name, value, **setting.metadata))

    @classmethod
    def preset(cls, name: str, /, **settings: Any) -> Ranking:
        """`default`, `best`, `plain` or `sdm`, with any settings changed."""
        known = [setting.name for setting in fields(cls)]
        for setting in settings.keys() - known:
            raise PhrasedexError(f"unknown setting {setting!r}; choose from {', '.join(known)}")
        return cls(**PRESETS[_checked("preset", name, choices=tuple(PRESETS))] | settings)


def _checked(
    name: str,
    value: Any,
    choices: tuple[str, ...] = (),
    kind: type = str,
    limits: tuple[int, int] = (0, 0),
    help: str = "",
) -> Any:
    if choices == _SWITCH and isinstance(value, bool):
        return _SWITCH[not value]
    if choices:
        for choice in choices:
            if choice.lower() == str(value).lower():
                return choice
        raise PhrasedexError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
    is_number = hasattr(value, "__index__" if kind is int else "__float__")
    if not is_number or not limits[0] <= value <= limits[1]:
        wanted = "a whole number" if kind is int else "a number"
        raise PhrasedexError(f"{name} must be {wanted} from {limits[0]} to {limits[1]}, not {value!r}")
    return kind(value)


def is_on(ranking: Ranking, switch: str) -> bool:
    """The cosine model is a fixed point that researchers cite, so it has none of these."""
    return getattr(ranking, switch) == "on" and ranking.model == "bm25"


def has_wordings(ranking: Ranking) -> bool:
    """They are wordings of pairs, so a ranking by words alone has none."""
    return is_on(ranking, "wordings") and PAIRS in variant_weights(ranking)


def variant_weights(ranking: Ranking) -> dict[Field, float]:
    """Of the fields of the ranking's variant that take part."""
    return field_weights(ranking, VARIANTS[ranking.variant])


def field_weights(ranking: Ranking, indexed: Iterable[Field]) -> dict[Field, float]:
    """Of those of the fields that take part in a score."""
    left_out = set(VARIANT_FIELDS).difference(VARIANTS[ranking.variant])
    weights = {
        each: getattr(ranking, each.weight_setting) if each.weight_setting else 1.0
        for each in indexed
        if each.is_ranked and each not in left_out
    }
    return {each: weight for each, weight in weights.items() if weight}


def ranking_of(settings: Mapping[str, Any]) -> Ranking:
    """From settings by name, one of which may be `preset`."""
    return Ranking.preset(
        settings.get("preset", "default"), **{name: settings[name] for name in settings.keys() - {"preset"}}
    )


def parse_value(text: str) -> Any:
    """A setting as typed: a number if it reads as one."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text
