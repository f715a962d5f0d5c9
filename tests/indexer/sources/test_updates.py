import os
import random
import shutil
from pathlib import Path

import pytest
from corpora import random_documents, random_queries, ranked, sentence, write, write_jsonl

from phrasedex import Document, Index, PhrasedexError, PhrasedexWarning, Ranking
from phrasedex.indexer.ledger import Ledger
from phrasedex.indexer.store.commit import read_commit

WORD_RANKINGS = [
    Ranking(variant="WD"),
    Ranking(variant="WD", model="cosine"),
    Ranking.preset("best", variant="WD"),
]


def counts(cli, *arguments):
    (changes,) = cli.json("index", *arguments)
    return [changes[name] for name in ("added", "replaced", "removed", "unchanged")]


def assert_ranks_as(index, fresh):
    assert len(index) == len(fresh)
    for text in random_queries(4):
        for ranking in WORD_RANKINGS:
            assert ranked(index, text, ranking) == ranked(fresh, text, ranking)


def test_a_second_run_changes_only_what_changed(cli):
    for document in random_documents(12):
        write(f"docs/{document.id}.txt", document.text)
    assert counts(cli, "docs") == [12, 0, 0, 0]
    generation = cli.json("info")[0]["generation"]
    assert counts(cli) == [0, 0, 0, 12]
    assert cli.json("info")[0]["generation"] == generation
    write("docs/d1.txt", "A zebra crossing.")
    write("docs/sub/new.txt", "A river bank.")
    Path("docs/d2.txt").unlink()
    os.utime("docs/d3.txt")
    assert counts(cli) == [1, 1, 1, 10]
    assert_ranks_as(Index.open(".phrasedex"), Index.build("fresh", "docs"))


def test_only_the_changed_records_of_a_file_are_replaced(cli):
    documents = random_documents(10)
    cli("index", write_jsonl("corpus.jsonl", documents))
    write_jsonl("corpus.jsonl", [Document("d1", "new"), *documents[2:], Document("extra", "pump")])
    assert counts(cli) == [1, 1, 1, 8]


def test_any_series_of_changes_ranks_as_a_fresh_build(tmp_path, small_chunks):
    rng = random.Random(0)
    current = {document.id: document for document in random_documents(60)}
    index = Index.build(tmp_path / "changed", current.values(), jobs=1)
    for step in range(24):
        changed = [Document(f"d{rng.randrange(90)}", sentence(rng))]
        index.update(changed)
        current |= {document.id: document for document in changed}
        if step % 2:
            gone = rng.sample(sorted(current), 3)
            index.remove(gone)
            current = {name: each for name, each in current.items() if name not in gone}
        if step % 6 == 5:
            assert_ranks_as(index, Index.build(tmp_path / "fresh", current.values(), jobs=1))
    assert index.info()["segments"] <= 7
    assert [index.document(name) for name in current] == list(current.values())


def test_compact_merges_and_purges_without_changing_a_ranking(cli):
    index = Index.build(".phrasedex", random_documents(30))
    index.add([Document("extra", "heat pump", "Title", "/some/file.pdf", (0, 5))])
    index.remove("d3")
    before = [ranked(index, text) for text in random_queries(10)]
    facts = cli.json("compact")[0]
    assert (facts["segments"], facts["deleted"], facts["documents"]) == (1, 0, 30)
    assert [ranked(Index.open(".phrasedex"), text) for text in random_queries(10)] == before
    assert Index.open(".phrasedex").document("extra") == index.document("extra")


def test_add_and_remove_refuse_wrong_ids_and_change_nothing(cli):
    index = Index.build(".phrasedex", random_documents(3))
    with pytest.raises(PhrasedexError, match="has a document with id 'd1'"):
        index.add([Document("new", "x"), Document("d1", "x")])
    assert "no document with id 'nope'" in cli.error("remove", "d0", "nope")
    assert len(Index.open(".phrasedex")) == 3
    cli("remove", "d0", "d1", "d2")
    assert cli.ids("serial") == []


def test_info_says_when_the_corpus_has_outgrown_the_parser(cli):
    cli("index", write_jsonl("a.jsonl", random_documents(40)[:5]))
    assert "outgrown" not in cli("info").stdout
    cli("index", write_jsonl("b.jsonl", random_documents(40)[5:]))
    assert "outgrown" in cli("info").stdout
    assert counts(cli, "--rebuild") == [40, 0, 0, 0]
    assert "outgrown" not in cli("info").stdout


@pytest.mark.parametrize("leaves_mount_point", [False, True])
def test_a_source_that_is_missing_as_a_whole_removes_nothing(cli, leaves_mount_point):
    cli("index", write("disk/a.txt", "heat pump").parent, write("home/b.txt", "water pump").parent)
    shutil.rmtree("disk")
    if leaves_mount_point:
        Path("disk").mkdir()
    assert "its documents stay" in cli("index").stderr
    assert "disk" in cli.error("index", "--rebuild")
    assert sorted(cli.ids("pump")) == ["a.txt", "b.txt"]


def test_one_document_an_id_and_the_clash_is_reported(cli):
    write_jsonl("a.jsonl", [Document("x", "first"), Document("x", "second")])
    write_jsonl("b.jsonl", [Document("x", "third")])
    for reported in (2, 0):
        result = cli("index", "a.jsonl", "b.jsonl", "--json")
        assert result.stderr.count("id 'x' is used again") == reported
        assert result.stdout.count("id 'x' is used again") == 2
        assert Index.open(".phrasedex").document("x").text == "first"
    write_jsonl("a.jsonl", [Document("y", "other")])
    cli("index")
    assert Index.open(".phrasedex").document("x").text == "third"
    with pytest.warns(PhrasedexWarning, match="used again"):
        assert len(Index.build("other", [Document("x", "one"), Document("x", "two")])) == 1


def test_files_with_one_name_in_two_folders_are_both_kept(cli):
    cli("index", write("one/notes.txt", "heat pump").parent, write("two/notes.txt", "water pump").parent)
    assert sorted(cli.ids("pump")) == [str(Path("two/notes.txt").absolute()), "notes.txt"]


def test_globs_hidden_files_link_loops_and_the_index_itself(cli):
    for name in ("a.txt", "b.md", "build/c.txt", "deep/d.txt", ".hidden.txt", ".git/e.txt"):
        write(f"docs/{name}", "pump")
    Path("docs/deep/loop").symlink_to("..")
    Path("docs/0-alias.txt").symlink_to("a.txt")
    os.mkfifo("docs/pipe.txt")
    for _ in range(2):
        assert cli.json("index", "docs", "-i", "docs/index", "--exclude", "build")[0]["problems"] == []
    assert sorted(cli.ids("pump", "-i", "docs/index")) == ["a.txt", "b.md", "deep/d.txt"]
    cli("index", "-i", "docs/index", "--include", "*.txt")
    cli("index", "-i", "docs/index")
    assert sorted(cli.ids("pump", "-i", "docs/index")) == ["a.txt", "deep/d.txt"]


def test_nothing_to_index_is_said_plainly(cli):
    Path("docs").mkdir()
    assert "nothing to index in docs" in cli.error("index", "docs")
    write("docs/empty.txt", "")
    assert "nothing to index in docs" in cli.error("index", "docs")


def test_a_file_name_that_is_not_utf8(cli):
    write(os.fsdecode(b"docs/caf\xe9.txt"), "heat pump")
    cli("index", "docs")
    assert counts(cli) == [0, 0, 0, 1]
    assert "caf\\udce9.txt" in cli("search", "pump").stdout


def test_rows_of_two_tables_with_the_same_ids_are_all_kept(cli):
    write("docs/a.csv", "id,name\n1,walrus\n2,otter\n")
    write("docs/b.csv", "id,name\n1,zebra\n3,lynx\n")
    assert counts(cli, "docs") == [4, 0, 0, 0]
    found = [cli.json("search", name)[0] for name in ("walrus", "zebra", "lynx")]
    assert [(hit["id"], Path(hit["path"]).name, hit["row"]) for hit in found] == [
        ("1", "a.csv", 2),
        ("b.csv#1", "b.csv", 2),
        ("3", "b.csv", 3),
    ]
    write("docs/b.csv", "id,name\n1,zebra\n3,puma\n")
    assert counts(cli) == [0, 1, 0, 3]


def test_a_readers_remark_comes_back_from_a_worker(cli, small_chunks):
    rows = "".join(f"{n},{sentence(random.Random(n))},note\n" for n in range(300))
    assert cli("index", write("a.csv", f"id,text,extra\n{rows}"), "--jobs", 2).stderr.count("extra") == 1


def test_a_source_keeps_its_language_until_auto_clears_it(cli):
    def stored():
        folder = Path(".phrasedex")
        return [options.language for options in Ledger.load(folder, read_commit(folder)).sources.values()]

    cli("index", write("docs/a.txt", "heat pump").parent, "--language", "EN")
    cli("index", "docs")
    assert stored() == ["en"]
    cli("index", "--language", "auto")
    assert stored() == [None]
    assert "'en'" in cli("index", "--language", "klingon", code=2).stderr
