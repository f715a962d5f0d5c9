"""Phrasedex beside tantivy on millions of passages. It reads /proc, so it needs Linux.

    python benchmarks/scale.py PASSAGES [FOLDER]

FOLDER keeps the passages, the indexes and the figures of their builds for the next run.
"""

import json
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from common import DATA, json_lines, print_table
from made_passages import write_passages
from speed import IMPORTING, PHRASEDEX, build_command, megabytes, p99, time_in_turns
from suites import kept_in

QUESTIONS = [each["text"] for each in json_lines(DATA / "retrieval" / "nq-pool" / "queries.jsonl")][:500]
PHRASES = [
    *("to be or not to be", "of the", "in the", "it is", "as well as", "that it was not", "the first"),
    *("one of the most", "at the same time", "time first", "united states", "new york", "the beatles"),
]
COLD_RUNS = 5


class Ran(NamedTuple):
    seconds: float
    memory: float  # MB: the most that any one of its processes had, without the files that it mapped


def _own_memory(pid):
    most = 0
    with suppress(OSError):  # it has ended
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
        most = sum(int(line.split()[1]) for line in lines if line.startswith("RssAnon")) / 1000
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            most = max([most, *map(_own_memory, children.read_text().split())])
    return most


def run(*command):
    started, memory = time.perf_counter(), 0
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        while True:
            with suppress(subprocess.TimeoutExpired):
                errors = process.communicate(timeout=0.1)[1]
                break
            memory = max(memory, _own_memory(process.pid))
    if process.returncode:
        sys.exit(f"{command} failed: {errors}")
    return Ran(time.perf_counter() - started, memory)


def build(engine, folder, files):
    record = folder / f"{engine}.json"
    if not record.exists():
        seconds, memory = run(*build_command(engine, folder / engine, files))
        record.write_text(
            json.dumps({"build, s": seconds, "memory, MB": memory, "size, MB": megabytes(folder / engine)})
        )
    return json.loads(record.read_text())


def time_queries(engines, folder, queries, k):
    """By engine, each query's milliseconds; and the most memory that it had after a turn."""
    memory = dict.fromkeys(engines, 0)

    def watch(engine, pid):
        memory[engine] = max(memory[engine], _own_memory(pid))

    indexes = {each: folder / each.partition("_")[0] for each in engines}
    return time_in_turns(indexes, queries, k, watch), memory


def questions(folder):
    rows, engines = [], ["phrasedex", "phrasedex_plain", "tantivy", "tantivy_keywords"]
    for k, more in ((10, ["phrasedex_snippets", "phrasedex_best"]), (1000, [])):
        by_engine, memory = time_queries(engines + more, folder, QUESTIONS, k)
        for engine, times in by_engine.items():
            figures = statistics.median(times), p99(times), 1000 / statistics.mean(times), memory[engine]
            rows.append([engine, k, *(f"{each:.1f}" for each in figures)])
    print_table("Questions", ["engine", "depth", "median ms", "p99 ms", "a second", "memory, MB"], rows)


def phrases(folder):
    quoted = [f'"{each}"' for each in PHRASES]
    times = time_queries(["phrasedex", "tantivy"], folder, quoted * 8, 10)[0].values()
    ours, theirs = (
        [statistics.median(each[nth :: len(quoted)]) for nth in range(len(quoted))] for each in times
    )
    rows = [
        [name, f"{one:.1f}", f"{other:.1f}", f"{one / other:.1f}×"]
        for name, one, other in zip(quoted, ours, theirs, strict=True)
    ]
    print_table("Exact phrases, ms", ["", "Phrasedex", "tantivy", "ratio"], rows)


def cold(folder):
    index, question = folder / "phrasedex", "who won the first world cup in football"
    adding = "import os, sys; from phrasedex import Document, Index\n"
    adding += "Index.open(sys.argv[1]).add([Document(os.urandom(8).hex(), sys.argv[2])])"
    commands = {
        "importing numpy, click and rich": IMPORTING,
        "search": [*PHRASEDEX, "search", question, "-i", index],
        "search --preset best": [*PHRASEDEX, "search", question, "--preset", "best", "-i", index],
        "a correction": [*PHRASEDEX, "search", question.replace("football", "fotoball"), "-i", index],
        "a correction of two slips": [
            *PHRASEDEX,
            "search",
            question.replace("football", "chammpionshipp"),
            "-i",
            index,
        ],
        "a completion": [*PHRASEDEX, "search", question.replace("football", "foot*"), "-i", index],
        "concepts --word": [*PHRASEDEX, "concepts", "--word", "pump", "-i", index],
        "adding a document": [sys.executable, "-c", adding, index, "We fitted new heat pumps."],
    }
    runs = [{name: run(*command).seconds for name, command in commands.items()} for _ in range(COLD_RUNS)]
    seconds = {name: statistics.median(each[name] for each in runs) for name in commands}
    rows = [[name, f"{each:.2f}", f"{each / seconds['search']:.2f}×"] for name, each in seconds.items()]
    print_table("A whole process", ["", "s", "over a search"], rows)


def main(count, kept=None):
    with kept_in(kept) as folder:
        files = write_passages(folder / "passages", int(count))
        ours, theirs = (build(engine, folder, files) for engine in ("phrasedex", "tantivy"))
        rows = [
            [name, f"{ours[name]:.0f}", f"{theirs[name]:.0f}", f"{ours[name] / theirs[name]:.2f}×"]
            for name in ours
        ]
        print_table(
            f"{int(count):,} passages, {megabytes(folder / 'passages'):.0f} MB",
            ["", "Phrasedex", "tantivy", "ratio"],
            rows,
        )
        for part in (questions, phrases, cold):
            part(folder)


if __name__ == "__main__":
    main(*sys.argv[1:])
