"""Saving a run beside a record of how it was made. Repeating the run repeats both files byte for byte."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict
from hashlib import blake2b
from importlib.metadata import version
from pathlib import Path

import numpy as np

from phrasedex.base.textfile import write_whole

from ..formats.runs import Run
from ..formats.topics import Topics
from .experiment import Fold, Runner


def _fingerprint(data: bytes) -> str:
    return blake2b(data, digest_size=8).hexdigest()


def save_run(path: Path, run: Run, runner: Runner, topics: Topics, folds: Sequence[Fold]) -> None:
    """Write the run, and its record as PATH.json. A run that was not cross-validated has one fold."""
    write_whole(path, run.to_text())
    if not path.is_file() or path.is_symlink():  # such as /dev/stdout
        return
    snapshot = runner.searcher.snapshot
    manifest = snapshot.commit.manifest
    rankings = [{"topics": fold.topics, "ranking": asdict(fold.ranking)} for fold in folds]
    record = {
        "versions": {name: version(name) for name in ("phrasedex", "numpy", "PyStemmer")},
        **({"folds": rankings} if len(folds) > 1 else {"ranking": rankings[0]["ranking"]}),
        "depth": runner.k,
        "drop_self": runner.drop_self,
        "passages": runner.passages,
        "topics": {"count": len(topics), "fingerprint": _fingerprint(json.dumps(topics).encode())},
        "index": {
            "format": snapshot.format,
            "documents": snapshot.count,
            "fingerprint": _fingerprint(np.sort(snapshot.column("digests")[snapshot.is_read]).tobytes()),
            "extractor": manifest.extractor,
            "parser": manifest.parser,
            "models": manifest.models,
        },
    }
    write_whole(path.with_name(f"{path.name}.json"), json.dumps(record, indent=1) + "\n")
