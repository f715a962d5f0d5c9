"""The tagger, every extractor and every parser: accuracy, speed and retrieval.

With --ablations it also trains on CoNLL-2000, and retrains the Markov model, which takes some minutes.
"""

import csv
import sys
import time
from collections import Counter
from dataclasses import replace

from common import DATA, SIX, corpus, json_lines, print_table, score_systems, searcher_for

from phrasedex import Ranking
from phrasedex.indexer.sources.corpus import read_texts
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.catalog import EXTRACTORS, PARSERS
from phrasedex.models.chunking import chunk
from phrasedex.models.extractors.automaton.examples import Candidates
from phrasedex.models.extractors.automaton.training import train_automaton
from phrasedex.models.extractors.chunker.training import train_chunker
from phrasedex.models.extractors.markov import training as markov
from phrasedex.models.readable import analyze_texts
from phrasedex.models.recipe import Recipe
from phrasedex.models.tagging.training import tagged_tokens
from phrasedex.models.text.tokens import from_sentences, tokenize
from phrasedex.models.treebanks import read_sentences
from phrasedex.models.treebanks.chunk_scores import MATCHING_RULES, exact_match, feng_croft_scores

LANGUAGE = DATA / "language"
ENGLISH = [name for name in EXTRACTORS if name != "boundary"]
TAGGER = Recipe.choose().part("tagger")
TEST = read_sentences(LANGUAGE / "conll2000" / "test.txt")
WITH_PAIRS = Ranking(variant="WD-HM")


def predict(extractor, tagger):
    """Without a tagger, the file's own tags are used."""
    return chunk(TEST, Analyzer(extractor, None, tagger), use_tags=tagger is None)


def span_scores(extractor, tagger):
    return exact_match([sentence.chunks for sentence in TEST], predict(extractor, tagger))


def tokens_a_second(function):
    """On 2 MB of Wikipedia, already tokenized; the best of three runs."""
    tokens = tokenize(
        [record["text"] for record in json_lines(DATA / "text" / "wikipedia-00.jsonl.gz")[:1200]]
    )
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        function(tokens)
        seconds.append(time.perf_counter() - started)
    return f"{round(len(tokens.ids) / min(seconds), -4):,.0f}"


def retrieval(**models):
    """MAP of BM25 on WD-HM for each collection, and its mean change over WD."""
    scores, changes = [], []
    for collection in SIX:
        with searcher_for(corpus(collection), **models) as searcher:
            results = score_systems(
                searcher, collection, {"pairs": WITH_PAIRS, "words": Ranking(variant="WD")}
            )
        scores.append(f"{results['pairs']['map']:.4f}")
        changes.append(results["pairs"]["map"] / results["words"]["map"] - 1)
    return [*scores, f"{sum(changes) / len(changes):+.1%}"]


def tagger_table():
    sentences = read_sentences(LANGUAGE / "ewt" / "en_ewt-ud-test.conllu.gz")
    lowered = [each._replace(words=[word.lower() for word in each.words]) for each in sentences]
    accuracies = [f"{(TAGGER.tag(t) == t.tags).mean():.1%}" for t in map(tagged_tokens, (sentences, lowered))]
    print_table(
        "Tagger",
        ["EWT test", "in lower case", "tokens a second"],
        [[*accuracies, tokens_a_second(TAGGER.tag)]],
    )


def extractor_table():
    rows = []
    for name in ENGLISH:
        extractor = Recipe.choose(name).part(name)

        def extract(tokens, extractor=extractor):
            return extractor.spans(
                tokens._replace(tags=TAGGER.tag(tokens)) if extractor.needs_tags else tokens
            )

        exact = span_scores(extractor, TAGGER)
        loose = feng_croft_scores(TEST, predict(extractor, TAGGER))[MATCHING_RULES[-1]]
        figures = (f"{figure:.1f}" for figure in (exact.precision, exact.recall, exact.f1, loose.f1))
        rows.append([name, *figures, tokens_a_second(extract), *retrieval(extractor=name)])
    header = ["extractor", "P", "R", "F1", "multi-word F1", "tokens a second", *SIX, "over WD"]
    print_table("Shipped extractors: CoNLL-2000 test from words alone, and MAP on WD-HM", header, rows)


def triple_accuracy(analyzer):
    """All distinct triples, and the noun-noun-noun ones. A triple takes its commonest bracketing."""
    with (LANGUAGE / "craft" / "triples.dev.tsv").open(encoding="utf-8") as file:
        labels = {}
        for row in csv.DictReader(file, delimiter="\t"):
            labels.setdefault((row["w1"], row["w2"], row["w3"]), Counter())[
                row["branching"], row["pattern"]
            ] += 1
    outcomes = []
    for words, analysis in zip(
        labels, analyze_texts(analyzer, list(map(" ".join, labels)), True), strict=True
    ):
        branching, pattern = labels[words].most_common(1)[0][0]
        is_left = any(words[:2] in phrase.pairs for phrase in analysis.phrases)
        outcomes.append((is_left == (branching == "L"), pattern))
    groups = [right for right, _ in outcomes], [right for right, pattern in outcomes if pattern == "NNN"]
    return [f"{sum(group) / len(group):.1%}" for group in groups]


def parser_table():
    articles = from_sentences(
        sentence.words for sentence in read_sentences(LANGUAGE / "craft" / "dev.trees.gz")
    )
    rows = []
    for name in PARSERS:
        shipped = Recipe.choose(parser=name).load()
        adapted = replace(
            shipped, parser=shipped.parser.adapted(shipped.parser.observe(shipped.sketch(articles).phrases))
        )
        rows.append([name, *triple_accuracy(shipped), *triple_accuracy(adapted), *retrieval(parser=name)])
    header = ["parser", "shipped", "NNN", "with the articles' text", "NNN", *SIX, "over WD"]
    print_table("Parsers: distinct CRAFT dev triples, and MAP on WD-HM", header, rows)


def conll_tables():
    train = read_sentences(LANGUAGE / "conll2000" / "train.txt")
    before, after = train_automaton(train)
    systems = {
        "chunker": train_chunker([train], TAGGER),
        "automaton, inferred": before,
        "automaton, evolved": after,
    }
    rows = []
    for name, extractor in {**systems, "linkit": Recipe.choose("linkit").part("linkit")}.items():
        exact, protocol = span_scores(extractor, None), ["", "", ""]
        if name.startswith("automaton"):
            result = Candidates.of(TEST).classify(extractor)
            protocol = [f"{100 * figure:.1f}" for figure in (*result, result.f1)]
        rows.append(
            [name, *(f"{figure:.1f}" for figure in (exact.precision, exact.recall, exact.f1)), *protocol]
        )
    header = ["extractor", "P", "R", "F1", "candidates: P", "R", "F"]
    print_table("Trained on CoNLL-2000 train, tested with the given tags", header, rows)


def markov_table():
    suffixes = Recipe.choose("markov").part("markov").noun_suffixes
    seen = markov.observe(
        markov.count_candidates(map(tokenize, read_texts([DATA / "text"], None, 10**7))), suffixes
    )
    rows = []
    for name, switches in {
        "whole": {},
        "no biases": {"biases": False},
        "simple smoothing": {"five_bins": False},
    }.items():
        tallies = feng_croft_scores(TEST, predict(markov.estimate(seen, suffixes, **switches), None))
        rows.append([name, *(f"{tally.recall:.1f} / {tally.precision:.1f}" for tally in tallies.values())])
    print_table("markov: recall / precision under Feng and Croft's rules", ["model", *MATCHING_RULES], rows)


if __name__ == "__main__":
    tagger_table()
    extractor_table()
    parser_table()
    if "--ablations" in sys.argv:
        conll_tables()
        markov_table()
