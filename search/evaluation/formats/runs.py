"""TREC runs: `topic Q0 document rank score tag`. The rank is ignored when reading."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple, TypeAlias

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines

from .regular import read_regular
from .rows import is_skipped, number, split_cells, trec_id

Results: TypeAlias = dict[str, dict[str, float]]  # topic to document to score
_LAYOUT = "expected `topic Q0 document rank score tag`"


class Run(NamedTuple):
    tag: str
    results: Results

    def to_text(self) -> str:
        """Scores keep every digit, so that a run scores the same from its file as from memory."""
        tag = trec_id(self.tag)
        return "".join(
            f"{topic} Q0 {document} {rank} {score!r} {tag}\n"
            for topic, scores in self.results.items()
            for rank, (document, score) in enumerate(scores.items(), 1)
        )


def read_run(path: Path, encoding: str | None = None) -> Run:
    if regular := read_regular(path, encoding, 6, 4, float):
        results, last_row = regular
        return Run(last_row[5], results)
    run = _read_by_line(path, encoding)
    if not run.results:
        raise FileError(path, "holds no results")
    return run


def _read_by_line(path: Path, encoding: str | None) -> Run:
    results: Results = {}
    lines: dict[tuple[str, str], int] = {}
    tag = ""
    for line, text in read_lines(path, encoding):
        if is_skipped(text):
            continue
        cells = split_cells(text, 6)
        score = number(cells[4]) if len(cells) >= 6 else None
        if score is None:
            if not results and line < 6 and not any(map(str.isdigit, cells[0])) and number(cells[-1]) is None:
                continue  # a title or a header
            fault = (
                f"has {len(cells)} columns" if len(cells) < 6 else f"the score {cells[4]!r} is not a number"
            )
            raise FileError(path, f"{fault}; {_LAYOUT}", line)
        topic, document, tag = trec_id(cells[0]), trec_id(cells[2]), cells[5]
        if (earlier := lines.setdefault((topic, document), line)) != line:
            raise FileError(
                path, f"document {document} is listed for topic {topic} on line {earlier} too", line
            )
        results.setdefault(topic, {})[document] = score
    return Run(tag, results)
