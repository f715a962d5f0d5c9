"""Running topics through an index under several rankings."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import PhrasedexError, warn
from phrasedex.indexer.build.workers import Workers
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import PAIRS, PHRASES
from phrasedex.search.query.terms import MAX_QUERY_CHARACTERS, Query
from phrasedex.search.ranking.asked import weigh_query
from phrasedex.search.ranking.passage_lists import (
    check_has_passages,
    passage_depth,
    passage_id,
    score_passages,
    top_passages,
)
from phrasedex.search.ranking.scoresheet import Scoresheet
from phrasedex.search.ranking.settings import Ranking, is_on, variant_weights
from phrasedex.search.searcher import Searcher

from ..formats.qrels import Qrels
from ..formats.rows import trec_id, with_trec_ids
from ..formats.runs import Results, Run
from ..formats.topics import Topics
from ..measures.judged import Judged
from ..measures.names import Measure, mean
from .comparison import Comparison, main_measure
from .report import PhraseEffects
from .systems import Plan

_TOPICS_PER_TASK, _TOPICS_IN_FLIGHT = 16, 8
_MAX_PHRASES = 20  # that are explained for one topic


@dataclass(frozen=True)
class Runner:
    """With `drop_self`, a topic never finds the document that has its own id."""

    searcher: Searcher
    k: int = 1000
    drop_self: bool = False
    workers: Workers | None = None
    passages: bool = False  # ranked in place of documents

    def rank(self, topic: str, query: Query, ranking: Ranking) -> dict[str, float]:
        snapshot, allowed = self.searcher.snapshot, None
        if self.drop_self and topic in snapshot.numbers:
            allowed = snapshot.live.copy()
            allowed[snapshot.numbers[topic]] = False
        if self.passages:
            check_has_passages(snapshot, ranking)
            return with_trec_ids(
                self.searcher.score(
                    query, ranking, passage_depth(self.k, ranking), self._passages_of, allowed
                )
            )
        ranked = self.searcher.rank(query, ranking, self.k, allowed)
        return with_trec_ids(dict(zip(ranked.ids, ranked.scores, strict=True)))

    def _passages_of(self, sheet: Scoresheet) -> dict[str, float]:
        scores = score_passages(sheet)
        places = top_passages(sheet, scores, self.k)
        names = (passage_id(sheet.snapshot, each) for each in sheet.shortlist.passages[places].tolist())
        return dict(zip(names, scores[places].tolist(), strict=True))

    def _rank_under_each(self, rankings: Sequence[Ranking], topic: tuple[str, str]) -> list[dict[str, float]]:
        name, text = topic
        queries: dict[bool, Query] = {}  # rankings differ only in whether they correct it
        for ranking in rankings:
            if (corrects := is_on(ranking, "corrections")) not in queries:
                queries[corrects] = self.searcher.topic_query(text[:MAX_QUERY_CHARACTERS], ranking)
        return [self.rank(name, queries[is_on(ranking, "corrections")], ranking) for ranking in rankings]

    def results(self, topics: Topics, rankings: Sequence[Ranking]) -> list[Results]:
        """Topics are plain text. One that finds nothing has no entry."""
        for topic in [topic for topic, text in topics.items() if len(text) > MAX_QUERY_CHARACTERS]:
            warn(
                f"topic {topic} is longer than {MAX_QUERY_CHARACTERS:,} characters, so only its start is searched"
            )
        results: list[Results] = [{} for _ in rankings]
        if self.workers is None:
            ranked = partial(self._rank_under_each, rankings)
            # Where others read the postings, a topic mostly waits for them.
            with ThreadPoolExecutor(_TOPICS_IN_FLIGHT) as pool:
                each_topic = pool.map if len(self.searcher.snapshot.spans) > 1 else map
                for topic, all_scores in zip(topics, each_topic(ranked, topics.items()), strict=True):
                    for found, scores in zip(results, all_scores, strict=True):
                        if scores:
                            found[topic] = scores
            return results
        members, items = self.searcher.snapshot.members, list(topics.items())
        generations = {member.folder.absolute(): member.commit.generation for member in members}
        for folder in generations:
            self.workers.check_visible(folder)
        task = partial(_run_elsewhere, generations, self.k, self.drop_self, self.passages, rankings)
        slices = (
            dict(items[start : start + _TOPICS_PER_TASK]) for start in range(0, len(items), _TOPICS_PER_TASK)
        )
        for parts in self.workers.run(partial(task, each) for each in slices):
            for found, part in zip(results, parts, strict=True):
                found.update(part)
        return results

    def runs(self, topics: Topics, systems: Mapping[str, Ranking]) -> dict[str, Run]:
        results = self.results(topics, list(systems.values()))
        return {name: Run(run_tag(name), found) for name, found in zip(systems, results, strict=True)}


def _run_elsewhere(
    generations: Mapping[Path, int],
    k: int,
    drop_self: bool,
    passages: bool,
    rankings: Sequence[Ranking],
    topics: Topics,
) -> list[Results]:
    snapshot = Snapshot.open(*generations)
    for folder, commit, _ in snapshot.members:
        if commit.generation != generations[folder]:
            raise PhrasedexError(f"{folder} changed while the topics were being run")
    return Runner(Searcher(snapshot), k, drop_self, None, passages).results(topics, rankings)


def run_tag(name: str) -> str:
    return trec_id("-".join(name.split())) or "run"


class Fold(NamedTuple):
    topics: list[str]
    ranking: Ranking  # chosen on all the other topics


def cross_validate(
    runner: Runner,
    topics: Topics,
    qrels: Qrels,
    rankings: Sequence[Ranking],
    measure: Measure,
    folds: int,
    level: int = 1,
) -> list[Fold]:
    """Each fold of topics gets the ranking that does best on the others. The folds are the same every time."""
    names = sorted(topics)
    if len(names) < 2:
        raise PhrasedexError("cross-validation needs two judged topics or more")
    random.Random(0).shuffle(names)
    scores = []
    for ranking in rankings:
        (results,) = runner.results(topics, [ranking])
        judged = (Judged(qrels[topic], results.get(topic, {}), measure.level or level) for topic in names)
        scores.append(list(map(measure.score, judged)))
    count, summarise = min(folds, len(names)), measure.summarise or mean
    chosen = []
    for fold in range(count):
        training = [
            summarise([score for position, score in enumerate(each) if position % count != fold])
            for each in scores
        ]
        chosen.append(Fold(sorted(names[fold::count]), rankings[training.index(max(training))]))
    return chosen


def run_plan(
    runner: Runner,
    plan: Plan,
    topics: Topics,
    qrels: Qrels,
    measures: Sequence[Measure],
    fold_count: int,
    level: int,
) -> tuple[dict[str, Run], dict[str, list[Fold]]]:
    """Each system's run, and the rankings that made it. A sweep is tuned for the main measure."""
    fixed = {name: rankings[0] for name, rankings in plan.systems.items() if len(rankings) == 1}
    runs = runner.runs(topics, fixed)
    folds = {name: [Fold(list(topics), ranking)] for name, ranking in fixed.items()}
    for name in plan.systems.keys() - fixed.keys():
        folds[name] = cross_validate(
            runner, topics, qrels, plan.systems[name], main_measure(measures), fold_count, level
        )
        results: Results = {}
        for fold in folds[name]:
            results |= runner.results({topic: topics[topic] for topic in fold.topics}, [fold.ranking])[0]
        runs[name] = Run(run_tag(name), {topic: results[topic] for topic in topics if topic in results})
    return {name: runs[name] for name in plan.systems}, folds


def explain_phrases(
    runner: Runner,
    comparison: Comparison,
    folds: Mapping[str, Sequence[Fold]],
    topics: Topics,
    qrels: Qrels,
    measures: Sequence[Measure],
    level: int,
) -> PhraseEffects | None:
    """For the best system that uses phrases: each topic's score, less its score without each phrase."""
    rows = [
        row
        for row in comparison.rows
        if any(len(variant_weights(fold.ranking)) > 1 for fold in folds[row.system])
    ]
    if not rows:
        return None
    measure = main_measure(measures)
    best = max(rows, key=lambda row: row.cells[measure.name].value)
    effects: dict[str, dict[str, float]] = {}
    for topic, ranking in ((topic, fold.ranking) for fold in folds[best.system] for topic in fold.topics):
        query = runner.searcher.topic_query(topics[topic][:MAX_QUERY_CHARACTERS], ranking)
        labels = query.labels()
        phrases = list(weigh_query(query, ranking, [PAIRS, PHRASES]).weights)
        effects[topic] = {}
        for label in list(dict.fromkeys(map(labels.__getitem__, phrases)))[:_MAX_PHRASES]:
            # As a pair and as a whole phrase.
            omitted = frozenset(term for term in phrases if labels[term] == label)
            results = runner.rank(topic, query._replace(omitted=omitted), ranking)
            without = measure.score(Judged(qrels[topic], results, measure.level or level))
            effects[topic][label] = best.cells[measure.name].topics[topic] - without
    return PhraseEffects(best.system, effects)
