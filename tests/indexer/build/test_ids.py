"""Ids are compared by their keys, a range of keys at a time."""

import random

import numpy as np
import pytest
from corpora import write_jsonl

from phrasedex import Document, Index, PhrasedexWarning
from phrasedex.indexer.build import clashes
from phrasedex.indexer.store import ids
from phrasedex.models.text.keys import keys_of


@pytest.fixture(params=["distinct keys", "shared keys"])
def many_tasks(request, monkeypatch, small_chunks):
    monkeypatch.setattr(clashes, "_IDS_PER_TASK", 40)
    if request.param == "shared keys":
        monkeypatch.setattr(ids, "keys_of", lambda names: keys_of(names) & np.uint64(15 << 60))


def test_the_first_of_each_id_is_kept_and_an_update_replaces_it(tmp_path, many_tasks):
    rng, expected = random.Random(0), {}
    index = Index.build(tmp_path, [], jobs=1)
    for turn in range(3):
        documents = [
            Document(f"d{rng.randrange(200)}", f"Text {turn} {nth} of a pump.") for nth in range(150)
        ]
        with pytest.warns(PhrasedexWarning, match="is used again"):
            index.update(documents)
        expected |= {each.id: each.text for each in reversed(documents)}
        index.remove(gone := rng.choice(list(expected)))
        del expected[gone]
        assert len(index) == len(expected)
        assert {f"d{n}": index.document(f"d{n}").text for n in range(200) if f"d{n}" in index} == expected


def test_a_later_file_cannot_take_an_id(cli, many_tasks):
    write_jsonl("a.jsonl", [Document(f"d{n}", "first") for n in range(100)])
    cli("index", "a.jsonl", "--jobs", 1)
    write_jsonl("b.jsonl", [Document(f"d{n}", "second") for n in range(90, 200)])
    (changes,) = cli.json("index", "b.jsonl", "--jobs", 1)
    assert (changes["added"], changes["replaced"], len(changes["problems"])) == (100, 0, 10)
    assert Index.open(".phrasedex").document("d95").text == "first"


def test_a_small_update_leaves_larger_segments_alone(tmp_path):
    index = Index.build(tmp_path, [], jobs=1)
    for turn in range(4):
        index.add([Document(f"{turn}-{n}", "heat pump " * 300) for n in range(40)])
    large = set(tmp_path.glob("*.pdx"))
    for turn in range(8):
        index.add([Document(f"new{turn}", "A valve.")])
    assert large < set(tmp_path.glob("*.pdx"))
    assert index.info()["segments"] == len(large) + 1
