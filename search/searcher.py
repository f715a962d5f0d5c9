"""A query from its text to its hits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from phrasedex.base.arrays import Flags
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import document_words

from .query.readings import read_query
from .query.rewriting import correct, respell, rewrite
from .query.syntax import Parsed, parse_query
from .query.terms import Query, check_length
from .ranking.asked import Asked
from .ranking.feedback import characteristic_terms, labeller
from .ranking.likeness import Likeness
from .ranking.matching import Matcher, WeightedTerms
from .ranking.parts import Part
from .ranking.passage_lists import check_has_passages
from .ranking.scoresheet import Scope, Scoresheet, Step
from .ranking.settings import Ranking, is_on
from .ranking.stages import score_and, stages_of
from .ranking.top import Ranked
from .results.answers import Answer, Listing, answer_from
from .results.hits import Hits
from .results.listing import check_sort, order_of

if TYPE_CHECKING:
    from .query.filters import Filter

_LIKE_TERMS = 40
# Later stages and folding reorder hits, so more than the first k must have been checked against phrases.
_VERIFIED_FOR_REFINING, _VERIFIED_FOR_FOLDING = 200, 20
MOST_COUNTED = 1000  # documents that are checked against a phrase for the sake of a total

Result = TypeVar("Result")


class Searcher:
    def __init__(self, snapshot: Snapshot) -> None:
        snapshot.warn_of_drift()
        self.snapshot = snapshot
        self.matcher = Matcher(snapshot)

    @classmethod
    def _reopen(cls, folders: list[Path]) -> Searcher:
        return cls(Snapshot.open(*folders))

    def __reduce__(self) -> tuple[Callable[[list[Path]], Searcher], tuple[list[Path]]]:
        """A copy for another process, as PyTerrier's parallel runs make, opens the index's latest commit."""
        return self._reopen, (self.snapshot.folders,)

    def topic_query(self, text: str, ranking: Ranking) -> Query:
        """Plain text, which is never read as syntax."""
        check_length(text)
        return read_query(
            self.snapshot, correct(self.snapshot, text).text if is_on(ranking, "corrections") else text
        )

    def score(
        self,
        query: Query,
        ranking: Ranking,
        k: int | None,
        use: Callable[[Scoresheet], Result],
        allowed: Flags | None = None,
    ) -> Result:
        """`use` is given the finished sheet, and may ask it for the best `k`. With None, all that match are scored."""
        stages = stages_of(ranking)

        def finish(sheet: Scoresheet) -> Result:
            sheet.run(stages)
            return use(sheet)

        return score_and(finish, Asked(self.matcher, query, ranking), stages, k, allowed)

    def rank(self, query: Query, ranking: Ranking, k: int, allowed: Flags | None = None) -> Ranked:
        return self.score(query, ranking, k, lambda sheet: sheet.ranked(k), allowed)

    def search(
        self,
        text: str,
        k: int,
        ranking: Ranking,
        allowed: Flags | None = None,
        *,
        passages: bool = False,
        sort: str = "score",
        counted: bool = False,
    ) -> Answer:
        """`text` may use the query syntax. `allowed` narrows the search to some documents."""
        check_depth(k)
        check_length(text)
        check_sort(sort)
        if passages:
            check_has_passages(self.snapshot, ranking)
        parsed = parse_query(text)
        rewritten = rewrite(self.snapshot, parsed, is_on(ranking, "corrections"))
        query = read_query(self.snapshot, rewritten.text)._replace(alternatives=rewritten.alternatives)
        answer = self._find(query, parsed, Listing(k, passages, sort, counted), ranking, allowed)
        remarks = [*parsed.remarks, *rewritten.remarks, *answer.remarks]
        if rewritten.corrections:
            remarks.insert(0, _correction_remark(respell(text, rewritten.corrections), rewritten.corrections))
        answer.hits.remarks = remarks
        respellings = rewritten.corrections | rewritten.doubtful
        suggestion = respell(text, respellings) if respellings else None
        return answer._replace(
            remarks=remarks,
            text=rewritten.text,
            query=query,
            corrections=rewritten.corrections,
            suggestion=suggestion,
        )

    def _find(
        self, query: Query, parsed: Parsed, listing: Listing, ranking: Ranking, allowed: Flags | None
    ) -> Answer:
        if not query.length and all(condition.is_excluded for condition in parsed.conditions):
            return Answer(Hits(), [_why_nothing_is_sought(parsed)])
        asked = Asked(self.matcher, query, ranking)
        if not parsed.conditions:
            finish = partial(self._finish, listing, None)
            answer = score_and(finish, asked, stages_of(ranking), listing.depth(ranking), allowed)
            return answer._replace(
                remarks=[] if answer.hits else ["no document has any of the query's words"]
            )

        from .query.filters import Filter  # most queries have none

        conditions = Filter(self.snapshot, parsed.conditions)
        allowed = conditions.allowed if allowed is None else conditions.allowed & allowed
        if not query.length and conditions.is_selective:
            answer = self._finish(listing, conditions, _all_alike(asked, allowed))
        else:
            depth = None if conditions.unsettled else listing.depth(ranking)
            answer = score_and(
                partial(self._finish, listing, conditions), asked, stages_of(ranking), depth, allowed
            )
        failure = [] if answer.hits else ["no document meets the conditions"]
        return answer._replace(remarks=[*conditions.remarks, *failure])

    def _finish(self, listing: Listing, conditions: Filter | None, sheet: Scoresheet) -> Answer:
        stages = stages_of(sheet.ranking) if sheet.asked.query.length else []
        # By date, the hits that feedback adds would be listed as high as those that match.
        later = [stage for stage in stages if stage.refines and listing.sort == "score"]
        sheet.run(stage for stage in stages if not stage.refines)
        is_complete = conditions is None or self._meet(sheet, conditions, listing, bool(later))
        sheet.run(later)
        answer = answer_from(sheet, listing, conditions.required_phrases if conditions else [])
        return answer._replace(is_complete=is_complete)

    def _meet(self, sheet: Scoresheet, conditions: Filter, listing: Listing, is_refined: bool) -> bool:
        """Settle what the index alone could not. Returns whether that was done for every document."""
        if not conditions.unsettled:
            return True
        wanted = max(
            listing.k + _VERIFIED_FOR_FOLDING,
            _VERIFIED_FOR_REFINING * is_refined,
            MOST_COUNTED * listing.counted,
        )
        sheet.keep_best(
            wanted,
            conditions.passes,
            order_of(self.snapshot, sheet.totals, listing.sort, sheet.shortlist.documents),
        )
        return int(np.count_nonzero(sheet.totals)) < wanted

    def similar(
        self, document_id: str, k: int, ranking: Ranking, allowed: Flags | None = None, *, sort: str = "score"
    ) -> Answer:
        """The documents most like one, by its most characteristic words and phrases."""
        check_depth(k)
        check_sort(sort)
        text = document_words(self.snapshot, np.array([self.snapshot.number_of(document_id)]))
        weights = characteristic_terms(self.matcher, text, ranking, _LIKE_TERMS)
        others = ~self.only(document_id)
        stage = Likeness(self.matcher, WeightedTerms(weights, labeller(self.snapshot, text)), ranking)
        asked = Asked(self.matcher, Query.of("", self.snapshot.analyzer), ranking)
        listing = Listing(k, sort=sort)

        def finish(sheet: Scoresheet) -> Answer:
            sheet.run([stage])
            return answer_from(sheet, listing)

        answer = score_and(
            finish, asked, [stage], listing.depth(ranking), others if allowed is None else others & allowed
        )
        return answer if answer.hits else answer._replace(remarks=["no other document shares its words"])

    def only(self, document_id: str) -> Flags:
        """What `allowed` is for a search inside one document."""
        allowed = np.zeros(self.snapshot.size, bool)
        allowed[self.snapshot.number_of(document_id)] = True
        return allowed


def _why_nothing_is_sought(parsed: Parsed) -> str:
    if parsed.conditions:
        return "the query only excludes"
    if parsed.text.strip():
        return "the query has only function words and punctuation, which are not indexed"
    return "the query is empty"


def _all_alike(asked: Asked, allowed: Flags) -> Scoresheet:
    """For a query of conditions alone, every document that meets them scores 1."""
    sheet = Scoresheet(asked, Scope([], None, allowed), allowed.nonzero()[0], 0)
    places = np.arange(len(sheet.totals))
    sheet.add(Step([Part.without_terms("query", "meets the conditions", places, np.ones(len(places)))]))
    return sheet


def _correction_remark(corrected: str, corrections: Mapping[str, str]) -> str:
    typed = " or ".join(map(repr, corrections))
    refusal = "to search a word as typed, quote it or turn corrections off"
    return f"did you mean: {corrected} (that was searched, since no document has {typed}; {refusal})"


def check_depth(k: int) -> None:
    if not hasattr(k, "__index__") or k < 1:
        raise PhrasedexError(f"k must be a whole number of 1 or more, not {k!r}")
