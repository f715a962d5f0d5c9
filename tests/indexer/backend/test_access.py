import os
import stat
from pathlib import Path

import pytest
from corpora import write

from phrasedex import Document, Index

INDEX = Path(".phrasedex")


@pytest.fixture(autouse=True)
def generous_umask():
    before = os.umask(0o002)
    yield
    os.umask(before)


def modes(folder):
    return {stat.S_IMODE(path.stat().st_mode) for path in Path(folder).iterdir()}


def test_a_new_index_and_its_export_are_their_owners_alone(cli):
    write("docs/a.txt", "A secret walrus.")
    cli("index", "docs")
    write("docs/b.txt", "A secret otter.")
    for arguments in (["index"], ["compact"], ["index", "--rebuild"], ["export", "stock"]):
        cli(*arguments)
        assert modes(INDEX) == {0o600}
    assert modes("stock") == {0o600}
    assert {stat.S_IMODE(Path(each).stat().st_mode) for each in (INDEX, "stock")} == {0o700}


def test_no_text_is_open_to_others_while_a_shared_folder_is_written(cli, small_chunks):
    INDEX.mkdir()
    seen = set()

    def documents():
        for number in range(8):
            seen.update(modes(INDEX))
            yield Document(str(number), "A secret walrus. " * 200)

    Index.build(INDEX, documents(), jobs=1)
    assert seen | modes(INDEX) == {0o600, 0o700}


def test_an_index_that_was_shared_stays_shared(cli):
    write("docs/a.txt", "A public walrus.")
    cli("index", "docs")
    for path in INDEX.iterdir():
        path.chmod(0o640)
    write("docs/b.txt", "A public otter.")
    for arguments in (["index"], ["compact"], ["index", "--rebuild"], ["export", "stock"]):
        cli(*arguments)
        assert modes(INDEX) == {0o640}
    assert (modes("stock"), stat.S_IMODE(Path("stock").stat().st_mode)) == ({0o640}, 0o750)
