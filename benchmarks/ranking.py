"""The default and best rankings against Anserini, with an ablation and the papers' open questions.

With --leave-one-out it also shows how much of the gain survives choosing settings without the collection
that they are scored on.
"""

import itertools
import statistics
import sys
import time
from dataclasses import replace

import bm25s
import numpy as np
import Stemmer
from common import (
    SIX,
    anserini,
    corpus,
    json_lines,
    print_table,
    score_systems,
    searcher_for,
    topics_and_qrels,
)

from phrasedex import Document, Ranking
from phrasedex.models.readable import analyze_texts
from phrasedex.models.recipe import Recipe
from phrasedex.search.evaluation.measures.statistics import holm, paired_t_test

BEST, PLAIN = Ranking.preset("best"), Ranking.preset("plain", variant="WD")
MEASURES = {"map": "MAP", "ndcg_cut_10": "nDCG@10"}
SYSTEMS = {
    "plain WD": PLAIN,
    "plain WD, rm3": replace(PLAIN, feedback="rm3"),
    "plain WD-HM-NP, thesaurus": Ranking.preset("plain", feedback="thesaurus"),
    "default": Ranking(),
    "best": BEST,
}
ABLATIONS = {
    "pairs and whole phrases": replace(BEST, variant="WD"),
    "burstiness": replace(BEST, burstiness=0),
    "title and first words": replace(BEST, lead_weight=0),
    "feedback": replace(BEST, feedback="none"),
    "neighbours": replace(BEST, neighbour_weight=0),
    "adapting to the query": replace(BEST, adaptive="off"),
}
PHRASES = {
    "syntactic: pairs and whole phrases": Ranking.preset("plain"),
    "statistical: adjacent pairs and windows": Ranking.preset("sdm"),
    "both": Ranking.preset("sdm", variant="WD-HM-NP"),
}
ZHAI = {
    variant: Ranking(model="cosine", feedback="thesaurus", variant=variant)
    for variant in ("WD", "WD-HM", "WD-NP", "WD-HM-NP")
}
REFERENCE = anserini()


def mean_change(scores, baselines):
    return f"{statistics.mean(a / b for a, b in zip(scores, baselines, strict=True)) - 1:+.1%}"


def main_tables(results):
    for measure, title in MEASURES.items():
        reference = {
            system: [REFERENCE[name, system][measure] for name in SIX]
            for system in ("bm25", "sdm", "rm3", "rocchio")
        }
        scores = {f"Anserini {system}": values for system, values in reference.items()}
        scores |= {system: [results[name][system][measure] for name in SIX] for system in SYSTEMS}
        rows = [
            [
                system,
                *(f"{value:.4f}" for value in values),
                *(mean_change(values, each) for each in reference.values()),
            ]
            for system, values in scores.items()
        ]
        print_table(title, ["system", *SIX, *(f"over {system}" for system in reference)], rows)


def contrast_table(title, first_column, results, systems, baseline):
    """MAP's change on each collection. * marks p < 0.05: paired t, with Holm's correction down the column."""
    columns = []
    for name in SIX:
        base = results[name][baseline]
        runs = [results[name][system] for system in systems]
        differences = (
            [run.topics[topic]["map"] - scores["map"] for topic, scores in base.topics.items()]
            for run in runs
        )
        p_values = holm([paired_t_test(np.array(each)) for each in differences])
        columns.append(
            [
                f"{run['map'] / base['map'] - 1:+.1%}{'*' * (p < 0.05)}"
                for run, p in zip(runs, p_values, strict=True)
            ]
        )
    rows = []
    for system, *cells in zip(systems, *columns, strict=True):
        pairs = [
            [[results[name][each][measure] for name in SIX] for each in (system, baseline)]
            for measure in MEASURES
        ]
        rows.append([system, *cells, *itertools.starmap(mean_change, pairs)])
    print_table(title, [first_column, *SIX, "mean MAP", "mean nDCG@10"], rows)


def noun_phrases_only(collection):
    """LinkIT's claim: each document cut down to its noun phrases. Returns its score and the share of words kept."""
    records, analyzer = json_lines(corpus(collection)), Recipe.choose("linkit").load()
    analyses = analyze_texts(analyzer, [f"{record['title']}\n\n{record['text']}" for record in records])
    texts = [". ".join(" ".join(phrase.words) for phrase in analysis.phrases) for analysis in analyses]
    kept = sum(len(phrase.words) for each in analyses for phrase in each.phrases) / sum(
        len(each.terms["wd"]) for each in analyses
    )
    with searcher_for(
        Document(record["_id"], text) for record, text in zip(records, texts, strict=True)
    ) as searcher:
        return score_systems(searcher, collection, {"only": PLAIN})["only"], kept


def speed_table(searcher):
    queries = list(topics_and_qrels("scifact")[0].values())
    stemmer, peer = Stemmer.Stemmer("english"), bm25s.BM25()
    texts = [f"{record['title']} {record['text']}" for record in json_lines(corpus("scifact"))]
    peer.index(bm25s.tokenize(texts, stemmer=stemmer, show_progress=False), show_progress=False)
    engines = {
        "bm25s, words": lambda text: peer.retrieve(
            bm25s.tokenize(text, stemmer=stemmer, show_progress=False), k=10, show_progress=False
        ),
        "default": lambda text: searcher.search(text, 10, Ranking()),
        "best": lambda text: searcher.search(text, 10, BEST),
    }
    milliseconds = {}
    for name, search in engines.items():
        started = time.perf_counter()
        for text in queries:
            search(text)
        milliseconds[name] = (time.perf_counter() - started) * 1000 / len(queries)
    rows = [
        [name, f"{each:.2f}", f"{each / milliseconds['bm25s, words']:.1f}"]
        for name, each in milliseconds.items()
    ]
    print_table("A top-10 query on SciFact", ["system", "mean ms", "times bm25s"], rows)


def leave_one_out():
    choices = {
        "b": (0.6, 0.75),
        "burstiness": (0.3, 0.6),
        "lead_weight": (0.5, 1.25),
        "neighbour_weight": (0.15, 0.3),
    }
    grid = {
        str(values): replace(BEST, **dict(zip(choices, values, strict=True)))
        for values in itertools.product(*choices.values())
    }
    gains = {}
    for name in SIX:
        with searcher_for(corpus(name)) as searcher:
            scores = score_systems(searcher, name, {**grid, "plain": PLAIN}, tuning=True)
        gains[name] = {
            setting: sum(scores[setting][m] / scores["plain"][m] for m in MEASURES) for setting in grid
        }
    rows, ratios = [], []
    for name in SIX:
        chosen = max(grid, key=lambda setting: sum(gains[other][setting] for other in SIX if other != name))
        with searcher_for(corpus(name)) as searcher:
            result = score_systems(searcher, name, {chosen: grid[chosen]})[chosen]
        ratios.append([result[measure] / REFERENCE[name, "bm25"][measure] - 1 for measure in MEASURES])
        rows.append([name, chosen, *(f"{ratio:+.1%}" for ratio in ratios[-1])])
    rows.append(["mean", "", *(f"{ratio:+.1%}" for ratio in np.mean(ratios, axis=0))])
    print_table(
        "Settings chosen on the other five, over Anserini's BM25",
        ["held out", ", ".join(choices), *MEASURES.values()],
        rows,
    )


def main():
    results, kept = {}, []
    for name in SIX:
        with searcher_for(corpus(name)) as searcher:
            results[name] = score_systems(searcher, name, SYSTEMS | ABLATIONS | PHRASES | ZHAI)
            if name == "scifact":
                speed_table(searcher)
        results[name]["words in noun phrases only"], share = noun_phrases_only(name)
        kept.append(share)
    main_tables(results)
    contrast_table("Over plain BM25 on words", "system", results, ["default", "best"], "plain WD")
    contrast_table("Ablation of best", "without", results, list(ABLATIONS), "best")
    contrast_table(
        "Phrases, over plain BM25 on words",
        "system",
        results,
        [*PHRASES, "words in noun phrases only"],
        "plain WD",
    )
    print(f"\nNoun phrases hold {statistics.mean(kept):.0%} of the indexed words.")
    contrast_table(
        "Zhai's set-up: cosine with thesaurus feedback, over WD", "variant", results, list(ZHAI)[1:], "WD"
    )
    with searcher_for(corpus("aila-cases")) as searcher:
        long = score_systems(
            searcher, "aila-cases", {name: SYSTEMS[name] for name in ("plain WD", "default", "best")}
        )
    print_table(
        "aila-cases",
        ["system", *MEASURES.values()],
        [[name, *(f"{each[m]:.4f}" for m in MEASURES)] for name, each in long.items()],
    )


if __name__ == "__main__":
    leave_one_out() if "--leave-one-out" in sys.argv else main()
