import json
import os
import site
import tempfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from phrasedex import Index, sample_corpus
from phrasedex.cli import commands


def move_home(patch, home):
    for name in ("HOME", "USERPROFILE"):
        patch.setenv(name, str(home))
    for name, folder in (("CONFIG", ".config"), ("CACHE", ".cache"), ("DATA", ".data"), ("STATE", ".state")):
        patch.setenv(f"XDG_{name}_HOME", str(home / folder))
    patch.delenv("PHRASEDEX_INDEX", raising=False)


def pytest_configure(config):
    """Before collection, since Dask, ir_datasets and PyTerrier look at the home folder when they are imported."""
    patch, home = pytest.MonkeyPatch(), tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    patch.setenv("PYTHONUSERBASE", site.getuserbase())  # subprocesses still find what `pip --user` installed
    move_home(patch, Path(home.name))
    config.add_cleanup(home.cleanup)
    config.add_cleanup(patch.undo)


@pytest.fixture(autouse=True)
def configuration(tmp_path_factory, monkeypatch):
    """Each test has a configuration folder of its own, so that none inherits a default index."""
    folder = tmp_path_factory.mktemp("configuration")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(folder))
    return folder / "phrasedex"


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("PHRASEDEX_DATA")
    if not folder:
        pytest.skip("set PHRASEDEX_DATA to the folder of public data")
    return Path(folder)


@pytest.fixture(scope="session")
def sample_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample") / "index"
    Index.build(folder, sample_corpus.DOCUMENTS).close()
    return folder


@pytest.fixture(scope="session")
def sample(sample_folder):
    return Index.open(sample_folder)


class Cli:
    """Runs a command in this process and checks its exit code."""

    def __call__(self, *arguments, code=0, input=None):
        result = CliRunner().invoke(commands, list(map(str, arguments)), input=input, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    def json(self, *arguments, **options):
        return [json.loads(line) for line in self(*arguments, "--json", **options).stdout.splitlines()]

    def error(self, *arguments):
        (line,) = [
            line for line in self(*arguments, code=1).stderr.splitlines() if not line.startswith("warning")
        ]
        return line

    def ids(self, query, *arguments):
        return [hit["id"] for hit in self.json("search", query, *arguments)]


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Cli()


@pytest.fixture
def small_chunks(monkeypatch):
    """Makes a small corpus take the paths of a large one: many drafts and several segments."""
    from phrasedex.indexer.build import drafts, merging, partitions

    monkeypatch.setattr(drafts, "CHUNK_CHARACTERS", 3000)
    monkeypatch.setattr(partitions, "CHUNK_CHARACTERS", 3000)
    monkeypatch.setattr(merging, "SEGMENT_WORDS", 1200)
