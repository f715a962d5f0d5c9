"""Model files of format 2, which the tagger, the chunker and the default parser write.

Such a file asks for facts that the first release cannot supply, so its number makes that release refuse it.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from phrasedex.base.arrayfile import ArrayFile, read_arrays
from phrasedex.base.errors import FileError

from .modelfile import Model, load_model

REVISED = {"format": 2}


def load_either_format(path: Path, kind: str, build: Callable[[ArrayFile], Model]) -> Model:
    file = read_arrays(path)
    if not file.settings.items() >= {"kind": kind, **REVISED}.items():
        return load_model(path, kind, build)
    try:
        return build(file)
    except (KeyError, ValueError, TypeError, IndexError) as error:
        raise FileError(path, f"damaged: not a whole {kind} model ({error})") from error
