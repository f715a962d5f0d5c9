import random
import unicodedata

import numpy as np
import pytest
from corpora import random_documents
from tokenizing import assert_same_descriptions, assert_same_tokens

from phrasedex import analyze
from phrasedex.models.languages import ENGLISH
from phrasedex.models.text import pieces
from phrasedex.models.text.tokens import MAX_SENTENCE, tokenize


def sentences(text):
    tokens = tokenize([text])
    return [
        " ".join(tokens.spellings(a, b)) for a, b in zip(tokens.sentences, tokens.sentences[1:], strict=False)
    ]


def words(text):
    return analyze(text).terms["wd"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Dr. Lee's X-ray cost $1,200.50. It hurt!", ["Dr Lee 's X-ray cost $ 1,200.50 .", "It hurt !"]),
        ("Take vitamin D. The end.", ["Take vitamin D .", "The end ."]),
        ("The U.S. Army uses C++, C# and AT&T.", ["The U.S Army uses C++ , C# and AT&T ."]),
        ("Short Heading\nText starts here", ["Short Heading", "Text starts here"]),
        (
            "a line that was wrapped by an editor in New\nYork",
            ["a line that was wrapped by an editor in New York"],
        ),
        ("one\n\ntwo", ["one", "two"]),
        ("SOLAR WIND SPEED", ["solar wind speed"]),
        ("", []),
        ("\n\n", []),
    ],
)
def test_sentences(text, expected):
    assert sentences(text) == expected


def test_unpunctuated_text_is_cut_into_bounded_sentences():
    assert [len(each.split()) for each in sentences("word " * 450)] == [MAX_SENTENCE, MAX_SENTENCE, 50]


def test_a_batch_equals_its_texts_one_by_one():
    rng = random.Random(0)
    pieces = ["Dr", ".", "\n", " ", " ", "A", "vitamin", "a", "Ab", "IT", ")", "'s", "é", "-", "3", "?"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(0, 12))) for _ in range(400)]
    texts += [document.text for document in random_documents(10)]
    batch = tokenize(texts)
    together = [
        " ".join(batch.spellings(a, b)) for a, b in zip(batch.sentences, batch.sentences[1:], strict=False)
    ]
    assert together == [sentence for text in texts for sentence in sentences(text)]


def test_accents_case_and_composition_do_not_matter():
    spellings = ["órgãos", unicodedata.normalize("NFD", "órgãos"), "orgaos", "ÓRGÃOS", "ｏｒｇａｏｓ"]
    assert set(map(words, spellings)) == {("orgao",)}


def test_letters_and_symbols_that_name_things_are_kept():
    assert words("C++ C# C") == ("c++", "c#", "c")
    assert words("vitamin A") == words("vitamin a") == words("VITAMIN A") == ("vitamin", "a")
    assert words("A dog and a cat that I saw") == ("dog", "cat", "saw")


def test_hyphens_split_words_and_combining_marks_do_not():
    assert words("boundary-layer flow") == words("boundary layer flow")
    assert len(words("हिन्दी")) == 1


@pytest.mark.parametrize("factor", [None, 0])
def test_splitting_roughly_gives_the_patterns_tokens(monkeypatch, factor):
    if factor is not None:  # every piece then has the same hash
        monkeypatch.setattr(pieces, "_FACTORS", (np.uint64(factor),) * 2)
    rng = random.Random(1)
    parts = [
        *"aZ7.,;:()\"'’-&+#%é猫\n\t\0\x1f\xa0\ud800",
        " ",
        " ",
        ". ",
        ", ",
        "'s",
        "U.S",
        "C++",
        "longword",
        "信息检索",
    ]
    assert_same_tokens(["".join(rng.choices(parts, k=rng.randint(0, 40))) for _ in range(1500)], ENGLISH)
    assert_same_tokens(["", " "], ENGLISH)


def test_the_short_cut_for_plain_words_changes_nothing():
    rng = random.Random(2)
    forms = ["".join(rng.choices("aabeeinstA", k=rng.randint(1, 8))) for _ in range(2000)] + ["The", "x" * 70]
    assert_same_descriptions(forms, ENGLISH)
