"""Fits the weights of search/ranking/trust.py, and reports the fit with each collection left out in turn.

OMP_NUM_THREADS=1 python benchmarks/trust.py [FOLDER]

FOLDER keeps the indexes between runs. Each topic is scored at a few fixed levels of trust, and between those by
interpolation. A collection that loses counts three times.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from common import print_table
from scipy.optimize import minimize
from scipy.special import expit
from suites import ALL, kept_in, load_suite

from phrasedex import Ranking
from phrasedex.search.ranking.feedback import Feedback
from phrasedex.search.ranking.neighbours import Neighbours
from phrasedex.search.ranking.trust import Signs, signs_of, trust_for

LEVELS = np.array([0, 1 / 3, 2 / 3, 1])
MOST_TOPICS, LOSS_WEIGHT, RIDGE = 500, 3, 0.002


def observe(name, folder):
    """Each topic's signs, and what each level adds to the collection's score, as a share of `default`'s."""
    suite, signs, scores = load_suite(name, folder, tuning=True), [], []
    for topic, text in list(suite.topics.items())[:: -(-len(suite.topics) // MOST_TOPICS)]:
        query = suite.searcher.topic_query(text, Ranking())
        first = suite.searcher.score(query, Ranking(), None, lambda sheet: sheet)
        if not first.totals.any():
            continue
        signs.append(signs_of(first, query))
        scores.append([suite.judge(topic, first.ranked(suite.depth()))])
        for level in LEVELS[1:]:
            scores[-1].append(suite.judge(topic, ranked_with_trust(suite, query, level)))
    scores = np.array(scores)
    return np.array(signs), (scores - scores[:, :1]) / scores[:, 0].sum()


def ranked_with_trust(suite, query, level):
    def refine(sheet):
        sheet.ranking, sheet.trust = Ranking.preset("best"), level
        sheet.run([Feedback(), Neighbours()])
        return sheet.ranked(suite.depth())

    return suite.searcher.score(query, Ranking(), suite.depth(), refine)


def fit(observations):
    """Each topic's gains are smoothed to a parabola, and the trust to a logistic curve."""
    signs, gains = map(np.concatenate, zip(*observations, strict=True))
    owners = np.arange(len(observations)).repeat([len(each[0]) for each in observations])
    slopes, bends = np.linalg.lstsq(np.c_[LEVELS, LEVELS**2], gains.T, rcond=None)[0]
    means, spreads = np.r_[0, signs.mean(axis=0)[1:]], np.r_[1, signs.std(axis=0)[1:]]

    def loss(weights):
        trust = expit((signs - means) / spreads @ weights)
        totals = np.bincount(owners, slopes * trust + bends * trust**2)
        return RIDGE * weights[1:] @ weights[1:] - np.where(totals < 0, LOSS_WEIGHT * totals, totals).sum()

    weights = minimize(loss, np.zeros(signs.shape[1]), method="L-BFGS-B").x / spreads
    weights[0] -= weights @ means
    return weights


def outcome(weights, signs, gains):
    """The mean trust, and the gain."""
    trust = trust_for(signs @ weights)
    return trust.mean(), sum(np.interp(level, LEVELS, row) for level, row in zip(trust, gains, strict=True))


def main():
    with kept_in(sys.argv[1] if sys.argv[1:] else None) as folder, ProcessPoolExecutor(2) as pool:
        observed = dict(zip(ALL, pool.map(partial(observe, folder=folder), ALL), strict=True))
    weights, rows = fit(list(observed.values())), []
    for name, (signs, gains) in observed.items():
        trust, gain = outcome(weights, signs, gains)
        _, unseen = outcome(fit([each for other, each in observed.items() if other != name]), signs, gains)
        rows.append([name, f"{trust:.2f}", *(f"{each:+.1%}" for each in (gains[:, -1].sum(), gain, unseen))])
    header = ["collection", "mean trust", "with full trust", "fitted on all", "fitted on the others"]
    print_table("The gain of best over default, on the tuning topics", header, rows)
    print("\nWEIGHTS =", Signs(*weights.round(2).tolist()))


if __name__ == "__main__":
    main()
