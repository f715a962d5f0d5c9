"""Any number of passages of about 56 words, as MS MARCO has, made from the 140 MB of Wikipedia text.

Each round over the text deals every article's sentences into new passages, so that few are copies. It also respells a
share of the rare words, so that the vocabulary keeps growing as a real one does.
"""

import json
import random
import re
import zlib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import count, islice

from common import DATA, json_lines

SOURCES = sorted((DATA / "text").glob("wikipedia-*.jsonl.gz"))
WORDS = 56
_RESPELLED_SHARE = 5  # one in so many of a source's words that occur once


def _articles(source):
    """Each as its sentences, and each of those as its words."""
    texts = (re.split(r"(?<=[a-z)][.!?])\s+|\n", record["text"]) for record in json_lines(source))
    return [[words for sentence in sentences if len(words := sentence.split()) > 2] for sentences in texts]


def _passages(source):
    articles = _articles(source)
    uses = Counter(word for sentences in articles for words in sentences for word in words)
    rare = [word for word, times in uses.items() if times == 1 and word.isalpha() and len(word) > 5]
    for turn in count():
        rng, ending = random.Random(turn), "".join(chr(97 + int(digit)) for digit in str(turn))
        chosen = (
            word for word in rare if turn and (zlib.crc32(word.encode()) + turn) % _RESPELLED_SHARE == 0
        )
        respelled = {word: word + ending for word in chosen}
        passage = []
        for sentences in articles:
            for words in rng.sample(sentences, len(sentences)):
                if len(passage) + len(words) / 2 > WORDS and passage:
                    yield " ".join(map(respelled.get, passage, passage))
                    passage = []
                passage += words


def _write_share(folder, nth, total):
    numbers = range(nth, total, len(SOURCES))
    rows = zip(numbers, _passages(SOURCES[nth]), strict=False)
    for part in count():
        lines = [
            json.dumps({"_id": str(number), "text": text}) + "\n" for number, text in islice(rows, 25_000)
        ]
        if not lines:
            return
        (folder / f"passages-{part:02}-{nth:02}.jsonl").write_text("".join(lines))


def write_passages(folder, total):
    """JSON Lines files of 25,000 each. A folder that has been filled is left as it is."""
    if not folder.exists():
        partial = folder.with_suffix(".partial")
        partial.mkdir(parents=True, exist_ok=True)
        with ProcessPoolExecutor() as pool:
            shares = [pool.submit(_write_share, partial, nth, total) for nth in range(len(SOURCES))]
        for share in shares:
            share.result()
        partial.rename(folder)
    return sorted(folder.iterdir())
