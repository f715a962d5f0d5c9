"""Maximal noun phrases by ten-fold cross-validation, the shipped model on raw text, and retrieval on CMRC."""

import random
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache

from common import DATA, corpus, print_table, score_systems, searcher_for

from phrasedex import Ranking
from phrasedex.models.extractors.boundary.learning import train_corrected
from phrasedex.models.extractors.boundary.text import TaggedText, count_shared
from phrasedex.models.extractors.boundary.training import character_spans
from phrasedex.models.recipe import Recipe
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.treebanks import read_sentences
from phrasedex.models.treebanks.chunk_scores import MatchCounts, exact_match, total
from phrasedex.models.treebanks.maximal import with_maximal_phrases

FOLDS = 10
CORPORA = {"zh-gsd-r1.4": "*.conllu.gz", "sinica": "parsed.gz"}
SYSTEMS = {
    "maximal-probability heuristic": {"pairing": "heuristic", "rules": "none"},
    "conditional probability": {"pairing": "conditional", "rules": "none"},
    "original": {"definitions": "original", "rules": "none"},
    "revised": {"rules": "none"},
    "revised, the thesis's rules": {"rules": "thesis"},
    "revised, our rules": {},
}


@cache
def sentences_of(folder, pattern):
    paths = sorted((DATA / "language" / folder).glob(pattern))
    sentences = [with_maximal_phrases(each) for path in paths for each in read_sentences(path)]
    random.Random(0).shuffle(sentences)
    return sentences


def run_fold(name, system, fold):
    sentences, started = sentences_of(name, CORPORA[name]), time.perf_counter()
    model = train_corrected(
        [each for n, each in enumerate(sentences) if n % FOLDS != fold], **SYSTEMS[system]
    )
    seconds, text = time.perf_counter() - started, TaggedText.of(sentences[fold::FOLDS])
    found, gold = model.find(text), text.in_tokens(text.gold(sentences[fold::FOLDS]))
    return MatchCounts(count_shared(found, gold), len(found.starts), len(gold.starts)), seconds


def figures(tally):
    return [f"{figure:.1f}" for figure in (tally.precision, tally.recall, tally.f1)]


def raw_text_scores(folder):
    sentences, analyzer = sentences_of(folder, "*test.conllu.gz"), Recipe.choose().load()
    predicted = []
    for sentence in sentences:
        tokens, (starts, ends) = analyzer.find_spans(tokenize(["".join(sentence.words)], with_offsets=True))
        predicted.append(
            list(zip(tokens.offsets[starts, 0].tolist(), tokens.offsets[ends - 1, 1].tolist(), strict=True))
        )
    return figures(exact_match([character_spans(each.words, each.chunks) for each in sentences], predicted))


def main():
    for name in CORPORA:
        rows = []
        with ProcessPoolExecutor() as pool:
            for system in SYSTEMS:
                tallies, seconds = zip(
                    *pool.map(run_fold, [name] * FOLDS, [system] * FOLDS, range(FOLDS)), strict=True
                )
                rows.append([system, *figures(total(tallies)), f"{sum(seconds) / FOLDS:.1f}"])
        print_table(f"{name}: ten folds, gold tags", ["system", "P", "R", "F", "seconds to train"], rows)
    rows = [[folder, *raw_text_scores(folder)] for folder in ("zh-gsdsimp", "zh-gsd")]
    print_table("The shipped model on raw test sentences, by character span", ["corpus", "P", "R", "F"], rows)
    with searcher_for(corpus("cmrc2018")) as searcher:
        result = score_systems(searcher, "cmrc2018", {"default": Ranking()})["default"]
    print_table("cmrc2018", ["ranking", "nDCG@10"], [["default", f"{result['ndcg_cut_10']:.4f}"]])


if __name__ == "__main__":
    main()
