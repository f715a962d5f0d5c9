import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest

from phrasedex import Document, Index, analyze
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import PAIRS
from phrasedex.models.parsers.backoff import BackoffParser
from phrasedex.models.parsers.counts import CountTable, merge
from phrasedex.models.parsers.trees import forest, parse
from phrasedex.models.parsers.zhai import Chunk, ConditionalParser, ZhaiParser, smooth
from phrasedex.models.readable import analyze_texts
from phrasedex.models.text.keys import key_of
from phrasedex.models.text.sketch import Phrases


def as_arrays(phrases):
    keys = np.array([key_of(word) for phrase in phrases for word in phrase], np.uint64)
    lengths = np.array(list(map(len, phrases)))
    return Phrases(keys, np.zeros(len(keys), np.uint8), lengths.cumsum() - lengths, lengths)


def random_phrases(seed):
    rng = random.Random(seed)
    return [
        tuple(rng.choices("bcdefgh", range(7, 0, -1), k=rng.choice([2, 2, 3, 3, 4, 5, 6])))
        for _ in range(150)
    ]


def structures(length):
    """Every way for each word to modify a later one with no two arcs crossing."""
    for heads in itertools.product(*(range(word + 1, length) for word in range(length - 1))):
        if not any(
            heads[b] > heads[a] for a in range(length - 1) for b in range(a + 1, min(heads[a], length - 1))
        ):
            yield heads


def naive_em(phrases, conditional):
    expected = {pair: 1.0 for phrase in phrases for pair in itertools.combinations(phrase, 2)}
    while True:
        totals = Counter()
        for (_, head), count in expected.items():
            totals[head if conditional else None] += count
        probability = {
            pair: count / totals[pair[1] if conditional else None] for pair, count in expected.items()
        }
        expected, likelihood = dict.fromkeys(expected, 0.0), 0.0
        for phrase in phrases:
            trees = [
                [(phrase[word], phrase[head]) for word, head in enumerate(heads)]
                for heads in structures(len(phrase))
            ]
            joint = [math.prod(map(probability.get, pairs)) / len(trees) for pairs in trees]
            likelihood += math.log(sum(joint))
            for pairs, weight in zip(trees, joint, strict=True):
                for pair in pairs:
                    expected[pair] += weight / sum(joint)
        yield expected, likelihood


def test_every_structure_is_enumerated():
    for length, catalan in zip(range(2, 7), (1, 2, 5, 14, 42), strict=True):
        trees = forest(length)
        assert sorted(map(tuple, trees.heads[trees.tree_arcs].tolist())) == list(structures(length))
        assert len(trees.tree_arcs) == catalan


@pytest.mark.parametrize("conditional", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_array_em_equals_plain_enumeration_and_the_likelihood_never_falls(seed, conditional):
    phrases = random_phrases(seed)
    chunk = Chunk(as_arrays(phrases))
    rounds = list(chunk.iterate(conditional))
    for (expected, likelihood), (naive, naive_likelihood) in zip(
        rounds, naive_em(phrases, conditional), strict=False
    ):
        assert likelihood == pytest.approx(naive_likelihood)
        by_key = {PAIRS.key("+".join(pair)): count for pair, count in naive.items()}
        assert dict(zip(chunk.pairs.tolist(), expected, strict=True)) == pytest.approx(by_key)
    gains = np.diff([likelihood for _, likelihood in rounds])
    assert len(gains) > 1
    assert (gains[:-1] >= 2).all()
    assert 0 <= gains[-1] < 2


def test_parsing_picks_the_likeliest_structure():
    phrases = random_phrases(5)
    arrays = as_arrays(phrases)
    table = ZhaiParser().observe(arrays)
    reach = parse(ZhaiParser(corpus=table), arrays).tolist()

    def probability(phrase, heads):
        keys = [PAIRS.key(f"{phrase[word]}+{phrase[head]}") for word, head in enumerate(heads)]
        return table.lookup(np.array(keys, np.uint64)).prod()

    for phrase, start in zip(phrases, arrays.starts, strict=True):
        heads = [word + reach[start + word] for word in range(len(phrase) - 1)]
        best = max(probability(phrase, each) for each in structures(len(phrase)))
        assert probability(phrase, heads) == pytest.approx(best)


@pytest.mark.parametrize("parser", [ZhaiParser(), ConditionalParser()])
def test_with_no_evidence_ties_go_to_the_left(parser):
    assert parse(parser, as_arrays([tuple("bcde")])).tolist() == [1, 1, 1, 0]


def test_smoothing_drops_half_the_pairs_and_keeps_the_mass():
    counts = np.arange(1.0, 11)
    kept, above, floor = smooth(np.arange(10, dtype=np.uint64), counts, vocabulary=6)
    assert kept.tolist() == [5, 6, 7, 8, 9]
    assert above.sum() + floor * 36 == pytest.approx(counts.sum())


def test_chunks_merge_by_adding_counts_and_floors():
    keys = np.array([key_of(word) for word in "bcd"], np.uint64)
    tables = (
        CountTable.of(keys[:2], np.array([1.0, 2.0]), 0.25),
        CountTable.of(keys[1:2], np.array([4.0]), 0.5),
    )
    assert merge(tables).lookup(keys).tolist() == [1.75, 6.75, 0.75]


@pytest.mark.parametrize("parser", ["zhai", "conditional", "backoff"])
def test_the_papers_example_gives_the_papers_terms(tmp_path, parser):
    text = "It is in heavy construction. The construction industry has an industry group."
    Index.build(tmp_path, [Document(str(n), text) for n in range(20)], parser=parser)
    (analysis,) = analyze_texts(Snapshot.open(tmp_path).analyzer, ["heavy construction industry group"], True)
    assert analysis.phrases[0].tree == "[[[heavy construction] industry] group]"
    assert analysis.terms == {
        "wd": ("heavi", "construct", "industri", "group"),
        "hm": ("heavi+construct", "construct+industri", "industri+group"),
        "np": ("heavi_construct_industri_group",),
    }


def test_long_phrases_are_split_not_dropped():
    words = "steel bridge cable tension sensor data analysis software vendor".split()
    phrases = analyze(" ".join(words), phrase=True).phrases
    assert [word for phrase in phrases for word in phrase.words] == words
    assert [len(phrase.words) for phrase in phrases] == [4, 5]


@pytest.mark.parametrize("parser", ["zhai", "conditional", "backoff", None])
@pytest.mark.parametrize("evidence", ["zorb tank", "zorb valve"])
def test_the_parser_learns_from_the_corpus_being_indexed(tmp_path, parser, evidence):
    documents = [Document(str(n), f"We saw the {evidence}. We saw the tank valve.") for n in range(200)]
    Index.build(tmp_path, documents, parser=parser)
    (analysis,) = analyze_texts(Snapshot.open(tmp_path).analyzer, ["zorb tank valve"], as_phrases=True)
    assert tuple(evidence.split()) in analysis.phrases[0].pairs


def test_the_backoff_parser_breaks_ties_by_the_modifiers_tag():
    def tree(text, parser):
        return analyze(text, phrase=True, parser=parser).phrases[0].tree

    assert tree("enormous walrus saddle", "zhai") == "[[enormous walrus] saddle]"
    assert tree("enormous walrus saddle", "backoff") == "[enormous [walrus saddle]]"
    assert tree("kitchen walrus saddle", "backoff") == "[[kitchen walrus] saddle]"


@pytest.mark.parametrize("skipping_tag", [1, 2])
def test_the_backoff_parser_learns_from_plain_phrases_which_tag_skips_a_word(skipping_tag):
    def with_tags(phrases, tags):
        arrays = as_arrays(list(map(tuple, phrases)))
        arrays.traits[arrays.starts] = tags
        return arrays

    tags = [skipping_tag] * 2 + [3 - skipping_tag] * 2
    parser = BackoffParser().adapted(BackoffParser().observe(with_tags(["bcd", "bd", "efg", "ef"], tags)))
    assert parse(parser, with_tags(["xyz", "xyz"], tags[1:3])).tolist() == [2, 1, 0, 1, 1, 0]
