"""`default` and `best` on fifteen collections, and what noun phrases add on the largest.

OMP_NUM_THREADS=1 python benchmarks/presets.py [FOLDER]

FOLDER keeps the indexes between runs. A * marks p < 0.05 in a paired t-test, with Holm's correction down its column.
"""

import csv
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean

from common import DATA, SIX, anserini, print_table
from suites import ALL, FIVE, kept_in, load_suite

from phrasedex import Ranking
from phrasedex.search.evaluation.measures.statistics import holm, paired_t_test

PRESETS = {"words": Ranking(variant="WD"), "default": Ranking(), "best": Ranking.preset("best")}
# Each is compared with the first of its group.
ON_ACM = (
    {
        "`plain` on words": Ranking.preset("plain", variant="WD"),
        "`sdm`": Ranking.preset("sdm"),
        "`plain`": Ranking.preset("plain"),
        "`plain` with `pair_evidence` and `wordings`": Ranking.preset(
            "plain", pair_evidence="on", wordings="on"
        ),
    },
    {
        "`default` on words": Ranking(variant="WD"),
        "`default` without `pair_evidence` or `wordings`": Ranking(pair_evidence="off", wordings="off"),
        "`default` without `wordings`": Ranking(wordings="off"),
        "`default` without `pair_evidence`": Ranking(pair_evidence="off"),
        "`default`": Ranking(),
    },
)


def changes(pairs):
    """Of the second of each two arrays of topics' scores over the first."""
    p_values = holm([paired_t_test(after - before) for before, after in pairs])
    return [
        f"{after.mean() / before.mean() - 1:+.1%}{'*' * (p < 0.05)}"
        for (before, after), p in zip(pairs, p_values, strict=True)
    ]


def peers():
    """bm25s on the five newer collections, and Lucene's BM25 on the six."""
    with (DATA / "retrieval" / "bm25s.tsv").open() as file:
        newer = {row["collection"]: float(row["ndcg_cut_10"]) for row in csv.DictReader(file, delimiter="\t")}
    return {name: newer[name] for name in FIVE} | {name: anserini()[name, "bm25"]["map"] for name in SIX}


def measure(name, folder):
    suite = load_suite(name, folder)
    return suite.measure, {preset: suite.scores(ranking) for preset, ranking in PRESETS.items()}


def presets_table(results):
    peer, scores = peers(), {name: each for name, (_, each) in results.items()}
    over = {
        preset: {name: scores[name][preset].mean() / peer[name] for name in peer}
        for preset in ("default", "best")
    }
    columns = (
        changes([(each[before], each[after]) for each in scores.values()])
        for before, after in (("words", "default"), ("default", "best"))
    )
    rows = [
        [
            name,
            results[name][0],
            *(f"{scores[name][preset].mean():.4f}" for preset in over),
            *(f"{ratios[name]:.3f}" if name in ratios else "" for ratios in over.values()),
            *cells,
        ]
        for name, *cells in zip(scores, *columns, strict=True)
    ]
    for title, names in (("the five", FIVE), ("the six", SIX)):
        means = (f"{mean(ratios[name] for name in names):.3f}" for ratios in over.values())
        rows.append([f"mean of {title}", "", "", "", *means, "", ""])
    header = ["collection", "measure", "default", "best", "default / BM25", "best / BM25"]
    print_table("The presets", [*header, "default over its words alone", "best over default"], rows)


def on_acm(ranking, folder):
    return load_suite("acm-cr", folder).scores(ranking, "MAP")


def phrases_table(pool, folder):
    rows = []
    for group in ON_ACM:
        words, *others = runs = list(pool.map(partial(on_acm, folder=folder), group.values()))
        cells = ["", *changes([(words, each) for each in others])]
        rows += [
            [name, f"{run.mean():.4f}", cell] for name, run, cell in zip(group, runs, cells, strict=True)
        ]
    print_table("Phrases on acm-cr", ["ranking", "MAP", "over words"], rows)


def main():
    with kept_in(sys.argv[1] if sys.argv[1:] else None) as folder, ProcessPoolExecutor(2) as pool:
        presets_table(dict(zip(ALL, pool.map(partial(measure, folder=folder), ALL), strict=True)))
        phrases_table(pool, folder)


if __name__ == "__main__":
    main()
