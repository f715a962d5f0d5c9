"""Seeded text for property tests, and helpers that write files."""

import itertools
import json
import random
from pathlib import Path

from phrasedex import Document
from phrasedex.indexer.document import Section

NOUNS = "bank river heat pump water garden flower school bus system cell model layer wing engine C++ x-ray".split()
ADJECTIVES = "heavy cheap solar large thin rapid".split()
VERBS = "needs replaced supports measured follows".split()


def phrase(rng):
    return " ".join(rng.sample(ADJECTIVES, rng.randint(0, 1)) + rng.choices(NOUNS, k=rng.randint(1, 3)))


def sentence(rng):
    return f"The {phrase(rng)} {rng.choice(VERBS)} a {phrase(rng)} {rng.choice(['of', 'near'])} the {phrase(rng)}."


def random_documents(count, seed=0):
    rng = random.Random(seed)
    return [
        Document(
            f"d{number}",
            " ".join(sentence(rng) for _ in range(rng.randint(0, 6))) + f" Serial z{rng.randrange(count)}.",
            phrase(rng) if rng.random() < 0.7 else "",
        )
        for number in range(count)
    ]


def random_queries(count, seed=1):
    rng = random.Random(seed)
    return [phrase(rng) if rng.random() < 0.7 else sentence(rng) for _ in range(count)]


def write(path, content, encoding="utf-8"):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def write_jsonl(path, documents):
    records = ({"_id": each.id, "title": each.title, "text": each.text} for each in documents)
    return write(path, "".join(json.dumps(record) + "\n" for record in records))


def ranked(index, query, ranking=None, k=1000):
    return [(hit.id, hit.score) for hit in index.search(query, k, ranking)]


def long_documents(count, seed=0):
    """Of several passages each, some with sections, among as many short ones."""
    rng, documents = random.Random(seed), random_documents(count, seed)
    for number in range(count):
        paragraphs = [
            " ".join(sentence(rng) for _ in range(rng.randint(1, 25))) + "\n\n"
            for _ in range(rng.randint(3, 8))
        ]
        starts = itertools.accumulate(map(len, paragraphs[:-1]), initial=0)
        sections = [Section(start, rng.randint(1, 2), phrase(rng)) for start in starts if number % 2]
        documents.append(
            Document(f"long{number}", "".join(paragraphs), phrase(rng), sections=tuple(sections))
        )
    return documents
