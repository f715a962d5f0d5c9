"""Phrasedex beside Recoll on a real folder: known-item queries and the time to index it.

It needs Debian's recollcmd and poppler-utils, and fetches the folder with apt-get. The rankings were tuned on the
queries of seed 1; these are of seed 2. With --formats it times each format alone instead.
"""

import os
import shutil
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
FORMATS = {"html": ["*.html"], "pdf": ["*.pdf", "*.pdf.gz"], "text": ["*.txt", "*.txt.gz", "changelog*.gz"]}
COPIES = 5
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


def formats_table(folder, scratch):
    """Each format's files are indexed alone, by both programs' whole commands."""
    rows = []
    for name, patterns in FORMATS.items():
        paths = [path for pattern in patterns for path in folder.rglob(pattern) if path.is_file()]
        own = scratch / name
        for number, path in enumerate(paths):
            (own / "files" / str(number // 200)).mkdir(parents=True, exist_ok=True)
            (own / "files" / str(number // 200) / f"{number}-{path.name}").hardlink_to(path)
        rows.append(speed_row(name, own))
    print_table(
        "MB a second", ["format", "files", "MB", "Recoll", "Phrasedex"], rows + office_rows(folder, scratch)
    )


def office_rows(folder, scratch):
    """The folder has no office files, so pandoc makes some from its pages."""
    if not shutil.which("pandoc"):
        return []
    pages = sorted((folder / "python-django-doc" / "html" / "topics").glob("*.html"))
    rows = []
    for name in ("docx", "odt", "rtf", "epub", "md"):
        (files := scratch / name / "files").mkdir(parents=True)
        for page in pages:
            timed("pandoc", "-s", page, "-o", made := files / f"{page.stem}.{name}")
            for copy in range(1, COPIES):
                made.with_stem(f"{page.stem}-{copy}").hardlink_to(made)
        rows.append(speed_row(name, scratch / name))
    return rows


def speed_row(name, own):
    sizes = [path.stat().st_size / 1e6 for path in (own / "files").rglob("*") if path.is_file()]
    seconds = (
        index_with_recoll(own / "files", own / "recoll"),
        index_with_phrasedex(own / "files", own / "ours"),
    )
    return [name, f"{len(sizes):,}", f"{sum(sizes):.1f}", *(f"{sum(sizes) / each:.2f}" for each in seconds)]


def main():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        build_folder(folder := scratch / "folder")
        if "--formats" in sys.argv:
            formats_table(folder, scratch)
            return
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
