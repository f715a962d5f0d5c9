import dataclasses
import re
from pathlib import Path

from phrasedex import Ranking
from phrasedex.cli import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "sample_corpus" / "README.md", *(ROOT / "docs").glob("*.md")]


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_every_command_has_help_and_docs(cli):
    for command in COMMANDS:
        assert "Usage:" in cli(command, "--help").stdout
        assert f"| `{command}" in page("commands.md")


def test_every_ranking_setting_is_documented():
    assert [
        each.name for each in dataclasses.fields(Ranking) if f"`{each.name}`" not in page("ranking.md")
    ] == []


def test_links_lead_somewhere():
    for source in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", source.read_text("utf-8")):
            path = source.parent / target if target else source
            assert path.exists(), (source, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
                assert anchor in [each.lower().replace(" ", "-") for each in headings], (source, anchor)


def test_the_library_example_runs(cli, capsys):
    exec(re.search(r"```python\n(.*?)```", page("library.md"), re.DOTALL)[1])
    lines = capsys.readouterr().out.splitlines()
    assert lines[-2:] == ["[[stem cell] research]", "{'map': 1.0, 'nDCG@10': 1.0}"]
