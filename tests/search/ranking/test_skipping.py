"""A search scores a shortlist. Its hits must be those that scoring every match gives."""

import random
from dataclasses import replace

import numpy as np
import pytest
from corpora import long_documents, random_documents, random_queries

from phrasedex import Index, Ranking
from phrasedex.indexer.build import merging
from phrasedex.indexer.store import term_lists
from phrasedex.search.ranking import scoresheet, selection, stages, sums

RANKINGS = {
    "default": Ranking(),
    "best": Ranking.preset("best", adaptive="off"),
    "adaptive": Ranking.preset("best"),
    "plain": Ranking.preset("plain"),
    "sdm": Ranking.preset("sdm"),
    "cosine": Ranking.preset("plain", model="cosine", feedback="thesaurus"),
    "rm3": Ranking(feedback="rm3", feedback_weight=1, k1=3, b=1, lead_weight=4),
    "labels": Ranking(passage_weight=1, name_weight=5, variant="WD"),
}


def mixed_documents():
    """With titles, sections, file names, and many that tie."""
    rng, documents = random.Random(0), [*random_documents(1500, seed=3), *long_documents(60)]
    documents = [replace(each, id=f"{number}-{each.id}") for number, each in enumerate(documents)]
    return [replace(each, name=f"{each.title}.txt") if rng.random() < 0.2 else each for each in documents]


@pytest.fixture(scope="module", params=["mixed", "bare"])
def index(request, tmp_path_factory):
    documents = mixed_documents()
    if request.param == "bare":
        documents = [replace(each, title="", name="") for each in documents[:1500]]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(merging, "SEGMENT_WORDS", 30_000)
        index = Index.build(tmp_path_factory.mktemp("skipping"), documents[:1000], jobs=1)
        index.add(documents[1000:])
        index.remove([each.id for each in documents[::17]])
    return index


@pytest.fixture
def selected(monkeypatch):
    """The size of each shortlist. Limits are lowered, so that a small index takes the paths of a large one."""
    monkeypatch.setattr(selection, "_SHORT", 60)
    monkeypatch.setattr(term_lists, "_WORTH_ASKING_BITS", 100)
    monkeypatch.setattr(sums, "_CROWDED", 0.8)
    sizes = []

    def select(*arguments):
        found = selection.select(*arguments)
        sizes.append(len(found.documents))
        return found

    monkeypatch.setattr(stages, "select", select)
    return sizes


def exhaustively(search):
    def select_all(segments, ceilings, depth, allowed):
        everything = segments.live if allowed is None else segments.live & allowed
        return selection.Selection(everything.nonzero()[0], np.zeros(0), 0)

    with pytest.MonkeyPatch.context() as patch:
        for module in (stages, scoresheet):
            patch.setattr(module, "select", select_all)
        return search()


@pytest.mark.parametrize("name", RANKINGS)
def test_the_hits_are_those_of_exhaustive_scoring(index, selected, name):
    rng, ranking = random.Random(name), RANKINGS[name]
    for text in random_queries(12, seed=rng.random()):
        query, k = (
            text + rng.choice(["", "", " -river", " +water", ' "a heat"', " z1*"]),
            rng.choice([1, 10, 30]),
        )
        passages = ranking.model == "bm25" and rng.random() < 0.3

        def search(query=query, k=k, passages=passages):
            answer = index._searcher.search(query, k, ranking, passages=passages)
            return [(hit.id, hit.score, hit.start) for hit in answer.hits], answer.matching.tolist()

        assert search() == exhaustively(search), query
    if name != "sdm":  # whose second stage reads the best 1,000
        assert np.median(selected) < len(index) / 2


def test_similar_documents_are_those_of_exhaustive_scoring(index, selected):
    for hit in index.search("heat pump", 5):

        def similar(hit=hit):
            return [(each.id, each.score) for each in index.similar(hit.id)]

        assert similar() == exhaustively(similar)
    assert max(selected) < len(index) / 2


def test_lists_that_have_left_the_cache_are_read_again(index, monkeypatch):
    expected = [index.search(text) for text in random_queries(5)]
    monkeypatch.setattr(term_lists, "_CACHED_BYTES", 20_000)
    fresh = Index.open(index._folder)
    assert [fresh.search(text) for text in random_queries(5) * 2] == expected * 2
    assert len(fresh._searcher.snapshot._cache._newer) < 10
