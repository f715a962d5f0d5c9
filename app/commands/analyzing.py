"""`analyze`."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from phrasedex.base.batching import batched
from phrasedex.base.textfile import read_lines, read_text
from phrasedex.indexer.build.drafts import CHUNK_CHARACTERS
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages import checked_code
from phrasedex.models.readable import analyze_in_own_languages
from phrasedex.models.recipe import Recipe
from phrasedex.search.query.as_indexed import analyze_as_indexed

from ..display import show_analysis
from ..terminal import print_json
from .options import PATH, encoding_option, extractor_option, json_option, models_option, parser_option


@click.command("analyze")
@click.argument("words", metavar="[TEXT]", nargs=-1)
@click.option("--lines", type=PATH, metavar="FILE", help="Analyse each line of a file; - is standard input.")
@click.option("--phrase", is_flag=True, help="Take each input as one noun phrase.")
@click.option(
    "--language", metavar="CODE", help="The text's language, such as de. Default: auto, which detects it."
)
@extractor_option
@parser_option
@models_option
@click.option(
    "-i", "--index", "folder", type=PATH, metavar="DIR", help="Use this index's models, not the shipped ones."
)
@encoding_option
@json_option
def analyze_command(
    words: tuple[str, ...],
    lines: Path | None,
    phrase: bool,
    language: str | None,
    extractor: str | None,
    parser: str | None,
    models: tuple[Path, ...],
    folder: Path | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Draw the noun phrases of a text, and list its index terms."""
    if words and lines:
        raise click.UsageError("give TEXT or --lines, not both")
    if not words and not lines and sys.stdin.isatty():
        raise click.UsageError("give TEXT, --lines FILE, or text on standard input")
    if folder and (extractor or parser or models):
        raise click.UsageError("an index has its own models; leave out -i to choose others")
    code, snapshot = checked_code(language), Snapshot.open(folder) if folder else None
    analyzer = snapshot.analyzer if snapshot else Recipe.choose(extractor, parser, models).load()
    if lines:
        texts = (line for _, line in read_lines(lines, encoding))
    else:
        texts = (text for text in [" ".join(words) if words else read_text(Path("-"), encoding)])
    for batch in batched(((text, len(text) + 1) for text in texts), CHUNK_CHARACTERS):
        if snapshot:
            analyses = [analyze_as_indexed(snapshot, text, phrase, code) for text in batch]
        else:
            analyses = analyze_in_own_languages(analyzer, batch, phrase, code)
        for analysis in analyses:
            if as_json:
                print_json(analysis.as_dict())
            else:
                show_analysis(analysis)
