"""`train`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from phrasedex.indexer.corpus import read_texts
from phrasedex.models.catalog import Recipe, model_class
from phrasedex.models.errors import PhrasedexError
from phrasedex.models.files.text import write_whole
from phrasedex.models.markov import training as markov
from phrasedex.models.markov.model import MarkovExtractor
from phrasedex.models.modelfile import shipped
from phrasedex.models.parsing.counts import merge
from phrasedex.models.tokens import Tokens, tokenize
from phrasedex.models.treebanks import Sentence, read_sentences

from ..terminal import note
from .options import PATH, POSITIVE, encoding_option, extractor_option

data_argument = click.argument("data", nargs=-1, required=True, type=PATH)
output_option = click.option(
    "-o", "--output", type=PATH, required=True, metavar="FILE", help="The model to write."
)
# About the 4 MB of noun phrases that Zhai trains on at a time.
_CHUNK_CHARACTERS = 10_000_000


def _batches(data: Sequence[Path], encoding: str | None) -> Iterator[Tokens]:
    return map(tokenize, read_texts(data, encoding, _CHUNK_CHARACTERS))


def _sentences(data: Sequence[Path], encoding: str | None) -> list[Sentence]:
    return [sentence for path in data for sentence in read_sentences(path, encoding)]


def _save(output: Path, model: bytes) -> None:
    write_whole(output, model)
    note(f"{output}: {len(model) / 1e6:.2f} MB")


@click.group("train")
def train_command() -> None:
    """Train a model on your own data."""


@train_command.command("markov")
@data_argument
@output_option
@click.option(
    "--tagged", multiple=True, type=PATH, metavar="FILE", help="Take noun suffixes from this tagged text."
)
@encoding_option
def train_markov(
    data: tuple[Path, ...], output: Path, tagged: tuple[Path, ...], encoding: str | None
) -> None:
    """Feng and Croft's extractor, from plain documents."""
    if tagged:
        sentences = _sentences(tagged, encoding)
        suffixes = markov.noun_suffixes_of(
            pair for each in sentences for pair in zip(each.words, each.tags, strict=True)
        )
    else:
        suffixes = MarkovExtractor.load(shipped("markov")).noun_suffixes
    seen = markov.observe(markov.count_candidates(_batches(data, encoding)), suffixes)
    _save(output, markov.estimate(seen, suffixes).to_bytes())


def _add_em_command(kind: str, description: str) -> None:
    @train_command.command(kind, help=description)
    @data_argument
    @output_option
    @extractor_option
    @click.option("--entries", type=POSITIVE, default=150_000, metavar="N", help="How many pairs to keep.")
    @encoding_option
    def train(
        data: tuple[Path, ...], output: Path, extractor: str | None, entries: int, encoding: str | None
    ) -> None:
        parser = model_class(kind)()
        analyzer = Recipe.choose(extractor).load_with(parser)
        table = merge(parser.observe(analyzer.sketch(tokens).phrases) for tokens in _batches(data, encoding))
        if not len(table.keys):
            raise PhrasedexError("found no noun phrases to train on")
        _save(output, parser.from_counts(table, entries).to_bytes())


_add_em_command("zhai", "Zhai's phrase parser, from plain documents.")
_add_em_command("conditional", "The conditional model of Zhai's footnote 7, from plain documents.")
