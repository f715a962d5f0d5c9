"""Trained models on disk: an array file whose settings name the kind of model."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from phrasedex.base.arrayfile import ArrayFile, read_arrays, serialise
from phrasedex.base.arrays import Array
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_head

Model = TypeVar("Model")
MODEL_FORMAT = 1
# The settings of a tagger, chunker or default parser that needs facts which a reader of format 1 cannot supply.
FORMAT_2 = {"format": 2}
BOUNDARY_HEADER = "phrasedex boundary model 1"  # the first line of the one kind that is text


def shipped(name: str) -> Path:
    return Path(__file__).parent / "weights" / f"{name}.model"


def model_bytes(
    kind: str, settings: Mapping[str, Any], arrays: Mapping[str, Array], level: int = 19
) -> bytes:
    return b"".join(serialise({"kind": kind, "format": MODEL_FORMAT, **settings}, arrays, level))


def model_kind(path: Path) -> str:
    if read_head(path).startswith(BOUNDARY_HEADER):
        return "boundary"
    return str(read_arrays(path).settings.get("kind"))


def load_model(path: Path, kind: str, build: Callable[[ArrayFile], Model]) -> Model:
    file = read_arrays(path)
    if file.settings.get("kind") != kind:
        raise FileError(path, f"holds a {file.settings.get('kind')} model, where a {kind} model is needed")
    if file.settings.get("format") not in (MODEL_FORMAT, FORMAT_2["format"]):
        raise FileError(path, "was written by a newer Phrasedex; upgrade to read it")
    try:
        return build(file)
    except (KeyError, ValueError, TypeError, IndexError) as error:
        raise FileError(path, f"damaged: not a whole {kind} model ({error})") from error
