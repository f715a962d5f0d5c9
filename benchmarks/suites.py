"""The fifteen collections on which the presets are compared, each with the measure that suits it."""

import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import SIX, corpus, topics_and_qrels
from known_items import build_folder, draw_queries

from phrasedex import Index
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.evaluation.formats.runs import Run
from phrasedex.search.evaluation.measures.evaluate import score_run
from phrasedex.search.evaluation.measures.names import parse_measures
from phrasedex.search.searcher import Searcher

FIVE = ("acm-cr", "msrd", "dbpedia-titles", "cosqa", "nq-pool")
LONG = ("long-covidqa", "long-qmsum", "long-contractnli")
ALL = (*FIVE, *SIX, *LONG, "folder")


class Suite(NamedTuple):
    name: str
    searcher: Searcher
    topics: dict
    qrels: dict

    @property
    def measure(self):
        return "nDCG@10" if self.name in FIVE else "MAP" if self.name in SIX else "MRR@10"

    def depth(self, measure=None):
        return 1000 if (measure or self.measure) == "MAP" else 10

    def judge(self, topic, ranked, measure=None):
        """One topic's score, from its best documents."""
        measures, results = (
            _MEASURES[measure or self.measure],
            dict(zip(ranked.ids, ranked.scores, strict=True)),
        )
        return score_run({topic: self.qrels[topic]}, Run("", {topic: results}), measures, complete=True)[
            measures[0].name
        ]

    def scores(self, ranking, measure=None):
        """(topics,)."""
        searcher, depth = self.searcher, self.depth(measure)
        return np.array(
            [
                self.judge(topic, searcher.rank(searcher.topic_query(text, ranking), ranking, depth), measure)
                for topic, text in self.topics.items()
            ]
        )


_MEASURES = {
    title: parse_measures([name])
    for title, name in {"MAP": "map", "nDCG@10": "ndcg_cut.10", "MRR@10": "recip_rank"}.items()
}


@contextmanager
def kept_in(folder):
    """Where the indexes go. In a folder that is given, they stay for the next run."""
    with tempfile.TemporaryDirectory() as scratch:
        yield Path(folder or scratch)


def _known_items(documents, tuning):
    """Prefixes are query syntax, which topics do not have."""
    items = [
        each
        for kind, drawn in draw_queries(documents, 1 if tuning else 2).items()
        if kind != "prefixes"
        for each in drawn
    ]
    topics = {str(number): query for number, (query, _) in enumerate(items)}
    return topics, {str(number): dict.fromkeys(answers, 1) for number, (_, answers) in enumerate(items)}


def load_suite(name, folder, tuning=False):
    """For tuning it has the train or dev topics where there are any, and every second one of a long collection."""
    source = folder / "documents" if name == "folder" else corpus(name)
    if not source.exists():
        build_folder(source)
    if not (folder / name).exists():
        with Index.build(folder / name, source) as index:
            if name in LONG:
                index.refresh(corpus("scifact"))
    topics, qrels = _known_items(source, tuning) if name == "folder" else topics_and_qrels(name, tuning)
    if tuning and name in LONG:
        topics = dict(list(topics.items())[::2])
    return Suite(name, Searcher(Snapshot.open(folder / name)), topics, qrels)
