import itertools
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from corpora import random_documents, random_queries, ranked

from phrasedex import Document, Index, Ranking, evaluate
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import document_words
from phrasedex.models.text.links import OPENS_SENTENCE
from phrasedex.search.evaluation.experiments.experiment import Runner
from phrasedex.search.evaluation.formats.topics import read_topics
from phrasedex.search.query.terms import Query
from phrasedex.search.ranking.matching import Matcher
from phrasedex.search.ranking.neighbours import similarities
from phrasedex.search.ranking.proximity import WINDOW, proximity_terms
from phrasedex.search.searcher import Searcher

PLAIN = Ranking.preset("plain", variant="WD")
FILLER = [Document(f"f{n}", f"Unrelated note number q{n} on gardens.") for n in range(40)]
GLACIERS = [
    Document("a", "The glacier lost its ice sheet in a warm summer."),
    Document("b", "A glacier feeds the ice sheet."),
    Document("c", "The ice sheet is thinning."),
]


@pytest.mark.parametrize("model", ["bm25", "cosine"])
@pytest.mark.parametrize("feedback", ["thesaurus", "rm3", "focused"])
def test_feedback_finds_a_document_without_the_querys_word(tmp_path, model, feedback):
    index = Index.build(tmp_path, GLACIERS + FILLER)
    assert [hit.id for hit in index.search("glacier")] == ["b", "a"]
    hit = index.search("glacier", ranking=Ranking(model=model, feedback=feedback))[2]
    assert hit.id == "c"
    assert {(share.origin, share.term) for share in hit.explanation} >= {
        ("feedback", "ice"),
        ("feedback", "sheet"),
    }
    assert (("hm", "ice sheet") in [share[:2] for share in hit.explanation]) == (feedback == "thesaurus")


def test_feedback_analyses_no_document_again(tmp_path, monkeypatch):
    index = Index.build(tmp_path, GLACIERS + FILLER)
    monkeypatch.setattr(Snapshot, "document", None)
    assert len(index.search("glacier", ranking=Ranking.preset("best"))) == 3


def test_rm3_equals_its_formula(tmp_path):
    documents = random_documents(30) + [Document(f"f{n}", f"q{n}") for n in range(400)]
    index = Index.build(tmp_path, documents)
    model = Counter()
    for name, score in ranked(index, "heat pump", PLAIN, k=10):
        words = index.analyze(f"{index.document(name).title}\n\n{index.document(name).text}").terms["wd"]
        model.update({word: score * words.count(word) / len(words) for word in words})
    chosen = dict(model.most_common(10))
    weights = Counter({word: weight / sum(chosen.values()) for word, weight in chosen.items()})
    weights.update({"heat": 0.5, "pump": 0.5})
    expected = Counter()
    for word, weight in weights.items():
        expected.update({name: weight * score for name, score in ranked(index, word, PLAIN)})
    assert dict(ranked(index, "heat pump", replace(PLAIN, feedback="rm3"))) == pytest.approx(expected)


@pytest.fixture
def snapshot(tmp_path, small_chunks):
    Index.build(tmp_path, random_documents(80), jobs=1)
    return Snapshot.open(tmp_path)


def test_proximity_counts_equal_a_plain_scan(snapshot):
    pool = np.random.default_rng(0).permutation(80)[:60]
    for text in [*random_queries(12), "pump pump"]:
        query = Query.of(text, snapshot.analyzer)
        if not len(query.neighbours()):
            continue
        wanted, postings = proximity_terms(
            document_words(snapshot, pool), pool, query, Ranking(), {"adjacent": 1, "window": 1}
        )
        terms = np.repeat([kind for kind, _ in wanted.weights], postings.frequencies)
        found = Counter()
        for kind, document, count in zip(
            terms, postings.numbers.tolist(), postings.counts.tolist(), strict=True
        ):
            found[kind, document] += count
        expected = Counter()
        for document in pool.tolist():
            words = document_words(snapshot, np.array([document])).words
            keys, links = words.keys.tolist(), words.links.tolist()
            for pair in set(itertools.pairwise(query.words.keys.tolist())):
                for a, b in itertools.combinations(range(len(keys)), 2):
                    expected["window", document] += b - a < WINDOW and pair in {
                        (keys[a], keys[b]),
                        (keys[b], keys[a]),
                    }
                    expected["adjacent", document] += (
                        b == a + 1 and pair == (keys[a], keys[b]) and not links[b] & OPENS_SENTENCE
                    )
        assert found == +expected


def test_similarities_equal_dense_cosines(snapshot):
    documents, matcher = np.arange(79, 30, -1), Matcher(snapshot)
    bags = [Counter(document_words(snapshot, np.array([number])).words.keys.tolist()) for number in range(80)]
    words = sorted(set().union(*bags))
    idf = matcher.idf(np.array([sum(word in bag for bag in bags) for word in words]))
    vectors = idf * [
        [1 + np.log(bags[n][word]) if word in bags[n] else 0 for word in words] for n in documents
    ]
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    np.testing.assert_allclose(
        similarities(matcher, document_words(snapshot, documents)),
        vectors @ vectors.T - np.eye(len(documents)),
        atol=2e-3,
    )


@pytest.mark.parametrize(
    "ranking", [Ranking.preset("best"), Ranking.preset("sdm", model="cosine", feedback="thesaurus")]
)
def test_every_stage_is_explained_and_none_depends_on_the_order_of_indexing(tmp_path, small_chunks, ranking):
    documents = random_documents(120)
    one, other = (
        Index.build(tmp_path / "one", documents, jobs=1),
        Index.build(tmp_path / "other", documents[::-1], jobs=1),
    )
    words_only = replace(ranking, variant="WD")
    for text in random_queries(8):
        assert ranked(one, text, words_only) == ranked(other, text, words_only)
        for hit in one.search(text, 3, ranking):
            assert sum(share.score for share in hit.explanation) == pytest.approx(hit.score)


def test_a_word_counts_more_in_the_title_and_when_it_is_bursty(tmp_path):
    padding = " ".join(f"p{n}" for n in range(30))
    documents = [
        Document("title", f"{padding} other", "comet"),
        Document("zbody", f"{padding} comet", "other"),
    ]
    documents += [
        Document("bursty", "quasar quasar quasar x"),
        Document("q", "quasar x"),
        Document("zs", "study x"),
        Document("s", "study x y z"),
    ]
    index = Index.build(tmp_path, documents)
    assert [hit.id for hit in index.search("comet")] == ["title", "zbody"]
    assert len({score for _, score in ranked(index, "comet", PLAIN)}) == 1
    scores, plain = dict(ranked(index, "quasar study")), dict(ranked(index, "quasar study", PLAIN))
    assert scores["q"] > scores["zs"]
    assert plain["q"] == plain["zs"]


def test_the_rankings_beat_anserini_on_med(tmp_path, data):
    folder = data / "retrieval" / "med"
    Index.build(tmp_path, folder)
    rankings = {"plain": PLAIN, "default": Ranking(), "best": Ranking.preset("best")}
    runs = Runner(Searcher(Snapshot.open(Path(tmp_path)))).runs(read_topics(folder), rankings)
    plain, default, best = (evaluate(folder, run.results, "map")["map"] for run in runs.values())
    assert plain > 0.5264 - 0.01  # Anserini's BM25
    assert default > 0.5268  # its SDM
    assert best > 0.6163  # its Rocchio
