"""What programs can rely on, as lines of text. `python surface.py` prints those of the installed release."""

import dataclasses
import inspect
import json
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner

import phrasedex
from phrasedex import sample_corpus
from phrasedex.cli import commands
from phrasedex.pyterrier import Retriever
from phrasedex.web.site import create_site


def signature(name, function):
    """A line for each parameter, so that a later release may add others after them."""
    yield name
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        if not each.name.startswith("_") and each.name != "self":
            place = position if each.kind is each.POSITIONAL_OR_KEYWORD else each.kind.name.lower()
            yield f"{name}({place}: {each.name}{'' if each.default is each.empty else f'={each.default!r}'})"


def members(name, cls):
    fields = [each.name for each in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    for member in {*vars(cls), *fields}:
        if not member.startswith("_") or member in ("__len__", "__contains__", "__enter__", "__getitem__"):
            value = getattr(cls, member, None)
            is_method = inspect.isfunction(value) or inspect.ismethod(value)
            yield from signature(f"{name}.{member}", value) if is_method else [f"{name}.{member}"]
    if hasattr(cls, "_fields"):
        yield f"{name} unpacks as {', '.join(cls._fields)}"


def library(folder):
    for name, value in [
        *((name, getattr(phrasedex, name)) for name in phrasedex.__all__),
        ("Retriever", Retriever),
    ]:
        if inspect.isclass(value) and issubclass(value, Exception):
            yield f"{name} is a {value.__base__.__name__}"
            continue
        yield from signature(name, value)
        yield from members(name, value) if inspect.isclass(value) else ()
    (hit,) = phrasedex.Index.open(folder).search("horse race", 1)
    analysis, evaluation = phrasedex.analyze("a race horse"), phrasedex.evaluate({1: {"a": 1}}, {1: {"a": 1}})
    returned = {
        "mark": hit.marks[0],
        "share": hit.explanation[0],
        "analysis": analysis,
        "phrase": analysis.phrases[0],
        "evaluation": evaluation,
    }
    for name, value in returned.items():
        yield from members(name, type(value))


def flags(name, command):
    yield name
    for each in command.params:
        is_option = isinstance(each, click.Option)
        for flag in (
            each.opts
            if is_option
            else [f"<argument {[p for p in command.params if not isinstance(p, click.Option)].index(each)}>"]
        ):
            yield f"{name} {flag}" + " (a switch)" * (is_option and each.is_flag)
            if each.multiple or each.nargs == -1:
                yield f"{name} {flag} repeats"
            yield from (f"{name} {flag} {choice}" for choice in getattr(each.type, "choices", ()))
    for member in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from flags(f"{name} {member}", command.get_command(None, member))


def keys(name, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{name}.{key}"
            yield from keys(f"{name}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from keys(name, inner)


def printed_json(scratch, folder):
    index, run, columns = ["-i", folder], scratch / "run", scratch / "columns"
    columns.write_text("heat NN B-NP\npump NN I-NP\n")
    (scratch / "docs").mkdir()
    (scratch / "docs" / "a.jsonl").write_text('{"id": "a", "text": "Ann\'s heat pump."}\n{')
    CliRunner().invoke(commands, list(map(str, ["run", sample_corpus.TOPICS, *index, "-o", run])))
    yield from keys("RUN.json", json.loads((scratch / "run.json").read_text()))
    own = ["-i", scratch / "own"]
    calls = {
        "index": [scratch / "docs", *own],
        "search": ["horse race", "--explain", *index],
        "analyze": ["a race horse"],
        "concepts --id": ["a", "--word", "heat", *own],
        "concepts --word": ["heat", *index],
        "concepts": index,
        "chunk": [columns],
        "chunk --score": [columns],
        "eval -m map": [sample_corpus.QRELS, run],
        "compare -m map": [sample_corpus.QRELS, run, run],
        "experiment -m map": [*index, "--topics", sample_corpus.TOPICS, "--qrels", sample_corpus.QRELS],
        "demo": [],
        "info": index,
        "check": index,
        "compact": own,
        "remove": ["a", *own],
    }
    for name, arguments in calls.items():
        result = CliRunner().invoke(commands, [*name.split(), *map(str, arguments), "--json"])
        yield from keys(f"{name} prints ", list(map(json.loads, result.stdout.splitlines())))


def routes(folder):
    client = create_site(folder).test_client()
    requests = (
        "search?q=horse+race&k=2&page=1&explain=1&preset=best&b=0.5&concept=horse search?like=glacier.md "
    )
    requests += (
        "concepts?id=glacier.md&k=3 concepts?q=heat concepts?word=heat document?id=glacier.md&start=0 "
    )
    requests += "complete?q=hea analyze?q=race+horse info document?id=absent"
    for request in requests.split():
        response = client.get(f"/api/{request}")
        yield from keys(f"GET /api/{request} is {response.status_code} with ", response.json)
    yield f"GET / is {client.get('/').status_code}"


def surface():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "index"
        phrasedex.Index.build(folder, sample_corpus.DOCUMENTS)
        return {
            *library(folder),
            *flags("phrasedex", commands),
            *printed_json(Path(scratch), folder),
            *routes(folder),
        }


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
