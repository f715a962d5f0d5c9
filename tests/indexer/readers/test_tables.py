"""People's tables and records in a folder, and collection files that are named."""

import json
import random
import warnings

import pytest
from corpora import write

from phrasedex import Document, PhrasedexWarning
from phrasedex.base.errors import FileError
from phrasedex.indexer.readers import ReadOptions, SourceFile, delimited, jsonstream, smart
from phrasedex.indexer.readers.reading import read_here


@pytest.fixture
def read(tmp_path):
    def documents(name, content, is_named=False, **options):
        file = SourceFile(write(tmp_path / name, content), name, 0, ReadOptions(**options), is_named)
        return list(read_here(file))

    return documents


def texts(found):
    return {each.id: " ".join(each.text.split()) for each in found if isinstance(each, Document)}


def reasons(found):
    return [(each.line, each.reason) for each in found if isinstance(each, FileError)]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        (
            "a.csv",
            "Company,Phone,Description\nWalrus Ltd,555-0101,plumber\n",
            {"a.csv#1": "Walrus Ltd 555-0101 plumber"},
        ),
        ("a.csv", "id,text,Text,\nINV-7,a,b,c,d\n", {"INV-7": "INV-7 a b c d"}),
        ("a.csv", "id,name\n1,a\n,b\n1,c\n2,d\n", {"1": "a", "a.csv#2": "b", "a.csv#3": "c", "2": "d"}),
        (
            "a.csv",
            "walrus,Arctic,tusks\notter,rivers,fur\n",
            {"a.csv#0": "walrus Arctic tusks", "a.csv#1": "otter rivers fur"},
        ),
        (
            "a.csv",
            "walrus,body,tusks\notter,tail,fur\n",
            {"a.csv#0": "walrus body tusks", "a.csv#1": "otter tail fur"},
        ),
        ("a.csv", "Zoo stock\n\nName,Count\nwalrus,2\n", {"a.csv#0": "Zoo stock", "a.csv#1": "walrus 2"}),
        (
            "a.tsv",
            "walrus\tthe far north\notter\trivers\n",
            {"a.tsv#0": "walrus the far north", "a.tsv#1": "otter rivers"},
        ),
        ("a.tsv", "id\ttext\towner\n1\tpump\tAnn\n", {"1": "pump Ann"}),
        ("a.tsv", "2023\tpump\n2023\tfan\n", {"2023": "2023 pump", "a.tsv#2": "2023 fan"}),
        (
            "a.jsonl",
            '{"id": 1, "text": "pump", "by": {"name": "Ann"}}\n["fan"]\n',
            {"1": "pump Ann", "a.jsonl#2": "fan"},
        ),
        (
            "a.json",
            '{"owner": "Ann", "items": [{"body": "pump", "tag": "heat"}]}',
            {"a.json#0": "Ann", "a.json#1": "pump heat"},
        ),
        ("a.json", '{"owner": "Ann", "items": [{"body": "pump"}, "fan"]}', {"a.json": "Ann pump fan"}),
    ],
)
def test_nothing_in_a_persons_table_is_lost(read, name, content, expected):
    found = read(name, content)
    assert texts(found) == expected
    assert [each.name for each in found] == [name] + [""] * (len(expected) - 1)


def test_rows_are_numbered_as_in_a_spreadsheet_and_cells_know_their_lines(read):
    first, second = read("a.csv", 'sep=;\nname;notes;place\n\nAnn;"two\nlines";Oslo\nBo;one;Rome\n')
    assert (first.row, second.row) == (3, 4)
    assert [(first.text[start:].split()[0], line) for start, line in first.lines] == [
        ("Ann", 4),
        ("two", 4),
        ("Oslo", 5),
    ]
    assert {line for _, line in second.lines} == {6}


def test_all_of_a_json_record_stands_on_its_line(read):
    (found,) = read("a.jsonl", '\n{"name": "a\\nb", "place": "c"}\n')
    assert (found.row, found.lines) == (1, ((0, 2), (2, 2), (5, 2)))


def test_rows_after_an_unclosed_quotation_mark_are_kept(read):
    found = read("a.csv", 'id,name\n1,a\n2,"b\n3,c\n')
    assert texts(found) == {"1": "a", "2": '"b', "3": "c"}
    assert reasons(found) == [(3, "a quotation mark opened here is never closed")]


def test_text_fields_that_are_given_hold_in_a_folder_too(read):
    assert texts(read("a.csv", "name,notes\nAnn,pump\n", text_fields=("Notes",))) == {"a.csv#1": "pump"}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.jsonl", '{"_id": "d1", "title": "", "text": "pump", "metadata": {}}\n'),
        ("a.tsv", "id\ttitle\ttext\nd1\t\tpump\n"),
        ("a.tsv", "d1\tpump\n"),
    ],
)
def test_a_collections_shard_in_a_folder_is_no_table(read, name, content):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        (found,) = read(name, content)
    assert (found.id, found.text, found.row, found.name) == ("d1", "pump", 0, "")


@pytest.mark.parametrize(
    ("name", "content", "left_out"),
    [
        ("a.csv", "id,text,Owner,empty\n1,pump,Ann,\n2,fan,Bo,\n", "'owner';"),
        ("a.csv", "Stock\nid,text\n1,pump\n2,fan\n", "line 1"),
        ("a.jsonl", '{"id": 1, "text": "pump"}\n{"id": 2, "text": "fan", "url": "x"}\n', "'url'"),
        ("a.json", '{"by": "Ann", "all": [{"id": 1, "text": "pump"}, {"id": 2, "text": "fan"}]}', "'by'"),
    ],
)
def test_a_named_collection_says_once_what_it_leaves_out(read, name, content, left_out):
    with pytest.warns(PhrasedexWarning, match=f"left out {left_out}") as remarks:
        assert texts(read(name, content, is_named=True)) == {"1": "pump", "2": "fan"}
    assert len(remarks) == 1


def test_a_named_file_keeps_a_first_row_that_may_be_data(read):
    found = read("a.csv", "walrus,Arctic\notter,rivers\n", is_named=True)
    assert texts(found) == {"a.csv#0": "walrus Arctic", "a.csv#1": "otter rivers"}


@pytest.mark.parametrize("name", ["a.jsonl", "a.json"])
def test_json_objects_in_a_row_however_they_are_laid_out(read, name):
    rng = random.Random(3)
    for _ in range(60):
        records = [
            {"id": f"d{n}", "text": ["x" + "".join(rng.choices('{}[]"\\,:', k=4)), {"more": "y"}]}
            for n in range(4)
        ]
        content = "".join(
            json.dumps(record, indent=rng.choice([None, 0, 2])) + rng.choice(["\n", "\n\n", "", ",\n"])
            for record in records
        )
        assert texts(read(name, content, is_named=True)) == {
            each["id"]: f"{each['text'][0]} y" for each in records
        }


@pytest.mark.parametrize("cut", ['{"id": 2, "text": "fa', '{"id": 2,', '{\n "id": 2,\n "text"'])
def test_a_record_that_was_cut_short_costs_no_other(read, cut):
    found = read("a.jsonl", f'{{"id": 1, "text": "a"}}\n{cut}\n{{"id": 3, "text": "c"}}\n')
    assert texts(found) == {"1": "a", "3": "c"}
    assert len(reasons(found)) == 1


@pytest.mark.parametrize(
    ("module", "name", "content", "kept"),
    [
        (smart, "a", ".I 1\n.W\na\n.I 2\n.W\n" + "long\n" * 99 + ".I 3\n.W\nc\n", ["1", "3"]),
        (delimited, "a.csv", 'id,text\n1,a\n\n2,"' + "long\n" * 99 + '"\n', ["1"]),
        (delimited, "a.tsv", 'id\ttext\n1\ta\n\n2\t"' + "long\n" * 99 + '"\n', ["1"]),
        (jsonstream, "a.jsonl", '{"id": 1, "text": "a"}\n\n\n{"text": [\n' + '"long",\n' * 99 + "0]}", ["1"]),
    ],
    ids=["smart", "csv", "tsv", "jsonl"],
)
def test_a_record_over_the_limit_is_named_as_such(read, monkeypatch, module, name, content, kept):
    monkeypatch.setattr(module, "MAX_PIECE_BYTES", 200)
    found = read(name, content)
    ((line, reason),) = reasons(found)
    assert (line, list(texts(found))) == (4, kept)
    assert "larger than the limit of 128 MB" in reason
