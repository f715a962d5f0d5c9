"""What the benchmarks share: the public data, scoring, and Markdown tables."""

import csv
import json
import os
import sys
import tempfile
import warnings
from contextlib import contextmanager
from pathlib import Path

from phrasedex import Index, PhrasedexWarning
from phrasedex.base.textfile import read_lines
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.evaluation.experiments.experiment import Runner
from phrasedex.search.evaluation.formats.qrels import read_qrels
from phrasedex.search.evaluation.formats.topics import read_topics
from phrasedex.search.evaluation.measures.evaluate import score_run
from phrasedex.search.evaluation.measures.names import parse_measures
from phrasedex.search.searcher import Searcher

if "PHRASEDEX_DATA" not in os.environ:
    sys.exit("set PHRASEDEX_DATA to the folder of public data; see docs/development.md")
DATA = Path(os.environ["PHRASEDEX_DATA"])
SIX = ("cranfield", "cacm", "med", "npl", "scifact", "nfcorpus")
TUNING_SPLITS = {"scifact": "train", "nfcorpus": "dev"}
MEASURES = parse_measures(["map", "ndcg_cut.10"])

warnings.simplefilter("ignore", PhrasedexWarning)  # a topic with no results scores zero, as it should


def corpus(collection):
    return next((DATA / "retrieval" / collection).glob("corpus.jsonl*"))


def topics_and_qrels(collection, tuning=False):
    folder = DATA / "retrieval" / collection
    split = TUNING_SPLITS.get(collection) if tuning else None
    topics = read_topics(folder / (f"queries.{split}.jsonl" if split else "queries.jsonl"))
    qrels = read_qrels(folder / "qrels" / f"{split or 'test'}.tsv")
    return {topic: text for topic, text in topics.items() if topic in qrels}, qrels


@contextmanager
def searcher_for(source, **models):
    with tempfile.TemporaryDirectory() as folder:
        Index.build(folder, source, **models)
        yield Searcher(Snapshot.open(Path(folder)))


def score_systems(searcher, collection, systems, tuning=False):
    """Each system's Evaluation at depth 1,000, over all judged topics."""
    topics, qrels = topics_and_qrels(collection, tuning)
    runs = Runner(searcher).runs(topics, systems)
    return {name: score_run(qrels, run, MEASURES, complete=True) for name, run in runs.items()}


def anserini():
    """By collection and system: map and ndcg_cut_10."""
    with (DATA / "retrieval" / "anserini.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return {
        (row["collection"], row["system"]): {m.name: float(row[m.name]) for m in MEASURES} for row in rows
    }


def json_lines(path):
    return [json.loads(line) for _, line in read_lines(path)]


def print_table(title, header, rows):
    print(f"\n### {title}\n")
    for cells in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
