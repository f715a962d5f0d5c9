"""The tokenizer's quick paths beside its plain ones."""

import pytest

from phrasedex.models.text import tokens
from phrasedex.models.text.descriptions import describe_each, describe_plain_words, plain_words


def assert_same_tokens(texts, language):
    def found():
        own = tokens.tokenize(texts, with_offsets=True, language=language)
        arrays = own.sentences, own.texts, own.offsets, own.stopped
        return own.spellings(0, len(own.ids)), *(each.tolist() for each in arrays)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tokens, "_WORTH_SPLITTING_ROUGHLY", 0)
        quick = found()
        patch.setattr(tokens, "_WORTH_SPLITTING_ROUGHLY", 10**9)
        assert quick == found()


def assert_same_descriptions(forms, language):
    plain = plain_words(forms, language)
    assert 50 < len(plain) < len(forms)
    quick, general = describe_plain_words(plain, language), describe_each(plain, language)
    assert [each.tolist() for each in quick] == [each.tolist() for each in general]
