import pytest
from click.testing import CliRunner

from phrasedex.cli import commands


@pytest.mark.parametrize("command", ["search", "run", "experiment"])
def test_ranking_settings_come_last_under_their_own_heading(cli, command):
    everyday, ranking = cli(command, "--help").stdout.split("\nRanking settings:\n")
    assert "\nOptions:\n  -i, --index" in everyday
    assert all(f"  {option}" in everyday for option in ("-i, --index", "-k", "-h, --help"))
    assert all(f"  {option}" in ranking and f"  {option}" not in everyday for option in ("--preset", "--k1"))


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("se", ["plain,search", "plain,serve"]),
        ("index --wa", ["plain,--watch"]),
        ("search -gas --preset be", ["plain,best"]),
        ("search -i so", ["file,so"]),
    ],
)
def test_shell_completion(typed, offered):
    environment = {
        "_PHRASEDEX_COMPLETE": "bash_complete",
        "COMP_WORDS": f"phrasedex {typed}",
        "COMP_CWORD": str(len(typed.split())),
    }
    assert CliRunner().invoke(commands, env=environment, prog_name="phrasedex").output.split() == offered
