"""Rebuilds the two word lists that the concepts take from Wikipedia's text."""

import re
import textwrap
from collections import Counter
from pathlib import Path

from common import DATA, json_lines

FOLDER = Path(__file__).parent.parent / "models" / "languages" / "wordlists"
CREDIT = "From English Wikipedia (its contributors, CC BY-SA), by benchmarks/word_lists.py."
PARTS = 4
COMMON, ORDINARY = 1000, 8000
LEAST_LOWER_CASE_SHARE = 0.2


def write(name, description, words):
    body = textwrap.fill(" ".join(sorted(words)), 116)
    (FOLDER / f"{name}.txt").write_text(f"# {description}\n# {CREDIT}\n{body}\n", "utf-8")


if __name__ == "__main__":
    articles = Counter()  # by spelling, away from the start of a sentence
    for path in sorted((DATA / "text").glob("wikipedia-*"))[:PARTS]:
        for record in json_lines(path):
            articles.update(dict.fromkeys(re.findall(r"(?<=[a-z,] )[A-Za-z][a-z]+\b", record["text"]), 1))
    words = [
        word
        for word, count in articles.most_common()
        if word.islower() and count >= LEAST_LOWER_CASE_SHARE * (count + articles[word.title()])
    ]
    write("common_words", "The commonest words, which say little of a text's subject.", words[:COMMON])
    write("ordinary_words", "With common_words.txt: words that are often no name.", words[COMMON:ORDINARY])
