import random

import numpy as np
import pytest
from corpora import random_documents, random_queries

from phrasedex import Document, Index, Ranking
from phrasedex.models.fields import DEFINITIONS, LinkedWords, Stems
from phrasedex.models.text.keys import combined_key, key_of
from phrasedex.models.text.links import AFTER_GAP, OPENS_SENTENCE
from phrasedex.models.text.vocabulary import Vocabulary

TEXTS = {
    "defined": "We study latent semantic analysis (LSA) in depth.",
    "acronym": "The LSA gave good results.",
    "long": "The latent semantic analysis gave good results.",
    "defined first": "An SVM (support vector machine) was trained.",
    "svm": "The SVM failed.",
    "by chance": "Big angry tigers, bat, and others.",
    "bat": "The bat flew.",
    "solid": "The database was slow.",
    "spaced": "The data base was slow.",
    "hyphen": "The data-base was slow.",
    "apart": "The data about the army base was slow.",
    "parsed": "They like information retrieval on Mondays.",
    "verb": "They retrieve information, like on Mondays.",
    "preposition": "They like retrieval from information on Mondays.",
    "reversed": "They like retrieval information on Mondays.",
    "unrelated": "They like information. Retrieval is on Mondays.",
}
OFF = Ranking(wordings="off", fold="off")


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    return Index.build(tmp_path_factory.mktemp("wordings"), [Document(*each) for each in TEXTS.items()])


def scores(index, query, ranking=None):
    return {hit.id: hit.score for hit in index.search(query, 50, ranking or Ranking(fold="off"))}


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("latent semantic analysis", "acronym"),
        ("LSA", "long"),
        ("lsa", "long"),
        ("support vector machines", "svm"),
        ("data base", "solid"),
        ("data-base", "solid"),
        ("database", "spaced"),
        ("databases", "hyphen"),
    ],
)
def test_another_wording_is_found_and_marked(index, query, found):
    (hit,) = [each for each in index.search(query, 50, Ranking(fold="off")) if each.id == found]
    assert hit.marks
    for ranking in (OFF, Ranking(variant="WD"), Ranking.preset("plain"), Ranking(model="cosine")):
        assert found not in scores(index, query, ranking)


def test_a_compound_is_not_its_parts_apart(index):
    assert "apart" not in scores(index, "database")
    found = scores(index, "data base")
    assert found["solid"] > found["apart"]


def test_a_word_that_fits_its_neighbours_initials_is_no_acronym(index):
    assert list(scores(index, "big angry tigers")) == ["by chance"]


def test_an_acronym_goes_with_its_definition(tmp_path):
    index = Index.build(tmp_path, [Document(name, TEXTS[name]) for name in ("acronym", "long")])
    assert list(scores(index, "LSA")) == ["acronym"]
    index.add([Document("defined", TEXTS["defined"])])
    assert "long" in scores(index, "LSA")
    index.remove(["defined"])
    assert list(scores(index, "LSA")) == ["acronym"]


def test_a_rare_meaning_of_an_acronym_is_not_taken_for_it(tmp_path):
    texts = [
        *["On heat pumps (HP)."] * 3,
        "On horse power (HP).",
        "The HP hums.",
        "A heat pump.",
        "Much horse power.",
    ]
    index = Index.build(tmp_path, [Document(str(number), text) for number, text in enumerate(texts)])
    assert sorted(scores(index, "HP")) == list("012345")
    assert sorted(scores(index, "horse power")) == ["3", "6"]


@pytest.mark.parametrize(
    "query", ["information retrieval", "retrieve information", "retrieval of information"]
)
def test_a_verb_or_preposition_words_the_pair_and_the_reverse_order_does_not(index, query):
    found = scores(index, query, Ranking(fold="off", passage_weight=0))
    assert min(found["parsed"], found["verb"], found["preposition"]) > found["unrelated"]
    if query == "information retrieval":
        assert found["parsed"] > found["verb"] > found["reversed"] == found["unrelated"]


def test_definitions_are_those_that_a_plain_loop_finds():
    rng, stems = random.Random(0), ["ab", "ba", "abs", "aab", "bbbb", "a", "b", "sa", "abababab", "é"]
    rows = [rng.randrange(len(stems)) for _ in range(3000)]
    links = [OPENS_SENTENCE, *rng.choices([0, AFTER_GAP, OPENS_SENTENCE], [4, 4, 1], k=len(rows) - 1)]
    words, expected = [stems[row] for row in rows], []
    for at, word in enumerate(words):
        for letters in [word, word[:-1]] if word.endswith("s") else [word]:
            for start, opening in ((at - len(letters), at), (at + 1, at + 1)):
                end = start + len(letters)
                if (
                    2 <= len(letters) <= len(word) <= 6
                    and 0 <= start < end <= len(words)
                    and "".join(each[0] for each in words[start:end]) == letters
                    and links[opening] == AFTER_GAP
                    and links[at + 1 : at + 2] != [0]
                    and OPENS_SENTENCE not in links[start + 1 : end]
                ):
                    parts = [word], words[start:end], [*words[start:end], word]
                    expected += [(combined_key(each), at) for each in parts]
    keys = np.array(list(map(key_of, words)), np.uint64)
    found = DEFINITIONS.find(
        LinkedWords(keys, np.array(links), lambda chosen: Stems(Vocabulary(stems, stems), np.array(rows)))
    )
    assert len(expected) > 100
    assert sorted(zip(found.keys.tolist(), found.first.tolist(), strict=True)) == sorted(expected)


def test_a_pair_weighs_by_what_it_adds_to_its_words(tmp_path):
    texts = (
        ["The heat pump. The river bank."] * 5
        + ["The river flows past the bank."] * 40
        + ["Other words."] * 40
    )
    index = Index.build(tmp_path, [Document(str(number), text) for number, text in enumerate(texts)])

    def shares(ranking):
        hit = index.search("heat pump, river bank", 1, ranking)[0]
        return {each.term: each.score for each in hit.explanation if each.field == "hm"}

    constant, weighed = shares(Ranking(pair_evidence="off")), shares(Ranking())
    assert constant["heat pump"] == pytest.approx(constant["river bank"])
    # 5 of the 45 documents with both words have the one pair, and 5 of 5 the other.
    assert weighed["river bank"] / weighed["heat pump"] == pytest.approx(np.log(46 / 5.5) / np.log(6 / 5.5))


@pytest.mark.parametrize("preset", ["default", "best"])
def test_every_explanation_adds_up(tmp_path, preset):
    index = Index.build(tmp_path, [*random_documents(150), *(Document(*each) for each in TEXTS.items())])
    fields = set()
    for query in [*random_queries(15), "information retrieval by LSA in a data base"]:
        for hit in index.search(query, 20, Ranking.preset(preset)):
            assert sum(each.score for each in hit.explanation) == pytest.approx(hit.score)
            fields |= {each.field for each in hit.explanation}
    assert {"hm", "wording"} <= fields
