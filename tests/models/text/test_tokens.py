import random
import unicodedata

import pytest
from corpora import random_documents

from phrasedex import analyze
from phrasedex.models.text.forms import Facts, describe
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


def test_splitting_roughly_gives_the_patterns_tokens():
    rng = random.Random(1)
    pieces = [*"aZ7.,()\"'’-&+#%é猫\n\0\xa0", " ", " ", ". ", ", ", "'s", "U.S", "C++", "word", "信息检索"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(0, 40))) for _ in range(1500)]
    quick, plain = tokenize(texts), tokenize(texts, with_offsets=True)
    assert quick.spellings(0, len(quick.ids)) == plain.spellings(0, len(plain.ids))
    assert (quick.sentences.tolist(), quick.texts.tolist()) == (
        plain.sentences.tolist(),
        plain.texts.tolist(),
    )


def test_the_short_cut_for_plain_words_changes_nothing():
    rng = random.Random(2)
    forms = ["".join(rng.choices("aabeeinstA", k=rng.randint(1, 8))) for _ in range(2000)] + ["The", "x" * 70]
    assert Facts.of(forms).records == list(map(describe, forms))
