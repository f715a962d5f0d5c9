"""A query from its text to its hits."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import document_words

from .query.exact import ExactPhrase
from .query.filters import Filter
from .query.syntax import parse_query
from .query.terms import Query, check_length
from .ranking.feedback import characteristic_terms, labeller
from .ranking.matching import Matcher, WeightedTerms
from .ranking.parts import Part
from .ranking.passage_lists import check_has_passages, score_passages, top_passages
from .ranking.scoresheet import Scoresheet, Step
from .ranking.settings import Ranking
from .ranking.stages import run_stages, stages_of
from .ranking.top import top_documents
from .results.evidence import Evidence
from .results.hits import Hit, make_hits

_LIKE_TERMS = 40
# Later stages reorder hits, so more than the first k must have been checked against exact phrases.
_VERIFIED_FOR_REFINING = 200


class Answer(NamedTuple):
    hits: list[Hit]
    remarks: list[str]  # on how the query was read, or why it found nothing
    text: str = ""  # the query without its syntax
    documents: Sequence[int] = ()  # the hits' numbers in the index


class Searcher:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.matcher = Matcher(snapshot)

    def score(self, query: Query, ranking: Ranking, allowed: Flags | None = None) -> Scoresheet:
        sheet = Scoresheet(self.matcher, ranking, allowed)
        run_stages(sheet, query, stages_of(ranking))
        return sheet

    def search(
        self, text: str, k: int, ranking: Ranking, allowed: Flags | None = None, passages: bool = False
    ) -> Answer:
        """`text` may use the query syntax. `allowed` narrows the search to some documents."""
        check_depth(k)
        if passages:
            check_has_passages(self.snapshot, ranking)
        check_length(text)
        parsed = parse_query(text)
        query, remarks = Query.of(parsed.text, self.snapshot.analyzer), list(parsed.remarks)
        if not query.length and all(condition.is_excluded for condition in parsed.conditions):
            reason = (
                "has only function words and punctuation, which are not indexed"
                if text.strip()
                else "is empty"
            )
            return Answer([], [*remarks, f"the query {'only excludes' if parsed.conditions else reason}"])
        phrases: list[ExactPhrase] = []
        if parsed.conditions:
            conditions = Filter(self.snapshot, parsed.conditions)
            remarks, phrases = remarks + conditions.remarks, conditions.required_phrases
            sheet = self._score_filtered(query, conditions, k, ranking, allowed)
        else:
            sheet = self.score(query, ranking, allowed)
        lacking = "meets the conditions" if parsed.conditions else "has any of the query's words"
        answer = self._answer(sheet, k, f"no document {lacking}", phrases, passages)
        return answer._replace(remarks=remarks + answer.remarks, text=parsed.text)

    def _score_filtered(
        self, query: Query, conditions: Filter, k: int, ranking: Ranking, allowed: Flags | None
    ) -> Scoresheet:
        allowed = conditions.allowed if allowed is None else conditions.allowed & allowed
        sheet, stages = Scoresheet(self.matcher, ranking, allowed), stages_of(ranking)
        run_stages(sheet, query, [stage for stage in stages if not stage.refines])
        later = [stage for stage in stages if stage.refines]
        if not query.length and conditions.is_selective:
            documents = allowed.nonzero()[0]
            sheet.add(
                Step(
                    [Part.without_terms("query", "meets the conditions", documents, np.ones(len(documents)))]
                )
            )
        if conditions.phrases:
            sheet.keep_best(max(k, _VERIFIED_FOR_REFINING) if later else k, conditions.passes)
        if query.length:
            run_stages(sheet, query, later)
        return sheet

    def similar(self, document_id: str, k: int, ranking: Ranking, allowed: Flags | None = None) -> Answer:
        """The documents most like one, by its most characteristic words and phrases."""
        check_depth(k)
        number = self.snapshot.number_of(document_id)
        text = document_words(self.snapshot, np.array([number]))
        weights = characteristic_terms(self.matcher, text, ranking, _LIKE_TERMS)
        others = np.arange(self.snapshot.size) != number
        sheet = Scoresheet(self.matcher, ranking, others if allowed is None else others & allowed)
        sheet.add(Step([self.matcher.match(WeightedTerms(weights, labeller(self.snapshot, text)), ranking)]))
        return self._answer(sheet, k, "no other document shares its words")

    def _answer(
        self,
        sheet: Scoresheet,
        k: int,
        why_none: str,
        phrases: Sequence[ExactPhrase] = (),
        passages: bool = False,
    ) -> Answer:
        if passages:
            scores = score_passages(sheet)
            evidence = Evidence(sheet, phrases)
            ranked, numbers = top_passages(self.snapshot, scores, k, evidence.has_phrase if phrases else None)
            hits = make_hits(evidence, ranked, numbers)
        else:
            ranked = top_documents(sheet.totals, k, self.snapshot)
            hits = make_hits(Evidence(sheet, phrases), ranked)
        return Answer(hits, [] if hits else [why_none], documents=ranked.numbers)

    def only(self, document_id: str) -> Flags:
        """What `allowed` is for a search inside one document."""
        allowed: Flags = np.arange(self.snapshot.size) == self.snapshot.number_of(document_id)
        return allowed


def check_depth(k: int) -> None:
    if not hasattr(k, "__index__") or k < 1:
        raise PhrasedexError(f"k must be a whole number of 1 or more, not {k!r}")
