"""The tagger, every extractor and every parser: accuracy, speed and retrieval.

With --accuracy it leaves out speed and retrieval, and takes seconds. With --ablations it also trains the chunker
on CoNLL-2000.
"""

import csv
import sys
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from common import DATA, SIX, corpus, json_lines, print_table, score_systems, searcher_for
from heldback import write_everyday

from phrasedex import Ranking
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.catalog import EXTRACTORS, PARSERS
from phrasedex.models.chunking import chunk
from phrasedex.models.extractors.chunker.training import train_chunker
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
ACCURACY_ONLY = "--accuracy" in sys.argv
WITH_PAIRS = Ranking(variant="WD-HM")


def predict(extractor, tagger):
    """Without a tagger, the file's own tags are used."""
    return chunk(TEST, Analyzer(extractor, None, tagger), use_tags=tagger is None)


def span_scores(extractor, tagger):
    return exact_match([sentence.chunks for sentence in TEST], predict(extractor, tagger))


def tokens_a_second(function):
    """On 2 MB of Wikipedia, already tokenized; the best of three runs."""
    if ACCURACY_ONLY:
        return ""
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
    if ACCURACY_ONLY:
        return [""] * (len(SIX) + 1)
    scores, changes = [], []
    for collection in SIX:
        with searcher_for(corpus(collection), **models) as searcher:
            results = score_systems(
                searcher, collection, {"pairs": WITH_PAIRS, "words": Ranking(variant="WD")}
            )
        scores.append(f"{results['pairs']['map']:.4f}")
        changes.append(results["pairs"]["map"] / results["words"]["map"] - 1)
    return [*scores, f"{sum(changes) / len(changes):+.1%}"]


def commonest_tag_accuracy(sentences):
    """Case is ignored, and an unknown word is a noun."""
    seen = defaultdict(Counter)
    for each in read_sentences(LANGUAGE / "ewt" / "en_ewt-ud-train.conllu.gz"):
        for word, tag in zip(each.words, each.tags, strict=True):
            seen[word.lower()][tag] += 1
    commonest = {word: tags.most_common(1)[0][0] for word, tags in seen.items()}
    pairs = [pair for each in sentences for pair in zip(each.words, each.tags, strict=True)]
    return f"{sum(commonest.get(word.lower(), 'NN') == tag for word, tag in pairs) / len(pairs):.1%}"


def tagger_table():
    sentences = read_sentences(LANGUAGE / "ewt" / "en_ewt-ud-test.conllu.gz")
    lowered = [each._replace(words=[word.lower() for word in each.words]) for each in sentences]
    accuracies = [f"{(TAGGER.tag(t) == t.tags).mean():.1%}" for t in map(tagged_tokens, (sentences, lowered))]
    rows = [["shipped", *accuracies, tokens_a_second(TAGGER.tag)]]
    rows.append(["each word's commonest tag in EWT train", *[commonest_tag_accuracy(sentences)] * 2, ""])
    print_table("Tagger", ["tagger", "EWT test", "in lower case", "tokens a second"], rows)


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


class Triple(NamedTuple):
    words: tuple[str, ...]
    is_left: bool
    after_adjective: bool
    is_name: bool = False


def commonest(triples):
    """Each distinct triple, with its commonest labels."""
    distinct = {}
    for triple, _ in Counter(triples).most_common():
        distinct.setdefault(triple.words, triple)
    return list(distinct.values())


def craft_triples():
    with (LANGUAGE / "craft" / "triples.dev.tsv").open(encoding="utf-8") as file:
        return commonest(
            Triple((row["w1"], row["w2"], row["w3"]), row["branching"] == "L", row["pattern"] != "NNN")
            for row in csv.DictReader(file, delimiter="\t")
        )


def compounds_in(sentence):
    """Three nouns in a row, of which the treebank makes the first two compound modifiers within the three."""
    for first in range(len(sentence.words) - 2):
        words, tags = sentence.words[first : first + 3], sentence.tags[first : first + 3]
        heads = [head - first for head in sentence.heads[first : first + 2]]
        is_compound = sentence.relations[first : first + 2] == ["compound"] * 2 and heads in ([1, 2], [2, 2])
        if is_compound and all(map(str.isalpha, words)) and all(tag.startswith("NN") for tag in tags):
            yield Triple(tuple(words), heads[0] == 1, False, any(tag.startswith("NNP") for tag in tags))


def everyday_triples():
    with tempfile.TemporaryDirectory() as folder:
        sentences = read_sentences(write_everyday(DATA, Path(folder) / "test.conllu", held_back=True))
    return commonest(triple for sentence in sentences for triple in compounds_in(sentence))


def parsed_left(analyzer, triples):
    analyses = analyze_texts(analyzer, [" ".join(triple.words) for triple in triples], True)
    return [
        any(triple.words[:2] in phrase.pairs for phrase in analysis.phrases)
        for triple, analysis in zip(triples, analyses, strict=True)
    ]


def accuracy(triples, guesses):
    return f"{sum(each.is_left == guess for each, guess in zip(triples, guesses, strict=True)) / len(triples):.1%}"


def bracketing_table():
    everyday, craft = everyday_triples(), craft_triples()
    sets = {
        "everyday": everyday,
        "without names": [triple for triple in everyday if not triple.is_name],
        "CRAFT dev": craft,
        "its nouns alone": [triple for triple in craft if not triple.after_adjective],
    }
    shipped = Recipe.choose().load()
    articles = from_sentences(each.words for each in read_sentences(LANGUAGE / "craft" / "dev.trees.gz"))
    adapted = replace(
        shipped, parser=shipped.parser.adapted(shipped.parser.observe(shipped.sketch(articles).phrases))
    )
    systems = {
        "evidence": lambda triples: parsed_left(shipped, triples),
        "evidence, with CRAFT dev as its corpus": lambda triples: parsed_left(adapted, triples),
        "always left": lambda triples: [True] * len(triples),
        "right after an adjective, else left": lambda triples: [not each.after_adjective for each in triples],
    }
    rows = [
        [name, *(accuracy(each, guess(each)) for each in sets.values())] for name, guess in systems.items()
    ]
    header = ["parser", *(f"{name} ({len(triples)})" for name, triples in sets.items())]
    print_table("Distinct three-word phrases bracketed rightly", header, rows)


def parser_table():
    rows = [[name, *retrieval(parser=name)] for name in PARSERS]
    print_table("Parsers: MAP on WD-HM", ["parser", *SIX, "over WD"], rows)


def conll_table():
    exact = span_scores(train_chunker([read_sentences(LANGUAGE / "conll2000" / "train.txt")], TAGGER), None)
    figures = [f"{figure:.1f}" for figure in (exact.precision, exact.recall, exact.f1)]
    print_table("The chunker trained on CoNLL-2000 train, with the given tags", ["P", "R", "F1"], [figures])


if __name__ == "__main__":
    tagger_table()
    extractor_table()
    bracketing_table()
    if not ACCURACY_ONLY:
        parser_table()
    if "--ablations" in sys.argv:
        conll_table()
