"""XQuAD in six languages with no option given: each alone, with parts switched off, and all in one index."""

import csv
from statistics import mean

from common import (
    DATA,
    MEASURES,
    corpus,
    json_lines,
    print_table,
    score_systems,
    searcher_for,
    topics_and_qrels,
)

from phrasedex import Document, Ranking
from phrasedex.search.evaluation.experiments.experiment import Runner
from phrasedex.search.evaluation.measures.evaluate import score_run

CODES = ("ar", "de", "es", "ru", "th", "tr")
MEASURE = "ndcg_cut_10"
SYSTEMS = {
    "default": Ranking(),
    "without phrases": Ranking(variant="WD"),
    "without compounds": Ranking(identifiers="off"),
}


def alone(code):
    with searcher_for(corpus(f"xquad-{code}")) as searcher:
        scores = score_systems(searcher, f"xquad-{code}", SYSTEMS)
    return [scores[name][MEASURE] for name in SYSTEMS]


def together():
    """Only the paragraph in the question's own language counts as relevant."""
    documents = [
        Document(f"{code}-{each['_id']}", each["text"], each.get("title", ""))
        for code in CODES
        for each in json_lines(corpus(f"xquad-{code}"))
    ]
    with searcher_for(documents) as searcher:
        for code in CODES:
            topics, qrels = topics_and_qrels(f"xquad-{code}")
            own = {
                topic: {f"{code}-{name}": level for name, level in qrels[topic].items()} for topic in qrels
            }
            (run,) = Runner(searcher, k=10).runs(topics, {"default": Ranking()}).values()
            yield score_run(own, run, MEASURES, complete=True)[MEASURE]


def bm25s():
    with (DATA / "retrieval" / "bm25s.tsv").open() as file:
        rows = {row["collection"]: float(row[MEASURE]) for row in csv.DictReader(file, delimiter="\t")}
    return [rows[f"xquad-{code}"] for code in CODES]


if __name__ == "__main__":
    results = dict(zip(SYSTEMS, zip(*map(alone, CODES), strict=True), strict=True))
    results |= {"all six in one index": list(together()), "bm25s, told the language": bm25s()}
    rows = [[name, *(f"{each:.4f}" for each in [*scores, mean(scores)])] for name, scores in results.items()]
    print_table("XQuAD, nDCG@10", ["", *CODES, "mean"], rows)
