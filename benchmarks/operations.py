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
from pathlib import Path
from tempfile import TemporaryDirectory

import pytrec_eval
from common import json_lines, print_table
from speed import FILES, PHRASEDEX, measure, write_queries

from phrasedex import evaluate

CLIENTS, LOAD_SECONDS = 16, 30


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


def serving(scratch):
    measure(*PHRASEDEX, "index", *FILES, "-i", scratch / "index")
    write_queries(scratch)
    queries = json.loads((scratch / "short").read_text())
    update = "".join(
        json.dumps({"id": f"new{n}", "text": text}) + "\n"
        for n, text in zip(range(500), texts(FILES[:1]), strict=False)
    )
    (scratch / "update.jsonl").write_text(update)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(
        [*PHRASEDEX, "serve", "-i", scratch / "index", "--port", "0"], stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            address, end = (
                re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0],
                time.monotonic() + LOAD_SECONDS,
            )

            def get(path):
                with opener.open(
                    f"{address}api/{path}", timeout=30
                ) as response:  # any error ends the benchmark
                    return json.load(response)

            def client(seed):
                rng, latencies = random.Random(seed), []
                while (started := time.monotonic()) < end:
                    get(f"search?q={urllib.parse.quote(rng.choice(queries))}")
                    latencies.append(time.monotonic() - started)
                return latencies

            before = get("info")["documents"]
            with ThreadPoolExecutor(CLIENTS) as pool:
                running = pool.map(client, range(CLIENTS))
                time.sleep(LOAD_SECONDS / 3)
                measure(*PHRASEDEX, "index", scratch / "update.jsonl", "-i", scratch / "index")
                seen = get("info")["documents"] - before
                latencies = sorted(each for latencies in running for each in latencies)
        finally:
            server.kill()
    figures = [
        f"{1000 * each:.0f}" for each in (statistics.median(latencies), latencies[int(0.99 * len(latencies))])
    ]
    header = ["requests a second", "new documents seen", "median ms", "p99 ms"]
    print_table(
        f"{CLIENTS} clients for {LOAD_SECONDS} s on 140 MB, with snippets",
        header,
        [[f"{len(latencies) / LOAD_SECONDS:.0f}", seen, *figures]],
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or ["refresh", "documents", "scoring", "serving"]:
        with TemporaryDirectory() as folder:
            globals()[name](Path(folder))
