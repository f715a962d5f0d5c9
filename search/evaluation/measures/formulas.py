"""The measures of trec_eval, each from its definition. A ratio whose denominator is zero is zero."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from phrasedex.base.arrays import Floats, bounds_of

from .judged import NOT_IN_POOL, UNJUDGED, Judged, discounted

Gains = Mapping[int, float]
_INFERENCE_EPSILON = 1e-5


def ratio(part: float | np.integer[Any], whole: float) -> float:
    return float(part / whole) if whole else 0.0


def total(values: Floats | Sequence[float]) -> float:
    """Added one by one, as trec_eval does, so that the last printed digit agrees."""
    return float(np.cumsum(values)[-1]) if len(values) else 0.0


def precision(topic: Judged, depth: int) -> float:
    return ratio(topic.hits_within(depth), depth)


def recall(topic: Judged, depth: float = math.inf) -> float:
    return ratio(topic.hits_within(depth), topic.relevant)


def relative_precision(topic: Judged, depth: int) -> float:
    """Precision over the best that is possible at that depth."""
    return ratio(topic.hits_within(depth), min(depth, topic.relevant))


def success(topic: Judged, depth: int) -> float:
    return float(topic.hits_within(depth) > 0)


def average_precision(topic: Judged, depth: float = math.inf) -> float:
    return ratio(total(topic.precisions[: topic.hits_within(depth)]), topic.relevant)


def r_precision(topic: Judged, multiple: float = 1.0) -> float:
    return precision(topic, int(multiple * topic.relevant + 0.9))


def reciprocal_rank(topic: Judged, depth: float = math.inf) -> float:
    return 1 / int(topic.hits[0]) if topic.hits_within(depth) else 0.0


def interpolated_precision(topic: Judged, recall_level: float) -> float:
    """The number of hits that a recall level asks for is rounded to the nearest, as in trec_eval 10."""
    needed = max(math.floor(recall_level * topic.relevant + 0.5), 1)
    return float(topic.interpolated[needed - 1]) if needed <= len(topic.hits) else 0.0


def mean_interpolated_precision(topic: Judged, recall_levels: Sequence[float]) -> float:
    return total([interpolated_precision(topic, level) for level in reversed(recall_levels)]) / len(
        recall_levels
    )


def bpref(topic: Judged) -> float:
    """Buckley and Voorhees 2004."""
    judged_misses = int(np.count_nonzero((topic.pool >= 0) & (topic.pool < topic.level)))
    above = np.minimum(topic.misses_above[topic.hits - 1], topic.relevant)
    return ratio(total(1 - above / max(min(judged_misses, topic.relevant), 1)), topic.relevant)


def inferred_average_precision(topic: Judged) -> float:
    """Yilmaz and Aslam 2006."""
    hits_above, misses_above = np.arange(len(topic.hits)), topic.misses_above[topic.hits - 1]
    pooled_above = hits_above + misses_above + bounds_of(topic.grades == UNJUDGED)[topic.hits - 1]
    relevant_share = (hits_above + _INFERENCE_EPSILON) / (hits_above + misses_above + 2 * _INFERENCE_EPSILON)
    return ratio(total((1 + pooled_above * relevant_share) / topic.hits), topic.relevant)


def utility(topic: Judged, worths: Sequence[float]) -> float:
    """Worths of a document that is relevant and retrieved, only retrieved, only relevant, and neither.

    The collection's size is unknown, and trec_eval counts it as zero.
    """
    hits = len(topic.hits)
    cells = hits, topic.retrieved - hits, topic.relevant - hits, hits - topic.retrieved - topic.relevant
    return total([worth * cell for worth, cell in zip(worths, cells, strict=True)]) + 0.0


def binary_g(topic: Judged) -> float:
    return ratio(total(1 / np.log2(1 + topic.hits - np.arange(len(topic.hits)))), topic.relevant)


def graded_g(topic: Judged, gains: Gains) -> float:
    """Each gain is discounted by how far the ranking has fallen behind the ideal one."""
    ranked, ideal = topic.gains(gains)
    costs = np.ones(len(ranked))
    costs[: len(ideal)] = np.maximum(ideal[: len(ranked)], 1)
    behind = costs.cumsum() - ranked.cumsum()
    return ratio(total(ranked[ranked != 0] / np.log2(2 + behind[ranked != 0])), total(ideal))


def _dcg(topic: Judged, gains: Gains) -> tuple[Floats, Floats]:
    if not gains:
        return topic.plain_dcg
    ranked, ideal = topic.gains(gains)
    return discounted(ranked), discounted(ideal)


def _ndcg_at(dcg: Floats, ideal: Floats, depth: int) -> float:
    return ratio(dcg[min(depth, len(dcg) - 1)], ideal[min(depth, len(ideal) - 1)])


def ndcg(topic: Judged, gains: Gains) -> float:
    """Järvelin and Kekäläinen 2002, with the discount log2(rank + 1)."""
    dcg, ideal = _dcg(topic, gains)
    return ratio(dcg[-1], ideal[-1])


def ndcg_cut(topic: Judged, depth: int) -> float:
    return _ndcg_at(*topic.plain_dcg, depth)


def ndcg_at_relevant(topic: Judged, gains: Gains) -> float:
    """The mean of nDCG at each relevant document; one that was not retrieved gets the final nDCG."""
    dcg, ideal = _dcg(topic, gains)
    ranks = (topic.gains(gains)[0] > 0).nonzero()[0] + 1
    missed = len(ideal) - 1 - len(ranks)
    at_hits = total([_ndcg_at(dcg, ideal, rank) for rank in ranks.tolist()])
    return ratio(max(at_hits + missed * ratio(dcg[-1], ideal[-1]), 0), len(ideal) - 1)


def ndcg_at_r_levels(topic: Judged, gains: Gains) -> float:
    """The mean of nDCG where each grade ends in the ideal ranking, and at the end of a longer ranking."""
    if not topic.relevant:
        return 0.0
    dcg, ideal = _dcg(topic, gains)
    ideal_gains = topic.gains(gains)[1]
    depths = (np.diff(ideal_gains, append=0).nonzero()[0] + 1).tolist()
    if topic.retrieved > len(ideal_gains) + 1:
        depths.append(topic.retrieved)
    return ratio(total([_ndcg_at(dcg, ideal, depth) for depth in depths]), len(depths))


def set_f(topic: Judged, beta: float) -> float:
    p, r = precision(topic, topic.retrieved), recall(topic)
    return ratio((beta + 1) * p * r, beta * p + r)


def set_map(topic: Judged) -> float:
    return ratio(len(topic.hits) ** 2, topic.retrieved * topic.relevant)


def rank_biased_precision(topic: Judged, persistence: float, gains: Gains) -> float:
    """Moffat and Zobel 2008. Gains are scaled so that the topic's largest is at most 1."""
    ranked, ideal = topic.gains(gains)
    return (1 - persistence) * total(ranked / ideal.max(initial=1) * persistence ** np.arange(len(ranked)))


def rank_biased_residual(topic: Judged, persistence: float) -> float:
    """How much rank-biased precision could rise if unjudged and unseen documents were relevant."""
    unjudged = (topic.grades < 0).nonzero()[0]
    if not len(unjudged):
        return 0.0
    return persistence**topic.retrieved + (1 - persistence) * total(persistence**unjudged)


def unjudged_share(topic: Judged, depth: int) -> float:
    return ratio(np.count_nonzero(topic.grades[:depth] < 0), depth)


def judged_share(topic: Judged, depth: int) -> float:
    """ir_measures' Judged: of the documents retrieved to that depth, those in the qrels."""
    return ratio(np.count_nonzero(topic.grades[:depth] != NOT_IN_POOL), min(depth, topic.retrieved))


def grade_string(topic: Judged, depth: int) -> str:
    signs = {NOT_IN_POOL: "-", UNJUDGED: "."}
    return (
        "'"
        + "".join(
            signs.get(grade, str(grade) if grade < 10 else ">") for grade in topic.grades[:depth].tolist()
        )
        + "'"
    )
