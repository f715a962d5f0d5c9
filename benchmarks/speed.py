"""Phrasedex, stock Whoosh, bm25s and tantivy side by side on 10 MB and 100 MB of Wikipedia."""

import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from common import DATA, json_lines, print_table

FILES = sorted((DATA / "text").glob("wikipedia-*.jsonl.gz"))
ENGINES = [sys.executable, str(Path(__file__).with_name("engines.py"))]
PHRASEDEX = [sys.executable, "-m", "phrasedex"]
IMPORTING = [sys.executable, "-c", "import numpy, click, rich.console"]
QUERIES = 200
# A machine's speed drifts, so the engines take turns: at whole builds, and at so many queries.
BUILDS, QUERIES_A_TURN = 3, 10
# An editable install would otherwise be compiled at every start, which the peers are not.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def measure(*command):
    """Seconds for the whole process, and the peak MB of it or of its largest child."""
    # A child starts with its parent's peak, so a small process in between does the measuring.
    program = (
        "import resource, subprocess, sys, time; started = time.perf_counter()\n"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)\n"
        "print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000)"
    )
    return tuple(
        map(float, subprocess.check_output([sys.executable, "-c", program, *map(str, command)]).split())
    )


def p99(times):
    return sorted(times)[int(0.99 * len(times))]


def megabytes(folder):
    return sum(path.stat().st_size for path in Path(folder).rglob("*")) / 1e6


def write_queries(folder, count=QUERIES):
    """Short queries are runs of three content-bearing words of the text; long ones are whole sentences."""
    rng = random.Random(0)
    sentences = [each.split() for record in json_lines(FILES[0]) for each in record["text"].split(". ")]
    sentences = [words for words in sentences if 15 <= len(words) <= 30]
    sentences = rng.sample(sentences, min(20 * count, len(sentences)))
    runs = (
        words[5:8]
        for words in sentences[count:]
        if all(word.isalpha() and len(word) > 3 for word in words[5:8])
    )
    for kind, queries in (("short", list(runs)), ("long", sentences)):
        (folder / kind).write_text(json.dumps([" ".join(words) for words in queries[:count]]))


def time_in_turns(folders, queries, k, watch=lambda engine, pid: None):
    """By engine, each query's milliseconds, after a first quarter that warms it. `folders` has each one's index."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    times = {engine: [] for engine in folders}
    with ExitStack() as stack:
        processes = {
            engine: stack.enter_context(subprocess.Popen([*ENGINES, engine, "time", folder, str(k)], **pipes))
            for engine, folder in folders.items()
        }
        for first in range(0, len(queries), QUERIES_A_TURN):
            for engine, process in processes.items():
                print(json.dumps(queries[first : first + QUERIES_A_TURN]), file=process.stdin, flush=True)
                times[engine] += [1000 * each for each in json.loads(process.stdout.readline())]
                watch(engine, process.pid)
    return {engine: each[len(each) // 4 :] for engine, each in times.items()}


def build_command(engine, folder, files):
    if engine == "phrasedex":
        return [*PHRASEDEX, "index", *files, "-i", folder]
    return [*ENGINES, engine, "build", folder, *files]


def build(engine, folder, files):
    shutil.rmtree(folder, ignore_errors=True)
    return measure(*build_command(engine, folder, files))


def cold_search(engine, folder):
    search = (
        [*PHRASEDEX, "search", "-i", folder]
        if engine == "phrasedex"
        else [*ENGINES, engine, "search", folder]
    )
    return measure(*search, "high school football")[0]


def measure_engines(engines, files, scratch):
    """A dictionary of figures for each."""
    folders = {engine: scratch / engine for engine in engines}
    builds = [{engine: build(engine, folders[engine], files) for engine in engines} for _ in range(BUILDS)]
    searches = [{engine: cold_search(engine, folders[engine]) for engine in engines} for _ in range(5)]
    figures = {
        engine: {
            "build, s": statistics.median(each[engine][0] for each in builds),
            "peak memory, MB": max(each[engine][1] for each in builds),
            "size, MB": megabytes(folders[engine]),
            "cold search, s": statistics.median(each[engine] for each in searches),
        }
        for engine in engines
    }
    for kind, k in (("short", 10), ("long", 10), ("short", 1000), ("long", 1000)):
        for engine, times in time_in_turns(folders, json.loads((scratch / kind).read_text()), k).items():
            figures[engine][f"{kind} top {k}, median ms"] = statistics.median(times)
            figures[engine][f"{kind} top {k}, p99 ms"] = p99(times)
    return list(figures.values())


def cold_over_imports(folder):
    return statistics.median(cold_search("phrasedex", folder) / measure(*IMPORTING)[0] for _ in range(15))


def main():
    with tempfile.TemporaryDirectory() as scratch:
        write_queries(Path(scratch))
        for files, peers in ((FILES[:1], ["whoosh", "bm25s", "tantivy"]), (FILES[:10], ["bm25s", "tantivy"])):
            size = (
                sum(
                    len((each["title"] + each["text"]).encode())
                    for file in files
                    for each in json_lines(file)
                )
                / 1e6
            )
            ours, *others = measure_engines(["phrasedex", *peers], files, Path(scratch))
            rows = [
                [name, f"{value:.2f}", *(f"{each[name]:.2f} ({each[name] / value:.2f}×)" for each in others)]
                for name, value in ours.items()
            ]
            print_table(
                f"{size:.0f} MB; in brackets, the peer's figure over ours", ["", "Phrasedex", *peers], rows
            )
            print(
                f"\n{ours['build, s'] / size:.3f} s a megabyte; "
                f"the index is {ours['size, MB'] / size:.2f} times the text; "
                f"a cold search takes {cold_over_imports(Path(scratch) / 'phrasedex'):.2f} times "
                "as long as importing numpy, click and rich."
            )


if __name__ == "__main__":
    main()
