import random
from collections import Counter

import numpy as np
import pytest
from corpora import random_documents

from phrasedex import Document, Index
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import PHRASES
from phrasedex.search.results import facets


def test_concepts_of_an_index_keep_the_texts_wording(cli):
    texts = [
        "We like retrieval systems and information retrieval.",
        "The retrieval of information is hard.",
        "We like image retrieval.",
    ]
    Index.build(".phrasedex", [Document(str(n), text) for n, text in enumerate(texts)])
    (result,) = cli.json("concepts", "--word", "retrieval")
    assert [(each["text"], each["documents"]) for each in result["modifiers"]] == [
        ("information", 2),
        ("image", 1),
    ]
    assert [each["text"] for each in result["heads"]] == ["systems"]
    assert cli.json("concepts", "--query", "image")[0]["keyphrases"] == ["image retrieval"]
    assert cli.json("concepts", "--id", "0")[0]["keyphrases"] == [
        "retrieval systems",
        "information retrieval",
    ]
    assert "image retrieval (1)" in cli("concepts").stdout


@pytest.mark.parametrize("most_read", [10**6, 1000], ids=["all", "a sample"])
def test_phrase_counts_equal_a_plain_count(tmp_path, small_chunks, monkeypatch, most_read):
    monkeypatch.setattr(facets, "_MOST_READ", most_read)
    monkeypatch.setattr(facets, "_BATCH_WORDS", 300)
    documents = random_documents(90)
    index = Index.build(tmp_path, documents, jobs=1)
    bags = [
        Counter(index.analyze(each.title).terms["np"] + index.analyze(each.text).terms["np"])
        for each in documents[:80]
    ]
    assert index.info()["terms"]["wd"] > 2000  # so that the sample is a part
    found = facets.common_phrases(Snapshot.open(tmp_path), np.arange(80), 15)
    assert len(found) == 15
    for text, holders, occurrences in found:
        term = "_".join(index.analyze(text).terms["wd"])
        assert (holders, occurrences) == (sum(term in bag for bag in bags), sum(bag[term] for bag in bags))


@pytest.mark.parametrize("batch_words", [40, 1_000_000])
def test_weights_equal_a_plain_count_of_new_sentences(tmp_path, monkeypatch, batch_words):
    monkeypatch.setattr(facets, "_BATCH_WORDS", batch_words)
    chance, phrases = random.Random(3), ["heat pump", "river bank", "school bus", "garden gate"]
    sentences = [
        (each, f"We saw the {each} in {town}.") for each in phrases for town in "Oslo Rome Lima Bern".split()
    ]
    texts = [chance.sample(sentences, 2) for _ in range(12)]
    Index.build(
        tmp_path, [Document(f"{n:02}", " ".join(each for _, each in text)) for n, text in enumerate(texts)]
    )
    met, expected = set(), Counter()
    for text in texts:
        expected.update({phrase for phrase, sentence in text if sentence not in met})
        met.update(sentence for _, sentence in text)
    snapshot = Snapshot.open(tmp_path)
    counts = facets.commonest_terms(snapshot, np.arange(12), PHRASES, 10)
    found = [each.text for each in facets.in_own_words(snapshot, counts)]
    assert dict(zip(found, counts.weight.tolist(), strict=True)) == expected
    assert counts.weight.tolist() == sorted(expected.values(), reverse=True)


def test_a_repeated_notice_ranks_low_and_keeps_its_counts(cli):
    texts = [f"Tank {n} has a {'heat pump' if n < 3 else 'lid'}. See the complete list." for n in range(20)]
    Index.build(".phrasedex", [Document(str(n), text) for n, text in enumerate(texts)])
    counts = {each["text"]: each["documents"] for each in cli.json("concepts", "-k", 50)[0]["phrases"]}
    assert (next(iter(counts)), counts["heat pump"], counts["complete list"]) == ("heat pump", 3, 20)


def test_a_querys_concepts_come_from_its_passages(cli):
    def manual(n, subject):
        filler = " ".join(f"Column {n}x{row} has a data type." for row in range(150))
        return Document(str(n), f"{filler}\n\n{subject} A dirty read is rare in shop {n}.\n\n{filler}")

    subjects = [f"Isolation in bank {n} prevents a phantom row." if n < 4 else "" for n in range(12)]
    Index.build(".phrasedex", [manual(*each) for each in enumerate(subjects)])
    found = {
        each["text"]: each for each in cli.json("concepts", "--query", "isolation", "-k", 400)[0]["phrases"]
    }
    order = [each for each in found if each in ("phantom row", "data type")]
    assert order == ["phantom row", "data type"]
    assert found["data type"] == {"text": "data type", "documents": 4, "occurrences": 1200, "matching": 4}
    assert cli.json("concepts", "--query", "walrus")[0]["phrases"] == []


def test_a_sample_gives_a_words_relations_their_true_counts(tmp_path, monkeypatch):
    Index.build(tmp_path, random_documents(300), jobs=1)
    asked = Snapshot.open(tmp_path), np.arange(20, 300), "pump"
    whole = facets.word_relations(*asked, 1000)
    monkeypatch.setattr(facets, "_MOST_READ", 1000)
    for name, sampled in facets.word_relations(*asked, 1000).items():
        assert 0 < len(sampled) < len(whole[name])
        assert {each[1:] for each in sampled} <= {each[1:] for each in whole[name]}
