"""A long round of the tests' fuzzing, and a search for inputs whose time grows faster than their size.

python benchmarks/fuzz.py [--rounds 2000] [--growths 100] [--seed 1] [FILE...]

Each FILE is one more seed. The inputs that show a fault are kept, and named in the output.
"""

import argparse
import random
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from common import print_table

sys.path.append(str(Path(__file__).parent.parent / "tests"))

from corpora import random_documents, write
from fuzz_seeds import FILES, QRELS, QUERIES, RUNS, TOPICS
from fuzzing import changed, fuzz_function, fuzz_reader, mutated
from office_files import write_with_libreoffice, write_with_pandoc

from phrasedex import Index, PhrasedexError
from phrasedex.base.errors import collecting_warnings
from phrasedex.indexer.readers import SourceFile, read_documents
from phrasedex.search.evaluation.formats.qrels import read_qrels
from phrasedex.search.evaluation.formats.runs import read_run
from phrasedex.search.evaluation.formats.topics import read_topics

# Two steps, since one jump in time may be a threshold, such as the size above which front matter is text.
SIZES = (12_000, 72_000, 432_000)
MOST_GROWTH = 15  # in each step: linear time gives 6, and quadratic 36
LEAST_SECONDS = 0.25  # shorter times are mostly noise


def office_seeds(folder):
    folder.mkdir()
    if shutil.which("pandoc"):
        write_with_pandoc(folder)
        if shutil.which("soffice"):
            write_with_libreoffice(Path(tempfile.mkdtemp(dir=folder)), folder)
    paths = sorted([*folder.glob("*.*"), *folder.glob("*/*.*")])
    return {path.name: path.read_bytes() for path in paths}


def swollen(data, seed, size):
    """One short stretch of it, perhaps damaged, is repeated until it fills `size` bytes."""
    rng = random.Random(seed)

    def swell(part):
        start = rng.randrange(len(part))
        stretch = part[start : start + rng.choice([1, 2, 3, 5, 8, 15, 40, 100])]
        stretch = (mutated(stretch, rng) if rng.random() < 0.3 else stretch) or b"\r"
        return part[:start] + stretch * (size // len(stretch)) + part[start:] * (rng.random() < 0.8)

    return changed(data, swell, rng)


def seconds(function, content):
    started = time.perf_counter()
    with collecting_warnings(), suppress(PhrasedexError):
        function(content)
    return time.perf_counter() - started


def steep_inputs(function, data, seeds, folder, name):
    for seed in seeds:
        if seconds(function, middle := swollen(data, seed, SIZES[1])) < LEAST_SECONDS:
            continue
        times = [min(seconds(function, swollen(data, seed, size)) for _ in range(2)) for size in SIZES[:2]]
        if times[1] > MOST_GROWTH * times[0]:
            times.append(seconds(function, swollen(data, seed, SIZES[2])))
            if times[2] > MOST_GROWTH * times[1]:
                path = write(folder / f"steep-{seed}-{name}", middle)
                yield f"{path}: {', '.join(f'{each:.2f}' for each in times)} seconds"


def main():
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--rounds", type=int, default=2000, help="damaged inputs for each seed")
    parser.add_argument("--growths", type=int, default=100, help="swollen inputs for each seed")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", help="names of seeds, such as a.md or query-0")
    options = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="fuzz-"))
    index = Index.build(folder / "index", random_documents(200))

    def read_file(name, content):
        return list(read_documents(SourceFile(write(folder / name, content), name, len(content))))

    def read_with(reader, name, content):
        return reader(write(folder / name, content))

    def search(content):
        return index.search(content.decode("utf-8", "surrogateescape"))

    files = FILES | {path.name: path.read_bytes() for path in options.files}
    if not options.only or not set(options.only) <= files.keys():
        files = office_seeds(folder / "office") | files
    targets = {name: (partial(read_file, name), data) for name, data in files.items()}
    for reader, seeds in ((read_topics, TOPICS), (read_qrels, QRELS), (read_run, RUNS)):
        targets |= {name: (partial(read_with, reader, name), data) for name, data in seeds.items()}
    targets |= {f"query-{number}": (search, query.encode()) for number, query in enumerate(QUERIES)}

    rows = []
    for name in options.only or targets:
        function, data = targets[name]
        share = 100 if name.endswith((".doc", ".ppt")) else 1  # each of those starts LibreOffice
        if name in files:
            outcome = fuzz_reader(folder, name, data, options.rounds // share, options.seed)
        else:
            outcome = fuzz_function(function, data, options.rounds, options.seed)
        seeds = [f"{options.seed}.{number}" for number in range(options.growths // share)]
        steep = list(steep_inputs(function, data, seeds, folder, name))
        for fault in outcome.faults + steep:
            print(fault, flush=True)
        rows.append([name, outcome.read, outcome.refused, len(outcome.faults), len(seeds), len(steep)])
    totals = ["all", *map(sum, list(zip(*rows, strict=True))[1:])]
    print_table("Fuzzing", ["seed", "read", "refused", "faults", "swollen", "steep"], [*rows, totals])
    if totals[3] or totals[5]:
        sys.exit(1)
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
