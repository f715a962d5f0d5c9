"""The accuracy of the papers' models, beside simple baselines.

With --ablations it also trains the automaton on CoNLL-2000, and Markov models on 30 MB, which takes some minutes.
"""

import csv
import sys
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
from common import DATA, print_table

from phrasedex.indexer.sources.corpus import read_texts
from phrasedex.models.chunking import chunk
from phrasedex.models.extractors.automaton.examples import Candidates, near_misses, runs_between
from phrasedex.models.extractors.automaton.training import train_automaton
from phrasedex.models.extractors.markov import training as markov
from phrasedex.models.extractors.markov.candidates import find_candidates
from phrasedex.models.extractors.markov.dictionary import build_dictionary, longest_matches
from phrasedex.models.languages.letters import bare
from phrasedex.models.readable import analyze_texts
from phrasedex.models.recipe import Recipe
from phrasedex.models.tagging.training import tagged_tokens
from phrasedex.models.text.tagset import tag_flags
from phrasedex.models.text.tokens import from_sentences, spans_by_text, tokenize
from phrasedex.models.treebanks import read_sentences
from phrasedex.models.treebanks.chunk_scores import (
    MATCHING_RULES,
    exact_match,
    feng_croft_scores,
    reachable_scores,
)

LANGUAGE = DATA / "language"
TEST = read_sentences(LANGUAGE / "conll2000" / "test.txt")
GOLD = [sentence.chunks for sentence in TEST]
TOKENS = from_sentences(sentence.words for sentence in TEST)
NOMINAL = tag_flags("NN NNS NNP NNPS PRP WP WDT EX CD")
ABLATION_PARTS = 3


def shipped(name):
    return Recipe.choose(name).part(name)


def markov_row(name, predicted):
    scores = [rules(TEST, predicted) for rules in (feng_croft_scores, reachable_scores)]
    tallies = [scores[0]["exact"], *(each[MATCHING_RULES[-1]] for each in scores)]
    lengths = [end - start for spans in predicted for start, end in spans]
    figures = (f"{tally.recall:.1f} / {tally.precision:.1f}" for tally in tallies)
    return [name, *figures, f"{lengths.count(2) / len(lengths):.0%}"]


def by_model(model):
    return spans_by_text(TOKENS, model.spans(TOKENS))


def by_dictionary(dictionary):
    return [
        [
            (start + first, start + last)
            for start, end in candidates
            for first, last in longest_matches(tuple(map(bare, sentence.words[start:end])), dictionary)
        ]
        for sentence, candidates in zip(TEST, spans_by_text(TOKENS, find_candidates(TOKENS)), strict=True)
    ]


def markov_ablations(suffixes):
    parts = sorted((DATA / "text").glob("wikipedia-*"))[:ABLATION_PARTS]
    counts = markov.count_candidates(map(tokenize, read_texts(parts, None, 10**7)))
    seen = markov.observe(counts, suffixes)
    yield "from 30 MB", by_model(markov.estimate(seen, suffixes))
    yield "… no biases", by_model(markov.estimate(seen, suffixes, biases=False))
    yield "… simple smoothing", by_model(markov.estimate(seen, suffixes, five_bins=False))
    seen = markov.observe(counts, suffixes, by_tags=False)
    yield "… section 4.1's dictionary", by_model(markov.estimate(seen, suffixes))
    yield "… our dictionary alone", by_dictionary(counts.noun_phrases)
    yield "… section 4.1's alone", by_dictionary(build_dictionary(counts.lowered(), suffixes))


def markov_table(with_ablations):
    model = shipped("markov")
    own = build_dictionary(markov.count_candidates([TOKENS]).lowered(), model.noun_suffixes, cutoff=1)
    systems = [("shipped", by_model(model)), ("dictionary of the test text alone", by_dictionary(own))]
    systems += markov_ablations(model.noun_suffixes) if with_ablations else []
    header = ["model", "exact", "all targets", "reachable targets", "two words"]
    print_table("markov: recall / precision", header, [markov_row(*system) for system in systems])


def craft_triples():
    """Each distinct triple's commonest bracketing and pattern."""
    labels = defaultdict(Counter)
    with (LANGUAGE / "craft" / "triples.dev.tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            labels[row["w1"], row["w2"], row["w3"]][row["branching"], row["pattern"]] += 1
    return {words: counts.most_common(1)[0][0] for words, counts in labels.items()}


def parser_table():
    triples = craft_triples()
    is_left, patterns = (
        np.array([each[0] == "L" for each in triples.values()]),
        [each[1] for each in triples.values()],
    )

    def accuracy(says_left):
        right = is_left == says_left
        return [f"{right.mean():.1%}", f"{right[np.array(patterns) == 'NNN'].mean():.1%}"]

    def parsed(analyzer):
        analyses = zip(triples, analyze_texts(analyzer, list(map(" ".join, triples)), True), strict=True)
        return accuracy(
            [any(words[:2] in phrase.pairs for phrase in each.phrases) for words, each in analyses]
        )

    articles = from_sentences(each.words for each in read_sentences(LANGUAGE / "craft" / "dev.trees.gz"))
    rows = []
    for name in ("zhai", "conditional", "backoff"):
        analyzer = Recipe.choose(parser=name).load()
        adapted = analyzer.parser.adapted(analyzer.parser.observe(analyzer.sketch(articles).phrases))
        rows.append([name, *parsed(analyzer), *parsed(replace(analyzer, parser=adapted))])
    rows.append(["always left", *accuracy(True), "", ""])
    rows.append(["always right", *accuracy(False), "", ""])
    rows.append(
        ["right after an adjective, else left", *accuracy([each[0] != "A" for each in patterns]), "", ""]
    )
    print_table(
        "Parsers: CRAFT dev triples", ["parser", "shipped", "NNN", "with the articles' text", "NNN"], rows
    )


def automaton_table(with_ablations):
    tests = [Candidates.of(TEST, kind) for kind in (near_misses, runs_between)]
    tagged = tagged_tokens(TEST)

    def protocol(accept):
        hard, easy = (each.score(accept(each)) for each in tests)
        return [f"{100 * figure:.1f}" for figure in (*hard, hard.f1, easy.f1)]

    def row(name, automaton):
        extracted = exact_match(GOLD, spans_by_text(tagged, automaton.spans(tagged)))
        return [name, *protocol(lambda each: automaton.accepts(each.chains)), f"{extracted.f1:.1f}"]

    rows = [row("shipped", shipped("automaton"))]
    train = read_sentences(LANGUAGE / "conll2000" / "train.txt")
    for threshold in (0.1, 0.25) if with_ablations else ():
        inferred, evolved = train_automaton(train, threshold)
        rows += [row(f"CoNLL, {threshold}, inferred", inferred), row(f"CoNLL, {threshold}, evolved", evolved)]
    seen = Candidates.of(train)
    listed = {
        chain
        for chain, is_phrase in zip(seen.patterns, seen.positive > seen.negative, strict=True)
        if is_phrase
    }
    baselines = {
        "holds a noun, pronoun or number": lambda chain: NOMINAL[list(chain)].any(),
        "ends in one": lambda chain: NOMINAL[chain[-1]],
        "mostly a phrase in CoNLL train": listed.__contains__,
    }
    for name, rule in baselines.items():
        rows.append([name, *protocol(lambda each, rule=rule: np.array(list(map(rule, each.patterns)))), ""])
    header = ["system", "near misses: P", "R", "F", "easy: F", "extraction F1"]
    print_table("automaton: CoNLL-2000 test with its own tags", header, rows)


def linkit_table():
    found = exact_match(GOLD, chunk(TEST, Recipe.choose("linkit").load(), use_tags=True))
    figures = [f"{figure:.1f}" for figure in (found.precision, found.recall, found.f1)]
    print_table("linkit: CoNLL-2000 test with its own tags", ["P", "R", "F1"], [figures])


if __name__ == "__main__":
    markov_table("--ablations" in sys.argv)
    parser_table()
    automaton_table("--ablations" in sys.argv)
    linkit_table()
