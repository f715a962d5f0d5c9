"""`train`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import click

from phrasedex.base.errors import FileError, PhrasedexError
from phrasedex.base.textfile import read_lines, write_whole
from phrasedex.indexer.sources.corpus import read_texts
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.catalog import load_model_file, model_class
from phrasedex.models.extractors.automaton import training as automaton
from phrasedex.models.extractors.automaton.evolution import Evolution
from phrasedex.models.extractors.boundary import training as boundary
from phrasedex.models.extractors.boundary.learning import RULE_SETS
from phrasedex.models.extractors.boundary.pairing import DEFINITIONS, PAIRINGS
from phrasedex.models.extractors.chunker import training as chunker
from phrasedex.models.extractors.markov import training as markov
from phrasedex.models.modelfile import shipped
from phrasedex.models.parsers.clues import Clues
from phrasedex.models.parsers.counts import CountTable, merge
from phrasedex.models.parsers.supervised import train_parser
from phrasedex.models.parsers.trees import Parser
from phrasedex.models.recipe import Recipe
from phrasedex.models.tagging import training as tagging
from phrasedex.models.tagging.copies import as_we_tokenize
from phrasedex.models.text.tokens import Tokens, tokenize
from phrasedex.models.treebanks import Sentence, read_sentences

from ..terminal import note
from .options import PATH, POSITIVE, Command, encoding_option, extractor_option

Paths = Sequence[Path]
# Text that holds about the 4 MB of noun phrases that Zhai trains on at a time.
_CHUNK_CHARACTERS = 10_000_000
_MARKS = {"chunks": "noun phrases", "heads": "trees"}
entries_option = click.option(
    "--entries", type=POSITIVE, default=150_000, metavar="N", help="How many counts to keep."
)


@click.group("train")
def train_command() -> None:
    """Train a model on your own data. Use it with --model."""


def trainer(kind: str, description: str | None = None) -> Callable[[Callable[..., Any]], Command]:
    """Makes a subcommand of a function that returns a model."""

    def register(train: Any) -> Command:
        def save(output: Path, **arguments: Any) -> None:
            content = train(**arguments).to_bytes()
            write_whole(output, content)
            note(f"{output}: {kind} model, {len(content) / 1e6:.2f} MB")

        save.__click_params__ = list(getattr(train, "__click_params__", []))  # type: ignore[attr-defined]
        output = click.option(
            "-o", "--output", type=PATH, required=True, metavar="FILE", help="The model to write."
        )
        data = click.argument("data", nargs=-1, required=True, type=PATH)
        return train_command.command(kind, help=description or train.__doc__)(
            data(output(encoding_option(save)))
        )

    return register


def _batches(data: Paths, encoding: str | None) -> Iterator[Tokens]:
    return map(tokenize, read_texts(data, encoding, _CHUNK_CHARACTERS))


def _corpora(data: Paths, encoding: str | None, needing: str = "tags") -> list[list[Sentence]]:
    corpora = [read_sentences(path, encoding) for path in data]
    for path, sentences in zip(data, corpora, strict=True):
        if any(getattr(sentence, needing) is None for sentence in sentences):
            raise FileError(path, f"marks no {_MARKS[needing]}, which this model is trained on")
        tagging.check_penn_tags(sentences, str(path))
    return corpora


def _sentences(data: Paths, encoding: str | None, needing: str = "tags") -> list[Sentence]:
    return [sentence for corpus in _corpora(data, encoding, needing) for sentence in corpus]


def _shipped(name: str) -> Any:
    return load_model_file(name, shipped(name))


def _observed(parser: Parser, data: Paths, encoding: str | None, extractor: str | None) -> CountTable:
    recipe = Recipe.choose(extractor)
    analyzer = Analyzer(recipe.part(recipe.extractor), parser, _shipped("tagger"))
    return merge(parser.observe(analyzer.sketch(tokens).phrases) for tokens in _batches(data, encoding))


@trainer("tagger")
@click.option("--text", multiple=True, type=PATH, metavar="SOURCE", help="Learn how words are used here too.")
def train_tagger(data: Paths, encoding: str | None, text: Paths) -> Any:
    """The part-of-speech tagger, from text with Penn tags. The first file sets the conventions."""
    return tagging.train_tagger(_corpora(data, encoding), partial(_batches, text, encoding) if text else None)


@trainer("chunker")
def train_chunker(data: Paths, encoding: str | None) -> Any:
    """The default extractor, from chunked text or trees. The first file sets the conventions."""
    return chunker.train_chunker(_corpora(data, encoding, "chunks"), _shipped("tagger"))


@trainer("markov")
@click.option(
    "--tagged", multiple=True, type=PATH, metavar="FILE", help="Take noun suffixes from this tagged text."
)
def train_markov(data: Paths, encoding: str | None, tagged: Paths) -> Any:
    """Feng and Croft's extractor, from plain documents."""
    suffixes = (
        markov.noun_suffixes_of(_sentences(tagged, encoding)) if tagged else _shipped("markov").noun_suffixes
    )
    return markov.estimate(
        markov.observe(markov.count_candidates(_batches(data, encoding)), suffixes), suffixes
    )


@trainer("automaton")
@click.option(
    "--threshold",
    type=click.FloatRange(0, 10),
    default=automaton.DEFAULT_THRESHOLD,
    metavar="N",
    help="Errors allowed: from 1 a number, below 1 a share of the phrase's length.",
)
@click.option("--population", type=click.IntRange(2), default=Evolution.population, metavar="N")
@click.option("--generations", type=click.IntRange(0), default=Evolution.generations, metavar="N")
@click.option(
    "--crossover-points", type=click.IntRange(1, 2), default=Evolution.crossover_points, metavar="1|2"
)
@click.option("--fitness", type=click.Choice(["f1", "f2"]), default=Evolution.fitness)
@click.option("--seed", type=int, default=Evolution.seed, metavar="N")
def train_automaton(data: Paths, encoding: str | None, threshold: float, **settings: Any) -> Any:
    """Serrano and Araujo's extractor, from chunked text or trees."""
    sentences = list(map(as_we_tokenize, _sentences(data, encoding, "chunks")))
    return automaton.train_automaton(sentences, threshold, Evolution(**settings))[1]


@trainer("boundary")
@click.option(
    "--definitions", type=click.Choice(DEFINITIONS), default=DEFINITIONS[0], help="Of boundary probabilities."
)
@click.option("--pairing", type=click.Choice(PAIRINGS), default=PAIRINGS[0])
@click.option("--rules", type=click.Choice(list(RULE_SETS)), default="extended")
@click.option(
    "--stop", type=click.IntRange(0), default=4, metavar="N", help="A rule must gain more phrases than this."
)
def train_boundary(data: Paths, encoding: str | None, **settings: Any) -> Any:
    """Chan's extractor of maximal noun phrases, from word#tag brackets, CoNLL-U or Sinica trees."""
    return boundary.train_boundary(
        [each for path in data for each in read_sentences(path, encoding)], **settings
    )


@trainer("evidence")
@click.option(
    "--text", multiple=True, type=PATH, metavar="SOURCE", help="Learn which words go together here too."
)
@click.option("--terms", multiple=True, type=PATH, metavar="FILE", help="Known noun phrases, one a line.")
@entries_option
def train_evidence(data: Paths, encoding: str | None, text: Paths, terms: Paths, entries: int) -> Any:
    """The default phrase parser, from Penn trees or CoNLL-U. The first file sets the conventions."""
    treebanks, analyzer = _corpora(data, encoding, "heads"), Recipe.choose().load()
    listed = tokenize([line for path in terms for _, line in read_lines(path, encoding)])
    in_terms = Clues.of(analyzer.sketch(listed, as_phrases=True))
    batches = chain([tokenize([])], _batches(text, encoding))
    in_text = Clues.sum([Clues.of(analyzer.sketch(tokens)) for tokens in batches])
    return train_parser(treebanks, _shipped("tagger"), in_text, in_terms, entries)


def _add_em_trainer(kind: str, description: str) -> None:
    @trainer(kind, description)
    @extractor_option
    @entries_option
    def train(data: Paths, encoding: str | None, extractor: str | None, entries: int) -> Any:
        table = _observed(model_class(kind)(), data, encoding, extractor)
        if not len(table.keys):
            raise PhrasedexError("found no noun phrases to train on")
        return model_class(kind).from_counts(table, entries)


_add_em_trainer("zhai", "Zhai's phrase parser, from plain documents.")
_add_em_trainer("conditional", "The conditional model of Zhai's footnote 7, from plain documents.")
_add_em_trainer("backoff", "Zhai's parser backed off to tags, from plain documents.")
