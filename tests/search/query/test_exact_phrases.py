import random
import re

import numpy as np
import pytest

from phrasedex import Document, Index, Ranking
from phrasedex.base.varints import encode
from phrasedex.indexer.store import atom_runs, forward, forward_packing
from phrasedex.indexer.store.blocks import Blocks

WORDS = "the of to be or not a Heat heat pump pumps x-ray ray C++ C Dr. 3.5 40 WHO who café cafe , , . ( )".split()
UNFOLDED = Ranking.preset("plain")


def atoms(text):
    """A naive reading: words and marks, without case, accents, spaces or hyphens."""
    return re.findall(r"c\+\+|\d+\.\d+|\w+|[^\w\s-]", text.lower().replace("é", "e"))


def has_run(text, run):
    return f" {' '.join(run)} " in f" {' '.join(atoms(text))} "


@pytest.mark.parametrize("bytes_per_window", [1, 10**9], ids=["by postings", "everywhere"])
def test_phrases_are_found_as_a_naive_scan_finds_them(tmp_path, small_chunks, monkeypatch, bytes_per_window):
    monkeypatch.setattr(atom_runs, "_BYTES_PER_WINDOW", bytes_per_window)
    monkeypatch.setattr(atom_runs, "_BLOCK_BYTES", 500)
    monkeypatch.setattr(atom_runs, "_WORTH_THREADS", 0)
    for module in (forward, forward_packing):  # so that all three kinds of code occur
        monkeypatch.setattr(module, "TIERS", (5, 12))
    rng = random.Random(0)

    def text(length):
        words = (rng.choice(WORDS) if rng.random() < 0.8 else f"w{rng.randrange(400)}" for _ in range(length))
        return "".join(word + rng.choice([" ", " ", " ", "\n", "  "]) for word in words)

    documents = [
        Document(f"d{n}", text(rng.choice([0, 5, 40, 900])), text(rng.randint(0, 4))) for n in range(70)
    ]
    index = Index.build(tmp_path, documents[:50], jobs=1)
    index.add(documents[50:])
    index.remove([each.id for each in documents[::3]])
    live = [each for each in documents if each.id in index]
    monkeypatch.setattr(Blocks, "some", _without_stored_text(index, Blocks.some))
    found_any = 0
    for _ in range(150):
        source = rng.choice([each.text for each in documents if each.text]).split()
        start = rng.randrange(len(source))
        phrase = " ".join(source[start : start + rng.randint(1, 5)]) if rng.random() < 0.8 else text(3)
        run = atoms(phrase)
        in_titles = {each.id for each in live if has_run(each.title, run)}
        expected = in_titles | {each.id for each in live if has_run(each.text, run)}
        # Every document has a name, and so passes a test that only excludes.
        kept = {hit.id for hit in index.search(f'path:d -"{phrase}"', 100, UNFOLDED)}
        assert {each.id for each in live} - kept == expected, phrase
        kept = {hit.id for hit in index.search(f'path:d -title:"{phrase}"', 100, UNFOLDED)}
        assert {each.id for each in live} - kept == in_titles, phrase
        if "WHO" not in phrase:  # which ranks only the documents that have the acronym
            assert {hit.id for hit in index.search(f'"{phrase}"', 100, UNFOLDED)} == expected, phrase
        found_any += bool(expected)
    assert found_any > 80


def _without_stored_text(index, some):
    texts = [segment.texts for segment in index._searcher.snapshot.segments]

    def guarded(blocks, first, end):
        assert blocks not in texts
        return some(blocks, first, end)

    return guarded


@pytest.mark.parametrize(
    ("text", "language", "found", "missed"),
    [
        ("我们研究信息检索\n系统的性能。", "zh", ["息检", "檢索系統", "的性能"], ["检系", "信检索"]),
        ("Il aime l'école d'été.", "fr", ["école", "l'école d'ete", "aime l'ecole"], ["aime école"]),
        ("Ankara'da IŞIK yanıyor.", "tr", ["ankara", "ışık yanıyor"], ["ankara ışık"]),
        (
            "Dr. Smith met the U.S. Army at -40 or 30–40.",
            "en",
            ["dr. smith", "U.S. army", "at -40", "30-40"],
            ["dr smith", "at 40"],
        ),
        ("ฉันชอบกินข้าวผัด", "th", ["กินข้าว", "อบกิ"], ["ชอบข้าว"]),
    ],
)
def test_phrases_in_other_scripts_and_spellings(tmp_path, text, language, found, missed):
    index = Index.build(tmp_path, [Document("a", text, language=language), Document("b", "Other words.")])
    excluded = [each for each in found + missed if len(index.search(f'path:* -"{each}"')) == 1]
    assert excluded == found


def test_a_run_of_codes_is_found_at_every_alignment_and_across_blocks(monkeypatch):
    monkeypatch.setattr(atom_runs, "_BLOCK_BYTES", 16)
    rng, found_any = random.Random(0), 0
    for _ in range(500):
        codes = rng.choices([0, 1, 2, 128, 130, 258, 16_512], k=rng.randint(1, 40))
        first = rng.randrange(len(codes))
        sought = codes[first : first + rng.randint(1, 4)]
        expected = [
            len(encode(codes[:nth])) for nth in range(1, len(codes)) if codes[nth:][: len(sought)] == sought
        ]
        data = np.frombuffer(encode(codes), np.uint8)
        assert atom_runs._Run.of(sought).starts_in(data).tolist() == expected
        found_any += bool(expected)
    assert found_any > 400
