"""`demo`."""

from __future__ import annotations

import tempfile
from pathlib import Path

import click

from phrasedex import Index, sample_corpus
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.evaluation.experiments.comparison import compare_runs
from phrasedex.search.evaluation.experiments.experiment import Runner
from phrasedex.search.evaluation.experiments.systems import four_variants
from phrasedex.search.evaluation.experiments.tables import means_table
from phrasedex.search.evaluation.formats.qrels import read_qrels
from phrasedex.search.evaluation.formats.topics import read_topics
from phrasedex.search.searcher import Searcher

from ..display import show_analysis, show_hits, show_table
from ..terminal import console, print_json
from .options import json_option

_PHRASE = "new stem cell research"
_QUERIES = ("terminology bank", "bank terminology")


def _heading(text: str) -> None:
    console().print(f"{text}\n", style="bold")


@click.command("demo")
@json_option
def demo_command(as_json: bool) -> None:
    """Index the sample corpus, search it and compare the four variants."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        index = Index.build(folder, sample_corpus.DOCUMENTS)
        hits = {query: index.search(query, k=2) for query in _QUERIES}
        plan = four_variants({})
        systems = {name: rankings[0] for name, rankings in plan.systems.items()}
        runs = Runner(Searcher(Snapshot.open(Path(folder)))).runs(read_topics(sample_corpus.TOPICS), systems)
        comparison = compare_runs(read_qrels(sample_corpus.QRELS), runs, plan.baselines)
    if as_json:
        searches = {query: [hit.as_dict() for hit in found] for query, found in hits.items()}
        print_json({"searches": searches, "systems": [row.as_dict() for row in comparison.rows]})
        return
    _heading(
        f"Indexed {len(index)} sample documents. Each noun phrase gives words, pairs and a whole phrase:"
    )
    show_analysis(index.analyze(_PHRASE))
    for query, found in hits.items():
        _heading(f'phrasedex search "{query}"')
        show_hits(found)
    _heading(
        "The four variants. The sample is model-written and model-labelled: an illustration, not evidence."
    )
    show_table(means_table(comparison))
    _heading('Next: phrasedex index ~/Documents, then phrasedex search "your words"')
