"""A query from its text to its hits."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import document_words

from .query.filters import Filter
from .query.readings import read_query
from .query.rewriting import correct, respell, rewrite
from .query.syntax import Parsed, parse_query
from .query.terms import Query, check_length
from .query.text_phrase import TextPhrase
from .ranking.feedback import characteristic_terms, labeller
from .ranking.matching import Matcher, WeightedTerms
from .ranking.parts import Part
from .ranking.passage_lists import check_has_passages, score_passages, top_passages
from .ranking.scoresheet import Scoresheet, Step
from .ranking.settings import Ranking, is_on
from .ranking.stages import run_stages, stages_of
from .results.evidence import Evidence
from .results.hits import Hits, make_hits
from .results.listing import list_documents, order_of

_LIKE_TERMS = 40
# Later stages and folding reorder hits, so more than the first k must have been checked against phrases.
_VERIFIED_FOR_REFINING, _VERIFIED_FOR_FOLDING = 200, 20
MOST_COUNTED = 1000  # documents that are checked against a phrase for the sake of a total


class Answer(NamedTuple):
    hits: Hits
    remarks: list[str]  # on how the query was read, or why it found nothing
    text: str = ""  # the query as it ranked: without its syntax, completed and corrected
    documents: Sequence[int] = ()  # the hits' numbers in the index
    evidence: Evidence | None = None
    matching: Flags | None = None  # (documents,) all that match, unless `is_complete` is false
    is_complete: bool = True  # a phrase is checked in the best documents only
    corrections: Mapping[str, str] = {}  # the words that were searched in place of some as typed
    suggestion: str | None = None  # the whole query with those, and with corrections that are less sure


class Listing(NamedTuple):
    """What to list of a query's matches."""

    k: int
    passages: bool = False  # in place of documents
    sort: str = "score"
    counted: bool = False  # check a phrase in more documents than are listed, so that `matching` says more


class Searcher:
    def __init__(self, snapshot: Snapshot) -> None:
        snapshot.warn_of_drift()
        self.snapshot = snapshot
        self.matcher = Matcher(snapshot)

    @classmethod
    def _reopen(cls, folder: Path) -> Searcher:
        return cls(Snapshot.open(folder))

    def __reduce__(self) -> tuple[Callable[[Path], Searcher], tuple[Path]]:
        """A copy for another process, as PyTerrier's parallel runs make, opens the index's latest commit."""
        return self._reopen, (self.snapshot.folder,)

    def topic_query(self, text: str, ranking: Ranking) -> Query:
        """Plain text, which is never read as syntax."""
        check_length(text)
        return read_query(
            self.snapshot, correct(self.snapshot, text).text if is_on(ranking, "corrections") else text
        )

    def score(self, query: Query, ranking: Ranking, allowed: Flags | None = None) -> Scoresheet:
        sheet = Scoresheet(self.matcher, ranking, allowed)
        run_stages(sheet, query, stages_of(ranking))
        return sheet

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
            remarks=remarks, text=rewritten.text, corrections=rewritten.corrections, suggestion=suggestion
        )

    def _find(
        self, query: Query, parsed: Parsed, listing: Listing, ranking: Ranking, allowed: Flags | None
    ) -> Answer:
        if not query.length and all(condition.is_excluded for condition in parsed.conditions):
            reason = (
                "has only function words and punctuation, which are not indexed"
                if parsed.text.strip()
                else "is empty"
            )
            return Answer(Hits(), [f"the query {'only excludes' if parsed.conditions else reason}"])
        sheet, stages = Scoresheet(self.matcher, ranking, allowed), stages_of(ranking)
        conditions = Filter(self.snapshot, parsed.conditions) if parsed.conditions else None
        if conditions:
            sheet.allowed = conditions.allowed if allowed is None else conditions.allowed & allowed
        run_stages(sheet, query, [stage for stage in stages if not stage.refines])
        # By date, the hits that feedback adds would be listed as high as those that match.
        later = [stage for stage in stages if stage.refines and query.length and listing.sort == "score"]
        is_complete = conditions is None or self._meet(sheet, query, conditions, listing, bool(later))
        run_stages(sheet, query, later)
        answer = self._answer(sheet, listing, conditions.required_phrases if conditions else [])
        remarks = list(conditions.remarks) if conditions else []
        if not answer.hits:
            remarks.append(
                "no document " + ("meets the conditions" if conditions else "has any of the query's words")
            )
        return answer._replace(remarks=remarks, is_complete=is_complete)

    def _meet(
        self, sheet: Scoresheet, query: Query, conditions: Filter, listing: Listing, is_refined: bool
    ) -> bool:
        """Settle what the index alone could not. Returns whether that was done for every document."""
        if not query.length and conditions.is_selective and sheet.allowed is not None:
            documents = sheet.allowed.nonzero()[0]
            sheet.add(
                Step(
                    [Part.without_terms("query", "meets the conditions", documents, np.ones(len(documents)))]
                )
            )
        if not conditions.phrases:
            return True
        wanted = max(
            listing.k + _VERIFIED_FOR_FOLDING,
            _VERIFIED_FOR_REFINING * is_refined,
            MOST_COUNTED * listing.counted,
        )
        sheet.keep_best(wanted, conditions.passes, order_of(self.snapshot, sheet.totals, listing.sort))
        return int(np.count_nonzero(sheet.totals)) < wanted

    def similar(
        self, document_id: str, k: int, ranking: Ranking, allowed: Flags | None = None, *, sort: str = "score"
    ) -> Answer:
        """The documents most like one, by its most characteristic words and phrases."""
        check_depth(k)
        text = document_words(self.snapshot, np.array([self.snapshot.number_of(document_id)]))
        weights = characteristic_terms(self.matcher, text, ranking, _LIKE_TERMS)
        others = ~self.only(document_id)
        sheet = Scoresheet(self.matcher, ranking, others if allowed is None else others & allowed)
        sheet.add(Step([self.matcher.match(WeightedTerms(weights, labeller(self.snapshot, text)), ranking)]))
        answer = self._answer(sheet, Listing(k, sort=sort))
        return answer if answer.hits else answer._replace(remarks=["no other document shares its words"])

    def _answer(self, sheet: Scoresheet, listing: Listing, phrases: Sequence[TextPhrase] = ()) -> Answer:
        snapshot = self.snapshot
        if listing.passages:
            scores, evidence = score_passages(sheet), Evidence(sheet, phrases)
            order = order_of(snapshot, scores, listing.sort, snapshot.passage_documents)
            passages = top_passages(snapshot, order, listing.k, evidence.has_phrase if phrases else None)
            documents = snapshot.passage_documents[passages].tolist()
            hits = make_hits(evidence, documents, scores[passages].tolist(), passages)
        else:
            evidence, order = Evidence(sheet, phrases), order_of(snapshot, sheet.totals, listing.sort)
            documents, evidence.duplicates = list_documents(
                snapshot, order, listing.k, is_on(sheet.ranking, "fold")
            )
            hits = make_hits(evidence, documents, sheet.totals[documents].tolist())
        return Answer(hits, [], documents=documents, evidence=evidence, matching=sheet.totals > 0)

    def only(self, document_id: str) -> Flags:
        """What `allowed` is for a search inside one document."""
        allowed: Flags = np.arange(self.snapshot.size) == self.snapshot.number_of(document_id)
        return allowed


def _correction_remark(corrected: str, corrections: Mapping[str, str]) -> str:
    typed = " or ".join(map(repr, corrections))
    refusal = "to search a word as typed, quote it or turn corrections off"
    return f"did you mean: {corrected} (that was searched, since no document has {typed}; {refusal})"


def check_depth(k: int) -> None:
    if not hasattr(k, "__index__") or k < 1:
        raise PhrasedexError(f"k must be a whole number of 1 or more, not {k!r}")
