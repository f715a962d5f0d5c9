"""Refreshing, single large documents, scoring a large run, and the web server under load.

Name the parts to run: refresh, documents, scoring, serving. The default is all.
"""

import json
import random
import re
import statistics
import subprocess
import sys
import time
import timeit
import urllib.parse
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import pytrec_eval
from common import json_lines, print_table
from speed import FILES, PHRASEDEX, measure, p99, write_queries

from phrasedex import evaluate

CLIENTS, LOAD_SECONDS = 16, 20


def texts(files):
    return (record["text"] for file in files for record in json_lines(file))


def refresh(scratch):
    for number, text in zip(range(20_000), texts(FILES[:4]), strict=False):
        path = scratch / "docs" / str(number // 200) / f"{number}.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    build, again = (
        measure(*PHRASEDEX, "index", scratch / "docs", "-i", scratch / "index")[0] for _ in range(2)
    )
    print_table(
        "20,000 files",
        ["build, s", "refresh, s", "share"],
        [[f"{build:.1f}", f"{again:.2f}", f"{again / build:.1%}"]],
    )


def documents(scratch):
    text, rows = "\n\n".join(texts(FILES[:6])), []
    for size in (5, 50):
        (scratch / "one.txt").write_text(text[: size * 10**6], "utf-8")
        seconds, memory = measure(*PHRASEDEX, "index", scratch / "one.txt", "-i", scratch / str(size))
        search = measure(*PHRASEDEX, "search", "high school football", "-i", scratch / str(size))[0]
        rows.append([size, f"{seconds:.1f}", f"{memory:.0f}", f"{search:.2f}"])
    print_table("One document", ["MB", "build, s", "peak memory, MB", "cold search, s"], rows)


def scoring(scratch):
    rng, qrels, run = random.Random(0), scratch / "qrels", scratch / "run"
    with qrels.open("w") as judgments, run.open("w") as results:
        for topic in range(1000):
            names = rng.sample(range(10**6), 1050)
            judgments.writelines(f"{topic} 0 D{name} {rng.randrange(3)}\n" for name in rng.sample(names, 100))
            results.writelines(
                f"{topic} Q0 D{name} {n} {30 - n / 50:.4f} x\n" for n, name in enumerate(names[:1000])
            )
    names = {"map", "P", "ndcg_cut", "recall", "recip_rank", "bpref", "Rprec"}

    def peer():
        with qrels.open() as judgments, run.open() as results:
            pytrec_eval.RelevanceEvaluator(pytrec_eval.parse_qrel(judgments), names).evaluate(
                pytrec_eval.parse_run(results)
            )

    ours, theirs = (
        min(timeit.repeat(each, number=1, repeat=3)) for each in (lambda: evaluate(qrels, run, names), peer)
    )
    print_table(
        "A million-line run",
        ["ours, s", "pytrec_eval, s", "ratio"],
        [[f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.2f}×"]],
    )


def load(get, queries):
    """Each request's seconds, as the clients ask for as long as they may or until the queries run out."""
    end = time.monotonic() + LOAD_SECONDS

    def client(_):
        latencies = []
        while (started := time.monotonic()) < end and (query := next(queries, None)):
            get(f"search?q={urllib.parse.quote(query)}")
            latencies.append(time.monotonic() - started)
        return latencies

    with ThreadPoolExecutor(CLIENTS) as pool:
        latencies = list(chain.from_iterable(pool.map(client, range(CLIENTS))))
    seconds = time.monotonic() - end + LOAD_SECONDS
    figures = (
        len(latencies) / seconds,
        1000 * statistics.median(latencies),
        1000 * p99(latencies),
    )
    return [f"{each:.0f}" for each in figures]


def serving(scratch):
    measure(*PHRASEDEX, "index", *FILES, "-i", scratch / "index")
    write_queries(scratch, 5000)
    queries, rng = list(dict.fromkeys(json.loads((scratch / "short").read_text()))), random.Random(0)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    command = [*PHRASEDEX, "serve", "-i", scratch / "index", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0]

            def get(path):
                with opener.open(
                    f"{address}api/{path}", timeout=30
                ) as response:  # any error ends the benchmark
                    return json.load(response)

            rows = [
                ["each new", *load(get, iter(queries[200:]))],
                ["drawn from 200", *load(get, iter(rng.choices(queries[:200], k=100_000)))],
            ]
        finally:
            server.kill()
    print_table(
        f"{CLIENTS} clients on 140 MB, with snippets",
        ["queries", "requests a second", "median ms", "p99 ms"],
        rows,
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or ["refresh", "documents", "scoring", "serving"]:
        with TemporaryDirectory() as folder:
            globals()[name](Path(folder))
