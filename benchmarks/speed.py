"""Phrasedex, stock Whoosh, bm25s and tantivy side by side on 10 MB and 100 MB of Wikipedia."""

import json
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from common import DATA, json_lines, print_table

FILES = sorted((DATA / "text").glob("wikipedia-*.jsonl.gz"))
ENGINES = [sys.executable, str(Path(__file__).with_name("engines.py"))]
PHRASEDEX = [sys.executable, "-m", "phrasedex"]
QUERIES = 200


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


def measure_engine(engine, files, scratch):
    folder, is_ours = scratch / f"{engine}-{len(files)}", engine == "phrasedex"
    build = (
        [*PHRASEDEX, "index", *files, "-i", folder]
        if is_ours
        else [*ENGINES, engine, "build", folder, *files]
    )
    figures = dict(zip(("build, s", "peak memory, MB"), measure(*build), strict=True))
    figures["size, MB"] = megabytes(folder)
    search = [*PHRASEDEX, "search", "-i", folder] if is_ours else [*ENGINES, engine, "search", folder]
    figures["cold search, s"] = statistics.median(
        measure(*search, "high school football")[0] for _ in range(5)
    )
    for kind, k in (("short", 10), ("long", 10), ("short", 1000), ("long", 1000)):
        seconds = sorted(
            json.loads(subprocess.check_output([*ENGINES, engine, "time", folder, scratch / kind, str(k)]))
        )
        figures[f"{kind} top {k}, median ms"] = 1000 * statistics.median(seconds)
        figures[f"{kind} top {k}, p99 ms"] = 1000 * seconds[int(0.99 * len(seconds))]
    return figures


def main():
    imports = statistics.median(
        measure(sys.executable, "-c", "import numpy, click, rich.console")[0] for _ in range(9)
    )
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
            ours, *others = (measure_engine(engine, files, Path(scratch)) for engine in ["phrasedex", *peers])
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
                f"a cold search takes {ours['cold search, s'] / imports:.2f} times "
                f"the {imports:.3f} s of importing numpy, click and rich."
            )


if __name__ == "__main__":
    main()
