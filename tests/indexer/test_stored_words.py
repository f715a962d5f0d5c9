"""What a segment stores of its words, beside what reading the text again gives."""

import random
from collections import Counter

import numpy as np
import pytest
from corpora import long_documents

from phrasedex import Document, Index
from phrasedex.indexer.store import blocks, sorted_lines
from phrasedex.indexer.store.locating import Passage
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import document_words
from phrasedex.models.fields import PAIRS, PHRASES, WORDS, Term
from phrasedex.models.languages import fold
from phrasedex.models.text.keys import key_of

ODD = [
    Document(
        "gaps", f"Heat{' ' * 70_000}pump {'. ' * 300}valve,\n\n\tx-ray (CookieJar) İstanbul", "A  title"
    ),
    Document("repeats", "The heat pump. " * 40 + "Heat pump " * 30),
    Document("german", "Die Wärmepumpen und die Häuser sind alt.", language="de"),
    Document("chinese", "信息检索系统使用iPhone。", "检索", language="zh"),
    Document("empty", "", "Only a title"),
]


@pytest.fixture
def snapshot(cli, small_chunks, monkeypatch):
    """Of segments that were merged, and then had documents deleted."""
    monkeypatch.setattr(sorted_lines, "_LINES_PER_BLOCK", 4)
    documents = [*long_documents(12), *ODD]
    random.Random(0).shuffle(documents)
    index = Index.build(".phrasedex", documents, jobs=1)
    index.remove(["d1", "long2", "long3"])
    cli("compact")
    Index.open(".phrasedex").remove(["d4", "d5"])
    return Snapshot.open(index._folder)


def test_stored_offsets_are_those_of_the_words(snapshot):
    for document in snapshot.numbers.values():
        passages = snapshot.passages_of(np.array([document])).tolist()
        for passage in [
            Passage.of_title(snapshot, document),
            *(Passage.read(snapshot, each) for each in passages),
        ]:
            count = len(passage.words.keys)
            assert passage.offsets is not None
            assert list(map(tuple, passage.locate(0, count))) == passage._replace(offsets=None).locate(
                0, count
            )


def test_stored_counts_and_postings_are_those_of_the_words(snapshot):
    texts = {each: document_words(snapshot, np.array([each])).words for each in snapshot.numbers.values()}
    for field in (WORDS, PAIRS, PHRASES):
        bags = {document: Counter(field.find(words).keys.tolist()) for document, words in texts.items()}
        keys = sorted(set().union(*bags.values()))
        found = snapshot.postings([Term(field.name, key) for key in keys])
        expected = [(document, bag[key]) for key in keys for document, bag in bags.items() if key in bag]
        assert list(zip(found.numbers.tolist(), found.counts.tolist(), strict=True)) == expected
        if field is WORDS:
            stored = snapshot.lexicon.statistics(np.array(keys, np.uint64))
            assert stored.documents.tolist() == found.frequencies.tolist()
            assert stored.uses.tolist() == [sum(bag[key] for bag in bags.values()) for key in keys]
    by_language = snapshot.lexicon.passages_by_language(key_of(fold("iPhon")))
    assert {language.code: count for language, count in by_language.items()} == {"en": 1}


def test_words_are_found_by_their_start_as_a_scan_finds_them(snapshot):
    stems = {stem for segment in snapshot.segments for stem in segment.dictionary.vocabulary().stems}
    for prefix in {stem[:size] for stem in stems for size in (1, 2, 9)} | {"zz", "!"}:
        assert snapshot.lexicon.starting_with(prefix).keys() == {
            stem for stem in stems if stem.startswith(prefix)
        }
    assert snapshot.lexicon.ending_with("pump") == {"warmepump"}


def test_text_with_a_dictionary_is_merged_and_outlives_damage_to_it(cli, monkeypatch):
    monkeypatch.setattr(blocks, "_WORTH_A_DICTIONARY", 10_000)
    monkeypatch.setattr(blocks, "_DICTIONARY_BYTES", 4000)
    documents = long_documents(12)
    Index.build(".phrasedex", documents[:-1], jobs=1).add(documents[-1:])
    cli("compact")
    (segment,) = Index.open(".phrasedex")._searcher.snapshot.segments
    content = segment.path.read_bytes()
    start = content.index(segment.texts.arrays["dictionary"].tobytes())
    segment.path.write_bytes(content[:start] + bytes(500) + content[start + 500 :])
    assert [Index.open(".phrasedex").document(each.id) for each in documents] == documents
    assert cli.json("repair")[0]["lost"] == []
