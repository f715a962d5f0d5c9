"""Long documents among short ones: is the right one found, and does its hit show the answer?

With --tuning it takes only every second topic, on which the passage settings were chosen.
"""

import csv
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import mean

from common import DATA, corpus, print_table, topics_and_qrels

from phrasedex import Index, Ranking
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.results.evidence import Evidence
from phrasedex.search.results.hits import make_hits
from phrasedex.search.searcher import Searcher

COLLECTIONS = ("long-covidqa", "long-qmsum", "long-contractnli")
SYSTEMS = {
    "whole documents": Ranking(passage_weight=0, name_weight=0),
    "default": Ranking(),
    "best": Ranking.preset("best"),
}


def answer_spans(collection):
    spans = defaultdict(list)
    with (DATA / "retrieval" / collection / "spans.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            spans[row["query-id"]].append((row["corpus-id"], int(row["start"]), int(row["end"])))
    return spans


def judge(searcher, text, ranking, relevant, spans):
    """The reciprocal rank within ten, and whether the first hit's passage overlaps an answer."""
    query = searcher.topic_query(text, ranking)
    evidence, ranked = searcher.score(query, ranking, 10, lambda sheet: (Evidence(sheet), sheet.ranked(10)))
    hits = make_hits(evidence, ranked.numbers, ranked.scores)
    shown = any(
        hit.id == name and hit.start < end and start < hit.end
        for hit in hits[:1]
        for name, start, end in spans
    )
    return next((1 / hit.rank for hit in hits if relevant.get(hit.id)), 0), shown


def measure(searcher, collection, ranking):
    """For each topic."""
    (topics, qrels), spans = topics_and_qrels(collection), answer_spans(collection)
    names = list(topics)[:: 2 if "--tuning" in sys.argv else 1]
    return [judge(searcher, topics[name], ranking, qrels[name], spans[name]) for name in names]


def main():
    rows = []
    for collection in COLLECTIONS:
        with tempfile.TemporaryDirectory() as folder:
            Index.build(folder, corpus(collection)).refresh(corpus("scifact"))
            searcher = Searcher(Snapshot.open(Path(folder)))
            for system, ranking in SYSTEMS.items():
                ranks, shown = zip(*measure(searcher, collection, ranking), strict=True)
                rows.append(
                    [collection, system, *(f"{mean(each):.3f}" for each in (ranks, ranks[1::2], shown))]
                )
    print_table("Long documents", ["collection", "ranking", "MRR@10", "held-out half", "answer shown"], rows)


if __name__ == "__main__":
    main()
