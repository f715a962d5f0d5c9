import shutil
from pathlib import Path

import pytest
from corpora import write

from phrasedex import sample_corpus


@pytest.fixture
def go(cli, tmp_path, monkeypatch):
    def go(name):
        (tmp_path / name).mkdir(parents=True, exist_ok=True)
        monkeypatch.chdir(tmp_path / name)

    return go


@pytest.fixture
def build(cli, go):
    def build(name, *options):
        go(name)
        return cli("index", write(f"{Path(name).name}.txt", "heat pump"), *options)

    return build


def test_the_order_in_which_an_index_is_looked_for(cli, go, build, tmp_path, monkeypatch):
    build("named", "-i", ".phrasedex")
    assert "now the default index" in build("first").stderr
    assert not build("second").stderr
    assert not cli("search", "pump").stderr
    go("second/deep/er")
    assert cli.ids("pump") == ["second.txt"]
    assert str(tmp_path / "second") in cli("search", "pump").stderr
    go("elsewhere")
    assert cli.ids("pump") == ["first.txt"]
    assert f"default index {tmp_path / 'first'}" in cli("info").stderr
    monkeypatch.setenv("PHRASEDEX_INDEX", str(tmp_path / "second/.phrasedex"))
    assert cli.ids("pump") == ["second.txt"]
    assert cli.ids("pump", "-i", "../named/.phrasedex") == ["named.txt"]


@pytest.mark.parametrize(
    "command", ["index", "remove a.txt", "compact", "upgrade", "sources --forget ../a/a.txt", "serve --watch"]
)
def test_nothing_writes_to_the_default_index(cli, go, build, command):
    build("a")
    go("elsewhere")
    assert ".phrasedex" in cli.error(*command.split())
    assert cli.json("info")[0]["generation"] == 1


def test_index_in_a_subfolder_refreshes_the_one_above_but_keeps_new_sources_apart(cli, go, build):
    build("top")
    write("top.txt", "zebra")
    go("top/sub")
    assert cli.json("index")[0]["replaced"] == 1
    assert not Path(".phrasedex").exists()
    assert "making a new index here" in build("top/sub").stderr
    assert cli.ids("pump zebra") == ["sub.txt"]


def test_a_default_index_that_has_gone_is_named_and_then_succeeded(cli, go, build, tmp_path):
    build("a")
    go("elsewhere")
    shutil.rmtree(tmp_path / "a")
    assert f"{tmp_path / 'a/.phrasedex'} is gone" in cli.error("search", "pump")
    assert not cli("concepts", write("own.txt", "A heat pump.")).stderr
    collection = ["--topics", sample_corpus.TOPICS, "--qrels", sample_corpus.QRELS, "--system", "plain"]
    assert "default" not in cli("experiment", "--corpus", sample_corpus.DOCUMENTS, *collection).stderr
    build("b")
    go("elsewhere")
    assert cli.ids("pump") == ["b.txt"]


@pytest.mark.parametrize("path", ["~/b/.phrasedex", "~/b"])
def test_the_settings_file_names_another(cli, go, build, tmp_path, monkeypatch, path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "settings"))
    build("a")
    build("b")
    write(tmp_path / "settings/phrasedex/config.toml", f'index = "{path}"', "utf-8-sig")
    go("elsewhere")
    assert cli.ids("pump") == ["b.txt"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [("index = ", "not valid TOML"), ("index = 3", "must be a path"), ('index = "none"', "no index there")],
)
def test_bad_settings_get_one_line_and_stop_no_build(cli, build, configuration, content, cause):
    settings = write(configuration / "config.toml", content)
    line = cli.error("search", "pump")
    assert str(settings) in line
    assert cause in line
    build("a")
    assert cli.ids("pump") == ["a.txt"]
    assert settings.read_text() == content


def test_a_configuration_folder_that_cannot_be_made_stops_no_build(build, configuration):
    write(configuration, "a file")
    assert "cannot record the default index" in build("a").stderr
