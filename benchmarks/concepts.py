"""Keyphrases against Inspec's indexers, appositions against GUM's, and the speed of LinkIT's one pass."""

import gzip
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


def tagged(text, analyzer):
    tokens = tokenize([text], with_offsets=True)
    return tokens._replace(tags=analyzer.tagger.tag(tokens))


def gum_sentences():
    """Of every second document; the rules were written on the others. Each is its text and its rows."""
    for path in sorted((DATA / "language" / "gum").glob("*.conllu.gz")):
        for document in gzip.decompress(path.read_bytes()).decode().split("# newdoc id")[2::2]:
            for block in document.split("\n\n"):
                if text := re.search(r"(?m)^# text = (.*)", block):
                    yield text[1], [line.split("\t") for line in re.findall(r"(?m)^\d+\t.*", block)]


def appositions():
    """A link is right if its two phrases hold the two ends of an `appos` relation."""
    analyzer, outcomes, marked = Recipe.choose("linkit").load(), [], 0
    for text, rows in gum_sentences():
        starts, end = [], 0
        for row in rows:
            starts.append(max(text.find(row[1], end), end))
            end = starts[-1] + len(row[1])
        gold = [(starts[int(row[6]) - 1], starts[n]) for n, row in enumerate(rows) if row[7] == "appos"]
        marked += len(gold)
        concepts = link_phrases(text, tagged(text, analyzer), analyzer.find_spans)
        for link in concepts.links:
            if link.kind == "apposition":
                first, second = concepts.phrases[link.first], concepts.phrases[link.second]
                outcomes.append(
                    any(first.start <= a < first.end and second.start <= b < second.end for a, b in gold)
                )
    return [len(outcomes), sum(outcomes), marked]


def speeds():
    text = "\n\n".join(
        record["text"] for record in json_lines(DATA / "text" / "wikipedia-00.jsonl.gz")[:1200]
    )
    analyzer, started = Recipe.choose("linkit").load(), time.perf_counter()
    tokens = tagged(text, analyzer)
    link_phrases(text, tokens, analyzer.find_spans).groups()
    from_raw = len(text.encode()) / 1e6 / (time.perf_counter() - started)
    started = time.perf_counter()
    link_phrases(text, tokens, analyzer.find_spans).groups()
    return [f"{from_raw:.1f}", f"{len(text.encode()) / 1e6 / (time.perf_counter() - started):.1f}"]


if __name__ == "__main__":
    print_table(
        "Inspec: stemmed exact-match F1@10, mean over abstracts",
        ["dev", "test"],
        [[f"{f1_at_10(s):.3f}" for s in ("dev", "test")]],
    )
    print_table("Appositions in GUM", ["found", "right", "marked in GUM"], [appositions()])
    print_table("LinkIT: MB of plain text a second", ["from raw text", "already tagged"], [speeds()])
