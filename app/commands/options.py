"""Options that several commands share."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from phrasedex.base.encoding import check_encoding
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.catalog import EXTRACTORS, PARSERS
from phrasedex.search.ranking.settings import PRESETS, Ranking, ranking_of

from ..locating import HERE, locate
from .headings import HeadedOption

# Whether a path exists is left to its reader, which names the cause and exits with 1.
PATH = click.Path(path_type=Path, readable=False)
POSITIVE = click.IntRange(min=1)
Command = Callable[..., None]

# With these arguments a command reads no stored index, so none is looked for.
_IN_PLACE_OF_AN_INDEX = {"concepts": "path", "experiment": "corpus"}

_INDEX_VARIABLE = "PHRASEDEX_INDEX"
_WHICH_INDEX = f"Default: ${_INDEX_VARIABLE}, or .phrasedex here or above; to read, else your default index."

# The command gets None if no index is named.
named_index_option = click.option(
    "-i",
    "--index",
    "folder",
    type=PATH,
    envvar=_INDEX_VARIABLE,
    metavar="DIR",
    help=f"The index. {_WHICH_INDEX}",
)


def _located_index(command: Command, may_use_default: bool) -> Command:
    @functools.wraps(command)
    def with_index(folder: Path | None, **arguments: Any) -> None:
        name = click.get_current_context().command.name or ""
        if folder is None:
            folder = HERE if arguments.get(_IN_PLACE_OF_AN_INDEX.get(name, "")) else locate(may_use_default)
        command(folder=folder, **arguments)

    return named_index_option(with_index)


def index_option(command: Command) -> Command:
    """For a command that only reads the index."""
    return _located_index(command, may_use_default=True)


def changed_index_option(command: Command) -> Command:
    """For a command that changes the index, which is never the default one unless that is nearby."""
    return _located_index(command, may_use_default=False)


def indexes_option(command: Command) -> Command:
    """For a command that searches one index or several. It gets none if none is named."""

    @functools.wraps(command)
    def with_indexes(folders: tuple[Path, ...], **arguments: Any) -> None:
        # Click would cut the variable's value at a colon, which a path may hold.
        named = os.environ.get(_INDEX_VARIABLE)
        command(folders=folders or ((Path(named),) if named else ()), **arguments)

    help = f"An index; repeat it to search several as one. {_WHICH_INDEX}"
    return click.option("-i", "--index", "folders", type=PATH, multiple=True, metavar="DIR", help=help)(
        with_indexes
    )


json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
extractor_option = click.option(
    "--extractor", type=click.Choice(list(EXTRACTORS)), help="What finds noun phrases."
)
parser_option = click.option("--parser", type=click.Choice(list(PARSERS)), help="What finds their structure.")
models_option = click.option(
    "--model",
    "models",
    multiple=True,
    type=PATH,
    metavar="FILE",
    help="A model from `train`, in place of the shipped one. Repeatable.",
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Work on a Dask cluster, such as tcp://127.0.0.1:8786."
)
encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    callback=lambda ctx, param, value: value and check_encoding(value),
    help="The input's encoding, where it cannot be detected.",
)


def ranking_options(command: Command) -> Command:
    """--preset, and an option for each setting of Ranking. The command gets those given as `settings`."""
    settings = dataclasses.fields(Ranking)

    @functools.wraps(command)
    def with_ranking(**arguments: Any) -> None:
        names = ["preset", *(setting.name for setting in settings)]
        given = {name: value for name in names if (value := arguments.pop(name)) is not None}
        command(settings=given, **arguments)

    wrapped: Command = with_ranking
    ranking_option = functools.partial(click.option, cls=HeadedOption, heading="Ranking settings")
    for setting in reversed(settings):
        choices = setting.metadata.get("choices")
        wrapped = ranking_option(
            f"--{setting.name.replace('_', '-')}",
            type=click.Choice(choices, case_sensitive=False) if choices else setting.metadata["kind"],
            metavar=f"[{'|'.join(choices)}]" if choices else "N",
            help=setting.metadata["help"]
            + ("" if setting.default is None else f" Default: {setting.default}."),
        )(wrapped)
    preset = click.Choice(list(PRESETS), case_sensitive=False)
    return ranking_option("--preset", type=preset, help="Settings for the options below.")(wrapped)


def ranking_from(settings: dict[str, Any]) -> Ranking:
    try:
        return ranking_of(settings)
    except PhrasedexError as error:
        raise click.UsageError(str(error)) from error
