"""`chunk`."""

from __future__ import annotations

from pathlib import Path

import click

from phrasedex.models.chunking import ColumnFile, chunk, with_tags
from phrasedex.models.modelfile import model_kind
from phrasedex.models.recipe import Recipe
from phrasedex.models.tagging.training import check_penn_tags
from phrasedex.models.treebanks.chunk_scores import conll_scores, feng_croft_scores, linkit_classes, total
from phrasedex.models.treebanks.columns import noun_labels
from phrasedex.models.treebanks.sentence import Sentence, Span

from ..terminal import print_json, printable
from .options import PATH, encoding_option, extractor_option, json_option, models_option


@click.command("chunk")
@click.argument("path", metavar="FILE", type=PATH)
@extractor_option
@models_option
@click.option("--use-tags", is_flag=True, help="Use the tags in the second column, not our tagger's.")
@click.option("--score", is_flag=True, help="Print scores against the file's own chunk labels.")
@encoding_option
@json_option
def chunk_command(
    path: Path,
    extractor: str | None,
    models: tuple[Path, ...],
    use_tags: bool,
    score: bool,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Add a column of predicted B-NP, I-NP and O labels to a CoNLL file."""
    recipe = Recipe.choose(
        extractor or ("boundary" if "boundary" in map(model_kind, models) else None), None, models
    )
    file = ColumnFile.read(path, encoding, needs_tags=use_tags, needs_gold=score)
    if use_tags and recipe.extractor != "boundary":
        check_penn_tags(file.sentences, str(path))
    predicted = chunk(file.sentences, recipe.load(), use_tags)
    if score:
        _print_scores(with_tags(file.sentences, recipe.part("tagger")), predicted, as_json)
        return
    for rows, spans in zip(file.rows, predicted, strict=True):
        labels = noun_labels(spans, len(rows))
        if as_json:
            print_json({"words": [cells[0] for _, cells in rows], "labels": labels})
        else:
            lines = (
                printable(" ".join([*cells, label])) for (_, cells), label in zip(rows, labels, strict=True)
            )
            click.echo("\n".join(lines) + "\n")


def _print_scores(gold: list[Sentence], predicted: list[list[Span]], as_json: bool) -> None:
    targets = [sentence.chunks or [] for sentence in gold]
    gold_labels, labels = (
        [noun_labels(spans, len(sentence.words)) for spans, sentence in zip(each, gold, strict=True)]
        for each in (targets, predicted)
    )
    conll, classes = conll_scores(gold_labels, labels), linkit_classes(targets, predicted)
    rules = feng_croft_scores(gold, predicted)
    if as_json:
        by_rule = {rule: tally.as_dict() for rule, tally in rules.items()}
        print_json({**total(conll.types.values()).as_dict(), "linkit": classes, "feng_croft": by_rule})
        return
    click.echo(f"{conll.report()}\n\nLinkIT's classes")
    for name, count in classes.items():
        click.echo(f"{name:>17}: {count}")
    click.echo("\nFeng and Croft's rules, on phrases of two or more words without determiners")
    for rule, tally in rules.items():
        click.echo(f"{rule:>17}: P {tally.precision:6.2f}%, R {tally.recall:6.2f}%")
