import shutil
from pathlib import Path

import pytest
from corpora import write


@pytest.fixture
def indexed(cli):
    write("docs/a.txt", "A walrus.")
    write("docs/sub/b.txt", "Another walrus on the ice.")
    write("docs/c.txt", "A third, much smaller walrus.")
    write("docs/left-out.log", "A walrus that nobody wants.")
    cli("index", "docs", "--exclude", "*.log")


def paths(cli):
    return sorted(
        (hit["id"], str(Path(hit["path"]).relative_to(Path.cwd()))) for hit in cli.json("search", "walrus")
    )


def copy_and_delete(old, new):
    shutil.copytree(old, new, copy_function=shutil.copyfile)
    shutil.rmtree(old)


@pytest.mark.parametrize("move", [shutil.move, copy_and_delete])
def test_a_moved_source_is_found_once_and_keeps_its_ids_and_options(cli, indexed, move):
    move("docs", "moved")
    write("moved/a.txt", "A walrus, edited since.")
    assert "has moved" in cli("index", "moved").stderr
    for arguments in (["index"], ["index", "--rebuild"]):
        assert paths(cli) == [(name, f"moved/{name}") for name in ("a.txt", "c.txt", "sub/b.txt")]
        assert "skipped" not in cli(*arguments).stderr


def test_a_folder_that_moves_out_of_a_source(cli, indexed):
    shutil.move("docs/sub", "elsewhere")
    cli("index", "elsewhere")
    assert [path for _, path in paths(cli)] == ["docs/a.txt", "elsewhere/b.txt", "docs/c.txt"]


def test_a_renamed_file_of_records(cli):
    cli("index", write("old.jsonl", '{"id": "w", "text": "A walrus."}\n'))
    cli("index", Path("old.jsonl").rename("new.jsonl"))
    assert paths(cli) == [("w", "new.jsonl")]
    cli("index", "--rebuild")


def test_a_source_that_is_only_away_keeps_its_documents(cli, indexed):
    shutil.move("docs", "unmounted")
    write("other/a.txt", "Some other walrus with the same name.")
    cli("index", "other")
    assert len(paths(cli)) == 4
    assert "sources --forget" in cli.error("index", "--rebuild")
    cli("sources", "--forget", "docs")
    cli("index", "--rebuild")
