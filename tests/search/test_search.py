import math
import pickle
import random
from collections import Counter

import pytest
from corpora import random_documents, random_queries, ranked

from phrasedex import Document, Index, PhrasedexError, Ranking
from phrasedex.models.fields import VARIANTS
from phrasedex.search.ranking.settings import variant_weights


def naive_scores(index, documents, text, ranking):
    weights = {field.name: weight for field, weight in variant_weights(ranking).items()}

    def bag(*texts):
        analyses = [index.analyze(each).terms for each in texts]
        return Counter(
            (field, term) for terms in analyses for field in ("wd", "hm", "np") for term in terms[field]
        )

    bags = {document.id: bag(document.title, document.text) for document in documents}
    lengths = {
        name: sum(count for (field, _), count in terms.items() if field == "wd")
        for name, terms in bags.items()
    }
    frequency = Counter(term for terms in bags.values() for term in terms)
    idf = {term: math.log(1 + (len(bags) - n + 0.5) / (n + 0.5)) for term, n in frequency.items()}
    query = {term: count for term, count in bag(text).items() if term[0] in weights and term in idf}
    scores = {}
    for name, terms in bags.items():
        shared = query.keys() & terms.keys()
        if ranking.model == "bm25":
            half = ranking.k1 * (
                1 - ranking.b + ranking.b * lengths[name] * len(bags) / sum(lengths.values())
            )
            score = sum(
                weights[t[0]] * query[t] * idf[t] * terms[t] * (ranking.k1 + 1) / (terms[t] + half)
                for t in shared
            )
        else:
            d = {t: weights[t[0]] ** 0.5 * (1 + math.log(n)) for t, n in terms.items() if t[0] in weights}
            q = {t: weights[t[0]] ** 0.5 * (1 + math.log(n)) * idf[t] for t, n in query.items()}
            score = sum(d[t] * q[t] for t in shared) / math.hypot(*d.values()) / math.hypot(*q.values())
        if shared:
            scores[name] = score
    return scores


@pytest.mark.parametrize("model", ["bm25", "cosine"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_scores_equal_a_naive_scorer(tmp_path, small_chunks, model, variant):
    documents = random_documents(50)
    index = Index.build(tmp_path, documents, jobs=1)
    ranking = Ranking.preset("plain", variant=variant, model=model, pair_weight=0.4, phrase_weight=0.3)
    for text in random_queries(3):
        assert dict(ranked(index, text, ranking)) == pytest.approx(
            naive_scores(index, documents, text, ranking)
        )


def test_the_top_k_is_the_start_of_the_whole_ranking(tmp_path):
    index = Index.build(tmp_path, random_documents(700))
    for text in [*random_queries(30), "z5"]:
        for k in (1, 3, 10):
            assert ranked(index, text, k=k) == ranked(index, text)[:k]


@pytest.mark.parametrize("model", ["bm25", "cosine"])
@pytest.mark.parametrize("extractor", [None, "markov"])
def test_phrases_tell_apart_what_words_cannot(tmp_path, model, extractor):
    documents = [
        Document("a", "We studied the terminology bank."),
        Document("b", "We studied the bank terminology."),
    ]
    index = Index.build(tmp_path, documents, extractor=extractor)
    first, second = index.search("terminology bank", ranking=Ranking(variant="wd", model=model))
    assert first.score == second.score > 0
    for variant in ("WD-HM", "WD-NP", "WD-HM-NP"):
        ranking = Ranking(variant=variant, model=model)
        assert [hit.id for hit in index.search("terminology bank", ranking=ranking)] == ["a", "b"]
        assert [hit.id for hit in index.search("bank terminology", ranking=ranking)] == ["b", "a"]


def test_ties_break_by_id_whatever_the_indexing_order(tmp_path, small_chunks):
    documents = [Document(f"n{number}", "A heat pump near the river.") for number in range(300)]
    for seed in range(2):
        random.Random(seed).shuffle(documents)
        hits = Index.build(tmp_path, documents, jobs=1).search("heat pump", k=3)
        assert [hit.id for hit in hits] == ["n99", "n98", "n97"]


def test_the_index_does_not_depend_on_the_number_of_workers(tmp_path, small_chunks):
    one, two = (
        Index.build(tmp_path / str(jobs), random_documents(200), jobs=jobs, parser="zhai") for jobs in (1, 2)
    )
    for text in random_queries(20):
        assert ranked(one, text) == ranked(two, text)


def test_snippets_mark_phrases_in_the_texts_own_words(tmp_path):
    text = (
        "Filler about gardens. " * 200
        + "Reports say the  Armed\nForces   need boots. "
        + "More filler. " * 200
    )
    (hit,) = Index.build(tmp_path, [Document("a", text)]).search("the armed forces boot")
    assert hit.snippet.startswith("Reports say the Armed Forces need boots.")
    assert [(hit.snippet[a:b], field) for a, b, field in hit.marks] == [
        ("Armed Forces", "hm"),
        ("boots", "wd"),
    ]


def test_the_explanation_adds_up_to_the_score(sample):
    for hit in sample.search("heavy construction industry group"):
        assert sum(share.score for share in hit.explanation) == pytest.approx(hit.score)
    assert ("hm", "terminology bank") in [
        share[:2] for share in sample.search("terminology bank")[0].explanation
    ]


def test_hits_outlive_their_index_and_can_be_pickled(sample_folder):
    with Index.open(sample_folder) as index:
        (hit,) = index.search("sourdough", k=1)
    assert "sourdough starter" in pickle.loads(pickle.dumps(hit)).snippet
    with pytest.raises(PhrasedexError, match="closed"):
        index.search("sourdough")


@pytest.mark.parametrize(
    "settings", [{"variant": "HM"}, {"model": "lm"}, {"b": 2}, {"pair_weight": math.nan}]
)
def test_bad_settings_are_refused_by_name(settings):
    with pytest.raises(PhrasedexError, match=next(iter(settings))):
        Ranking(**settings)


def test_an_empty_index_can_be_searched(tmp_path):
    assert Index.build(tmp_path, []).search("anything") == []
    assert Index.build(tmp_path, [Document("a", "the")]).search("anything") == []
