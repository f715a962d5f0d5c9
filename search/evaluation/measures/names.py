"""Measures by name: trec_eval's families with their parameters, and ir_measures' spellings."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from phrasedex.base.errors import PhrasedexError

from . import formulas as f
from .judged import Judged

_DEPTHS = "5,10,15,20,30,100,200,500,1000"
_RECALL_LEVELS = "0,.1,.2,.3,.4,.5,.6,.7,.8,.9,1"
_GEOMETRIC_FLOOR = 1e-5


class _BadParameter(ValueError):
    pass


def mean(values: Sequence[float]) -> float:
    return f.ratio(f.total(values), len(values))


def geometric_mean(values: Sequence[float]) -> float:
    return math.exp(mean([math.log(max(value, _GEOMETRIC_FLOOR)) for value in values])) if values else 0.0


class Measure(NamedTuple):
    name: str
    score: Callable[[Judged], Any]
    summarise: Callable[[Sequence[Any]], Any] | None = mean  # None: it has no value over all topics
    per_topic: bool = True  # whether trec_eval prints it for each topic
    level: int | None = None  # its own lowest relevant grade


Family = Callable[[str, str | None], list[Measure]]  # from a name and its parameters


def _plain(score: Callable[[Judged], Any], summarise: Any = mean, per_topic: bool = True) -> Family:
    def family(name: str, parameters: str | None) -> list[Measure]:
        if parameters is not None:
            raise _BadParameter("it takes no parameters")
        return [Measure(name, score, summarise, per_topic)]

    return family


def _numbers(text: str) -> list[float]:
    numbers = [float(item) for item in text.split(",")]
    if not all(map(math.isfinite, numbers)):
        raise _BadParameter("its parameters must be finite")
    return numbers


def _depth(text: str) -> int:
    (depth,) = _numbers(text)
    if depth < 1:
        raise _BadParameter("a cut-off must be 1 or more")
    return int(depth)


def _bound(name: str, score: Callable[..., Any], *arguments: Any, summarise: Any = mean) -> Measure:
    return Measure(name, lambda topic: score(topic, *arguments), summarise)


def _at_depths(score: Callable[[Judged, int], float], default: str = _DEPTHS) -> Family:
    return lambda name, parameters: [
        _bound(f"{name}_{depth}", score, depth)
        for depth in sorted(set(map(_depth, (parameters or default).split(","))))
    ]


def _at_levels(score: Callable[[Judged, float], float], default: str) -> Family:
    return lambda name, parameters: [
        _bound(f"{name}_{level:.2f}", score, level) for level in sorted(set(_numbers(parameters or default)))
    ]


def _with(
    score: Callable[..., Any], parse: Callable[[str], Sequence[Any]], default: str, summarise: Any = mean
) -> Family:
    """One measure, whose name repeats its parameters as they were typed."""
    return lambda name, parameters: [
        _bound(
            f"{name}_{parameters}" if parameters else name,
            score,
            *parse(parameters or default),
            summarise=summarise,
        )
    ]


def _assignments(text: str) -> dict[str, float]:
    return {name: _numbers(value)[0] for name, value in (item.split("=") for item in text.split(",") if item)}


def _gains(text: str) -> list[f.Gains]:
    return [{int(grade): gain for grade, gain in _assignments(text).items()}]


def _persistence_and_gains(text: str) -> list[Any]:
    values = _assignments(text)
    return [values.pop("p", 0.9), {int(grade): gain for grade, gain in values.items()}]


def _worths(text: str) -> list[list[float]]:
    if len(worths := _numbers(text)) != 4:
        raise _BadParameter("it takes four numbers")
    return [worths]


# In trec_eval's order of printing.
FAMILIES: dict[str, Family] = {
    "runid": _plain(lambda topic: "", None, per_topic=False),
    "num_q": _plain(lambda topic: 1, sum, per_topic=False),
    "num_ret": _plain(lambda topic: topic.retrieved, sum),
    "num_rel": _plain(lambda topic: topic.relevant, sum),
    "num_rel_ret": _plain(lambda topic: len(topic.hits), sum),
    "map": _plain(f.average_precision),
    "gm_map": _plain(f.average_precision, geometric_mean, per_topic=False),
    "Rprec": _plain(f.r_precision),
    "bpref": _plain(f.bpref),
    "recip_rank": _plain(f.reciprocal_rank),
    "iprec_at_recall": _at_levels(f.interpolated_precision, _RECALL_LEVELS),
    "P": _at_depths(f.precision),
    "relstring": _with(f.grade_string, lambda text: [_depth(text)], "10", summarise=None),
    "recall": _at_depths(f.recall),
    "infAP": _plain(f.inferred_average_precision),
    "gm_bpref": _plain(f.bpref, geometric_mean, per_topic=False),
    "Rprec_mult": _at_levels(f.r_precision, ".2,.4,.6,.8,1,1.2,1.4,1.6,1.8,2"),
    "utility": _with(f.utility, _worths, "1,-1,0,0"),
    "11pt_avg": _with(f.mean_interpolated_precision, lambda text: [sorted(_numbers(text))], _RECALL_LEVELS),
    "binG": _plain(f.binary_g),
    "G": _with(f.graded_g, _gains, ""),
    "ndcg": _with(f.ndcg, _gains, ""),
    "ndcg_rel": _with(f.ndcg_at_relevant, _gains, ""),
    "Rndcg": _with(f.ndcg_at_r_levels, _gains, ""),
    "ndcg_cut": _at_depths(f.ndcg_cut),
    "map_cut": _at_depths(f.average_precision),
    "relative_P": _at_depths(f.relative_precision),
    "success": _at_depths(f.success, "1,5,10"),
    "set_P": _plain(lambda topic: f.precision(topic, topic.retrieved)),
    "set_relative_P": _plain(lambda topic: f.relative_precision(topic, topic.retrieved)),
    "set_recall": _plain(f.recall),
    "set_map": _plain(f.set_map),
    "set_F": _with(f.set_f, lambda text: [float(text)], "1"),
    "num_nonrel_judged_ret": _plain(lambda topic: int(topic.misses_above[-1]), sum),
    "rbp": _with(f.rank_biased_precision, _persistence_and_gains, ""),
    "rbp_resid": _with(f.rank_biased_residual, lambda text: _persistence_and_gains(text)[:1], ""),
    "unj": _at_depths(f.unjudged_share, "5,10,20"),
}
_NAMES = list(FAMILIES)
_SETS = {
    "all_trec": _NAMES,
    "official": _NAMES[: _NAMES.index("P") + 1],
    "set": [*_NAMES[:5], "utility", *(name for name in _NAMES if name.startswith("set_"))],
}

# ir_measures' names: the family without a cut-off, and the formula with one.
_IR_MEASURES: dict[str, tuple[str | None, Callable[[Judged, Any], float] | None]] = {
    "AP": ("map", f.average_precision),
    "nDCG": ("ndcg", f.ndcg_cut),
    "RR": ("recip_rank", f.reciprocal_rank),
    "P": (None, f.precision),
    "R": (None, f.recall),
    "Success": (None, f.success),
    "IPrec": (None, f.interpolated_precision),
    "Judged": (None, f.judged_share),
    "Rprec": ("Rprec", None),
    "Bpref": ("bpref", None),
    "infAP": ("infAP", None),
    "NumQ": ("num_q", None),
    "NumRet": ("num_ret", None),
    "NumRel": ("num_rel", None),
    "NumRelRet": ("num_rel_ret", None),
    "SetP": ("set_P", None),
    "SetR": ("set_recall", None),
    "SetF": ("set_F", None),
    "SetAP": ("set_map", None),
    "SetRelP": ("set_relative_P", None),
}
_SYNONYMS = {"MAP": "AP", "NDCG": "nDCG", "MRR": "RR", "Precision": "P", "Recall": "R"}


def _ir_measure(text: str) -> Measure | None:
    match = re.fullmatch(r"(\w+)(?:\(rel=(\d+)\))?(?:@([\d.]+))?", text)
    spelled = {name.lower(): _SYNONYMS.get(name, name) for name in [*_IR_MEASURES, *_SYNONYMS]}
    if not match or match[1].lower() not in spelled:
        return None
    name, level = spelled[match[1].lower()], int(match[2]) if match[2] else None
    family, formula = _IR_MEASURES[name]
    if match[3] and formula:
        return _bound(text, formula, float(match[3]) if name == "IPrec" else _depth(match[3]))._replace(
            level=level
        )
    if not match[3] and family:
        return FAMILIES[family](text, None)[0]._replace(level=level)
    raise _BadParameter("it takes no cut-off" if match[3] else "it needs a cut-off, such as @10")


def _expand(text: str) -> list[tuple[str, list[Measure]]]:
    if text in _SETS:
        return [(name, FAMILIES[name](name, None)) for name in _SETS[text]]
    name, _, parameters = text.partition(".")
    if name not in FAMILIES and (printed := re.fullmatch(r"(\w+?)_([\d.]+)", text)):  # such as ndcg_cut_10
        name, parameters = printed.groups()
    if name in FAMILIES:
        return [(name, FAMILIES[name](name, parameters or None))]
    if measure := _ir_measure(text):
        return [(text, [measure])]
    raise PhrasedexError(f"unknown measure {text!r}; try map, P.10, ndcg_cut.10, nDCG@10 or all_trec")


def parse_measures(texts: Iterable[str], as_trec_eval: bool = False) -> list[Measure]:
    """In the order given, or as trec_eval prints them: in its own order, with parameters replacing a set's."""
    families: dict[str, dict[str, Measure]] = {}
    from_sets: dict[str, dict[str, Measure]] = {}
    for text in texts:
        try:
            for name, measures in _expand(text):
                chosen = from_sets if as_trec_eval and text in _SETS else families
                chosen.setdefault(name if as_trec_eval else "", {}).update(
                    {each.name: each for each in measures}
                )
        except ValueError as error:
            reason = error if isinstance(error, _BadParameter) else "its parameters are malformed"
            raise PhrasedexError(f"measure {text!r}: {reason}") from None
    families = from_sets | families
    order = sorted(families, key=lambda name: _NAMES.index(name) if name in FAMILIES else len(_NAMES))
    return [measure for name in order for measure in families[name].values()]
