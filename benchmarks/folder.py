"""Phrasedex beside Recoll on a real folder: known-item queries and the time to index it.

It needs Debian's recollcmd and poppler-utils, and fetches the folder with apt-get. The rankings were tuned on the
queries of seed 1; these are of seed 2.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean
from urllib.parse import unquote

from common import print_table
from known_items import build_folder, draw_queries

from phrasedex import Index, Ranking

DEPTH = 5
IN_UTF8 = {**os.environ, "LC_ALL": "C.UTF-8"}


def timed(*command):
    started = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, capture_output=True, env=IN_UTF8)
    return time.perf_counter() - started


def index_with_recoll(folder, configuration):
    configuration.mkdir()
    (configuration / "recoll.conf").write_text(f"topdirs = {folder}\nnoaspell = 1\n")
    return timed("recollindex", "-c", configuration)


def index_with_phrasedex(folder, index):
    return timed(sys.executable, "-m", "phrasedex", "index", folder, "-i", index)


def recoll_search(configuration, query):
    command = ["recollq", "-c", configuration, "-b", "-n", str(DEPTH), query]
    found = subprocess.run(
        command, capture_output=True, text=True, errors="replace", env=IN_UTF8, check=False
    )
    return [
        unquote(line.removeprefix("file://"))
        for line in found.stdout.splitlines()
        if line.startswith("file://")
    ]


def shares_found(search, items, folder):
    """At rank 1, and in the top five."""
    lists = [
        [str(Path(path).relative_to(folder)) in answers for path in search(query)] for query, answers in items
    ]
    return [f"{mean(any(found[:depth]) for found in lists):.0%}" for depth in (1, DEPTH)]


def known_items_table(folder, scratch):
    index, best = Index.open(scratch / "ours"), Ranking.preset("best")
    engines = {
        "Recoll": lambda query: recoll_search(scratch / "recoll", query),
        "default": lambda query: [hit.path for hit in index.search(query, DEPTH)],
        "best": lambda query: [hit.path for hit in index.search(query, DEPTH, best)],
    }
    rows = [
        [kind, len(items), *(" / ".join(shares_found(search, items, folder)) for search in engines.values())]
        for kind, items in draw_queries(folder, seed=2).items()
    ]
    print_table("Known items: at rank 1 / in the top five", ["queries", "count", *engines], rows)


def main():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        build_folder(folder := scratch / "folder")
        seconds = (
            index_with_recoll(folder, scratch / "recoll"),
            index_with_phrasedex(folder, scratch / "ours"),
        )
        files = [path for path in folder.rglob("*") if path.is_file()]
        size = f"{len(files):,} files, {sum(path.stat().st_size for path in files) / 1e6:.0f} MB"
        print_table(
            f"Seconds to index {size}", ["Recoll", "Phrasedex"], [[f"{each:.1f}" for each in seconds]]
        )
        known_items_table(folder, scratch)


if __name__ == "__main__":
    main()
