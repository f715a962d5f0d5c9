"""A language, a field and a stage are each one class and one entry in a table. docs/development.md shows these."""

import numpy as np
import pytest

from phrasedex import Document, Index, PhrasedexError
from phrasedex.models.fields import FIELDS, Field, Occurrences
from phrasedex.models.languages import Language
from phrasedex.models.text.links import OPENS_SENTENCE
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words
from phrasedex.search.ranking import stages
from phrasedex.search.ranking.parts import Part
from phrasedex.search.ranking.scoresheet import Step


class Openings(Field):
    name, label = "op", "opening word"

    def find(self, words):
        positions = (words.links & OPENS_SENTENCE).nonzero()[0]
        return Occurrences(words.keys[positions], positions, positions)


def origins(index, query):
    return [
        (hit.id, {(share.origin, share.field) for share in hit.explanation}) for hit in index.search(query)
    ]


def test_a_new_field_is_stored_and_ranked_and_an_older_index_keeps_its_own(tmp_path, monkeypatch):
    documents = [Document("a", "Pumps often fail."), Document("b", "Often pumps fail.")]
    Index.build(tmp_path / "old", documents, jobs=1)
    monkeypatch.setitem(FIELDS, "op", Openings())
    new, old = Index.build(tmp_path / "new", documents, jobs=1), Index.open(tmp_path / "old")
    assert origins(new, "pumps") == [("a", {("query", "wd"), ("query", "op")}), ("b", {("query", "wd")})]
    old.add([Document("c", "Pumps last.")])
    assert [found for _, found in origins(old, "pumps")] == [{("query", "wd")}] * 3
    monkeypatch.undo()
    with pytest.raises(PhrasedexError, match="fields of a newer Phrasedex"):
        Index.open(tmp_path / "new")


class FavourLast:
    refines = True

    def is_on(self, ranking):
        return True

    def score(self, sheet, query):
        last = sheet.best(10)[-1:]
        return Step([Part.without_terms("underdog", "came last", last, np.array([100.0]))], kept=0.5)


def test_a_new_stage_is_explained_with_no_other_change(tmp_path, monkeypatch):
    index = Index.build(tmp_path, [Document("a", "pump pump"), Document("b", "pump valve")])
    monkeypatch.setattr(stages, "STAGES", [*stages.STAGES, FavourLast()])
    first, _ = index.search("pump")
    assert (first.id, first.explanation[0]) == ("b", ("", "came last", 100, "underdog"))
    assert sum(share.score for share in first.explanation) == pytest.approx(first.score)


class Frisian(Language):
    code, name, snowball = "fy", "Frisian", "dutch"
    function_words = frozenset({"de", "fan"})


def test_a_new_language_brings_its_own_function_words_and_stems():
    text = "de boeken fan the lân"
    assert find_words(tokenize([text], language=Frisian())).stems() == ["boek", "the", "lan"]
    assert find_words(tokenize([text])).stems() == ["de", "boeken", "fan", "lan"]
