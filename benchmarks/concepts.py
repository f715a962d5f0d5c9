"""Keyphrases against Inspec's indexers, and the speed of LinkIT's one pass."""

import re
import time

import Stemmer
from common import DATA, json_lines, print_table

from phrasedex.models.concepts.groups import link_phrases
from phrasedex.models.concepts.keyphrases import keyphrases
from phrasedex.models.recipe import Recipe
from phrasedex.models.text.tokens import tokenize

STEMMER = Stemmer.Stemmer("porter")


def stemmed(phrase):
    return " ".join(STEMMER.stemWords(re.findall(r"\w+", phrase.lower())))


def abstracts(split):
    """Each one's text, and all its indexers' keyphrases, whether or not the text has them."""
    records = json_lines(DATA / "language" / "inspec" / f"{split}.jsonl")
    return [(f"{each['title']}\n\n{each['text']}", set(map(stemmed, each["keyphrases"]))) for each in records]


def f1_at_10(split):
    analyzer, scores = Recipe.choose().load(), []
    for text, gold in abstracts(split):
        found = set(map(stemmed, keyphrases(text, analyzer.sketch(tokenize([text], with_offsets=True)))))
        scores.append(2 * len(found & gold) / (len(found) + len(gold)))
    return sum(scores) / len(scores)


def speeds():
    text = "\n\n".join(
        record["text"] for record in json_lines(DATA / "text" / "wikipedia-00.jsonl.gz")[:1200]
    )
    analyzer, started = Recipe.choose("linkit").load(), time.perf_counter()
    link_phrases(text, *analyzer.find_spans(tokenize([text], with_offsets=True))).groups()
    from_raw = len(text.encode()) / 1e6 / (time.perf_counter() - started)
    tokens, _ = analyzer.find_spans(tokenize([text], with_offsets=True))
    started = time.perf_counter()
    link_phrases(text, tokens, analyzer.extractor.spans(tokens)).groups()
    return [f"{from_raw:.1f}", f"{len(text.encode()) / 1e6 / (time.perf_counter() - started):.1f}"]


if __name__ == "__main__":
    print_table(
        "Inspec: stemmed exact-match F1@10, mean over abstracts",
        ["dev", "test"],
        [[f"{f1_at_10(s):.3f}" for s in ("dev", "test")]],
    )
    print_table("LinkIT: MB of plain text a second", ["from raw text", "already tagged"], [speeds()])
