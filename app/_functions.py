"""The library's functions that need no index."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING

from phrasedex.base.errors import PhrasedexError
from phrasedex.models.languages import checked_code
from phrasedex.models.readable import Analysis, analyze_in_own_languages
from phrasedex.models.recipe import Recipe

if TYPE_CHECKING:
    from phrasedex.search.evaluation.measures.evaluate import Evaluation


def analyze(
    text: str,
    *,
    phrase: bool = False,
    extractor: str | None = None,
    parser: str | None = None,
    language: str | None = None,
) -> Analysis:
    """A text's noun phrases and index terms, by the shipped models. `phrase` takes it as one noun phrase.

    Its language is detected, unless `language` gives a code such as "de".
    """
    if not isinstance(text, str):
        raise PhrasedexError(f"expected text, not {type(text).__name__}")
    return analyze_in_own_languages(
        Recipe.choose(extractor, parser).load(), [text], phrase, checked_code(language)
    )[0]


def evaluate(
    qrels: str | PathLike[str] | Mapping[str, Mapping[str, int]],
    run: str | PathLike[str] | Mapping[str, Mapping[str, float]],
    measures: str | Iterable[str] = ("official", "ndcg_cut.10"),
    *,
    complete: bool = False,
    level: int = 1,
    depth: int | None = None,
    judged_only: bool = False,
) -> Evaluation:
    """Score a run as trec_eval does. The four options are its -c, -l, -M and -J."""
    from phrasedex.search.evaluation.formats.alignment import check_run, named_as_in
    from phrasedex.search.evaluation.formats.inputs import as_qrels, as_run
    from phrasedex.search.evaluation.measures.evaluate import score_run
    from phrasedex.search.evaluation.measures.names import parse_measures

    chosen = parse_measures([measures] if isinstance(measures, str) else measures)
    judgments, results = as_qrels(qrels), as_run(run)
    results = results._replace(results=named_as_in(judgments, results.results))
    check_run(judgments, results)
    return score_run(judgments, results, chosen, complete, level, depth, judged_only)
