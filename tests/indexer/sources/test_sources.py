import shutil
import zipfile
from pathlib import Path

import pytest
from corpora import write

from phrasedex import Index, PhrasedexWarning

BINARY = bytes(range(256)) * 4


def test_sources_are_listed_with_their_options_and_forgotten_with_their_documents(cli):
    cli("index", write("one/a.txt", "pump").parent, "--exclude", "*.md")
    cli("index", write("two/b.txt", "pump").parent, "--no-ignore")
    shutil.rmtree("two")
    assert cli("sources").stdout.splitlines() == [
        f"{Path('one').absolute()}  (1 file)  --exclude '*.md'",
        f"{Path('two').absolute()}  (1 file, missing now)  --no-ignore",
    ]
    assert "is not a source" in cli.error("sources", "--forget", "one", "--forget", "three")
    assert cli.json("sources", "--forget", "two/") == [{"removed": 1}]
    assert cli.json("index")[0]["problems"] == []
    assert cli.ids("pump") == ["a.txt"]
    cli("sources", "--forget", "one")
    assert cli.json("sources") == cli.ids("pump") == []
    assert Path("one/a.txt").exists()


@pytest.mark.parametrize(
    ("forgotten", "left"), [("docs", {"b.txt", "c.md"}), ("docs/sub", {"a.txt", "b.txt"})]
)
def test_a_file_that_another_source_takes_in_stays(cli, forgotten, left):
    for name in ("a.txt", "sub/b.txt", "sub/c.md"):
        write(f"docs/{name}", "pump")
    cli("index", "docs", "--exclude", "*.md")
    cli("index", "docs/sub")
    cli("sources", "--forget", forgotten)
    assert {Path(each).name for each in cli.ids("pump")} == left


def test_only_new_problems_are_reported_and_all_stay_on_record(cli):
    write("docs/a.txt", "pump")
    for number in range(30):
        write(f"docs/{number}.bin", BINARY)
    Path("docs/link").symlink_to("nowhere")
    first = cli("index", "docs").stderr
    assert (first.count("skipped 30: a binary file"), first.count(".bin"), first.count("leads nowhere")) == (
        1,
        3,
        1,
    )
    second = cli("index")
    assert not second.stderr
    assert "1 document unchanged, 31 skipped as before" in second.stdout
    write("docs/0.bin", BINARY * 2)
    write("docs/new.bin", BINARY)
    (line,) = cli("index").stderr.splitlines()
    assert "new.bin" in line

    assert len(cli.json("index")[0]["problems"]) == len(cli.json("info", "--skipped")) == 32
    assert "and 31 more" in cli.error("index", "--strict")
    with pytest.warns(PhrasedexWarning) as warnings:
        Index.open(".phrasedex").refresh()
    assert len(warnings) == 32
    Path("docs/link").unlink()
    cli("index")
    assert len(cli("info", "--skipped").stdout.splitlines()) == cli.json("info")[0]["skipped"] == 31


def test_members_of_an_archive_are_grouped_by_cause_too(cli):
    with zipfile.ZipFile(write("docs/a.txt", "pump").with_name("b.zip"), "w") as archive:
        for name in "abcdef":
            archive.writestr(f"in/{name}.pdf", b"%PDF-1.4 and no more")
    assert "skipped 6: a damaged PDF" in cli("index", "docs").stderr
