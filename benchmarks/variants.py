"""Zhai's four variants on the six collections, beside Anserini's BM25."""

from common import SIX, anserini, corpus, print_table, score_systems, searcher_for

from phrasedex.search.evaluation.experiments.systems import four_variants


def main():
    candidates, baselines = four_variants({"preset": "plain"})
    systems = {name: rankings[0] for name, rankings in candidates.items()}
    results = {}
    for collection in SIX:
        with searcher_for(corpus(collection)) as searcher:
            results[collection] = score_systems(searcher, collection, systems)
    rows = [["Anserini BM25", *(f"{anserini()[name, 'bm25']['map']:.4f}" for name in SIX), ""]]
    for system, baseline in baselines.items():
        change = (
            sum(results[name][system]["map"] / results[name][baseline]["map"] for name in SIX) / len(SIX) - 1
        )
        rows.append([system, *(f"{results[name][system]['map']:.4f}" for name in SIX), f"{change:+.1%}"])
    print_table("MAP of the four variants", ["system", *SIX, "mean change over WD"], rows)


if __name__ == "__main__":
    main()
