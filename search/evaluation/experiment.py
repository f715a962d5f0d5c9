"""Running topics through an index under several rankings."""

from __future__ import annotations

from collections.abc import Mapping

from phrasedex.models.errors import PhrasedexError, warn
from phrasedex.models.terms import VARIANTS

from ..query import Query
from ..ranking import MODELS, Ranking
from ..scoring import top_documents
from ..searcher import Searcher
from .rows import with_trec_ids
from .runs import Run
from .topics import Topics


def four_variants() -> tuple[dict[str, Ranking], dict[str, str]]:
    """The systems of Zhai's Table 1 under both models, and each one's baseline."""
    systems = {
        f"{model} {variant}": Ranking(model=model, variant=variant)
        for model in MODELS
        for variant in VARIANTS
    }
    return systems, {name: f"{ranking.model} WD" for name, ranking in systems.items()}


def run_topics(searcher: Searcher, topics: Topics, systems: Mapping[str, Ranking], k: int) -> dict[str, Run]:
    runs = {name: Run(name.replace(" ", "-"), {}) for name in systems}
    for topic, text in topics.items():
        try:
            query = Query.of(text, searcher.snapshot.analyzer)
        except PhrasedexError as error:
            warn(f"topic {topic}: {error}")
            continue
        for name, ranking in systems.items():
            if ranked := top_documents(searcher.score(query, ranking).totals, k, searcher.snapshot):
                runs[name].results[topic] = with_trec_ids({document: score for score, document, _ in ranked})
    return runs
