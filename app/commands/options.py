"""Options that several commands share."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from phrasedex.models.catalog import EXTRACTORS, PARSERS
from phrasedex.models.errors import PhrasedexError
from phrasedex.models.files.encoding import check_encoding
from phrasedex.models.terms import VARIANTS
from phrasedex.search.ranking import MODELS, Ranking

# Whether a path exists is left to its reader, which names the cause and exits with 1.
PATH = click.Path(path_type=Path, readable=False)
POSITIVE = click.IntRange(min=1)
Command = Callable[..., None]

index_option = click.option(
    "-i",
    "--index",
    "folder",
    type=PATH,
    default=".phrasedex",
    envvar="PHRASEDEX_INDEX",
    metavar="DIR",
    help="The index. Default: $PHRASEDEX_INDEX, or .phrasedex.",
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
encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    callback=lambda ctx, param, value: value and check_encoding(value),
    help="The input's encoding, where it cannot be detected.",
)

_RANKING_HELP = {
    "variant": "Which fields to search.",
    "model": "The scoring model.",
    "pair_weight": "The weight of a head-modifier pair; a word has 1.",
    "phrase_weight": "The weight of a whole phrase.",
    "k1": "BM25's saturation of term frequency.",
    "b": "BM25's normalisation by length.",
}
_RANKING_CHOICES = {"variant": tuple(VARIANTS), "model": MODELS}


def ranking_options(command: Command) -> Command:
    """An option for each setting of Ranking. The command gets them as `ranking`."""

    @functools.wraps(command)
    def with_ranking(**arguments: Any) -> None:
        settings = {name: value for name in _RANKING_HELP if (value := arguments.pop(name)) is not None}
        try:
            ranking = Ranking(**settings)
        except PhrasedexError as error:
            raise click.UsageError(str(error)) from error
        command(ranking=ranking, **arguments)

    wrapped: Command = with_ranking
    for field in reversed(dataclasses.fields(Ranking)):
        choices = _RANKING_CHOICES.get(field.name)
        wrapped = click.option(
            f"--{field.name.replace('_', '-')}",
            type=click.Choice(choices, case_sensitive=False) if choices else type(field.default),
            metavar=f"[{'|'.join(choices)}]" if choices else "N",
            help=f"{_RANKING_HELP[field.name]} Default: {field.default}.",
        )(wrapped)
    return wrapped
