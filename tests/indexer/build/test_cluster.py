"""A real Dask scheduler and two worker processes, all on 127.0.0.1."""

import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from corpora import long_documents, random_documents, random_queries, ranked, write, write_jsonl
from faulty_library import install_faulty_library

from phrasedex import Document, Index, PhrasedexError, Ranking
from phrasedex._latest import LatestSearcher
from phrasedex._searchers import cluster_at, searcher_of
from phrasedex.indexer import shares
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.searcher import Searcher
from phrasedex.web.site import create_site

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Cluster:
    def __init__(self, folder):
        self.processes, record = [], folder / "scheduler.json"
        self.start("scheduler", "--port", "0", "--scheduler-file", record)
        wait_for(lambda: record.exists() and record.read_text().endswith("}"))
        self.address = json.loads(record.read_text())["address"]

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOCAL]
        self.processes.append(subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))

    def add_workers(self, count):
        from distributed import Client

        for _ in range(count):
            self.start("worker", self.address, "--nthreads", "1", "--no-nanny")
        with Client(self.address) as client:
            client.wait_for_workers(count, timeout=60)


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.wait()


def test_a_cluster_builds_and_ranks_as_one_machine_does_even_when_a_worker_dies(cli, cluster):
    cluster.add_workers(2)
    documents = random_documents(6000)
    for part in range(4):
        write_jsonl(
            f"corpus/{part}.jsonl",
            [Document(f"{part}-{each.id}", each.text * 2, each.title) for each in documents],
        )
    local = Index.build("local", "corpus")
    command = [
        sys.executable,
        "-m",
        "phrasedex",
        "index",
        "corpus",
        "-i",
        "shared",
        "--scheduler",
        cluster.address,
    ]
    with subprocess.Popen(command) as build:
        wait_for(lambda: any(Path("shared").glob("*/*.draft")))
        assert build.poll() is None
        cluster.processes[-1].kill()
    assert build.returncode == 0
    shared = Index.open("shared")
    assert len(shared) == 24_000
    for text in random_queries(10):
        assert ranked(shared, text) == ranked(local, text)

    topics = write("topics.tsv", "".join(f"{n}\t{text}\n" for n, text in enumerate(random_queries(40))))
    cli("run", topics, "-i", "local", "-o", "local.run", "-k", 20)
    cli("run", topics, "-i", "shared", "-o", "shared.run", "-k", 20, "--scheduler", cluster.address)
    assert Path("shared.run").read_bytes() == Path("local.run").read_bytes()

    # Each process has its own /proc/self, so the workers cannot see what the client sees there.
    descriptor = os.open(".", os.O_RDONLY)
    private = f"/proc/self/fd/{descriptor}/private"
    assert "cannot see" in cli.error("index", "corpus", "-i", private, "--scheduler", cluster.address)
    os.close(descriptor)


def test_workers_share_out_the_segments_and_a_lost_share_moves(cli, cluster, small_chunks, monkeypatch):
    cluster.add_workers(2)
    documents = [*long_documents(40), *(Document(f"x{each.id}", each.text) for each in random_documents(400))]
    documents.append(Document("german", "Die Wärmepumpe steht im Garten.", language="de"))
    Index.build("a", documents[:200], jobs=1).remove("d3")
    Index.build("b", documents[200:], jobs=1)
    queries = [*random_queries(3), '"a heat" +pump -river', "gardn pu*", "Wärmepumpen"]

    def answers(searcher):
        found = (
            searcher.search(text, 5, Ranking.preset(name)) for text in queries for name in ("default", "best")
        )
        return [([hit.as_dict(explain=True) for hit in each.hits], each.matching.tolist()) for each in found]

    expected = answers(Searcher(Snapshot.open(Path("a"), Path("b"))))
    both = ["-i", "a", "-i", "b"]
    assert cli.ids(queries[0], *both, "--scheduler", cluster.address) == cli.ids(queries[0], *both)
    with cluster_at(cluster.address) as workers:
        searcher = searcher_of(Snapshot.open(Path("a"), Path("b")), workers)
        assert answers(searcher) == expected
        assert len(set(searcher.snapshot.keepers)) == 2
        assert not searcher.snapshot._cache._newer  # the client has read no list
        cluster.processes.pop().kill()
        assert answers(searcher) == expected
        assert len(set(searcher.snapshot.keepers)) == 1
        client = create_site(LatestSearcher(Path("a"), cluster=workers)).test_client()
        assert client.get("/api/search?q=pump").json["hits"]
        cluster.processes.pop().kill()
        with pytest.raises(PhrasedexError, match="all the workers"):
            searcher.search("heat pump", 5, Ranking())
        assert client.get("/api/search?q=heat").status_code == 503
        cluster.processes[0].kill()
        with pytest.raises(PhrasedexError, match="lost the scheduler"):
            searcher.search("heat pump", 5, Ranking())
        wait_for(lambda: workers._client.status == "closed")  # it has stopped trying to reconnect
        response = client.get("/api/search?q=river")
        assert response.status_code == 503
        assert "lost the scheduler" in response.json["error"]


def test_answers_that_take_longer_to_fetch_than_a_poll_still_arrive(cli, cluster, monkeypatch):
    monkeypatch.setattr(shares, "_POLL_SECONDS", 0.001)
    monkeypatch.setattr(shares, "_ANSWER_SECONDS", 20)
    cluster.add_workers(2)
    documents = random_documents(200)
    Index.build("a", documents[:100], jobs=1)
    Index.build("b", documents[100:], jobs=1)
    topics = write("topics.tsv", "".join(f"{n}\t{text}\n" for n, text in enumerate(random_queries(16))))
    cli("run", topics, "-i", "a", "-i", "b", "-o", "local.run")
    cli("run", topics, "-i", "a", "-i", "b", "-o", "shared.run", "--scheduler", cluster.address)
    assert Path("shared.run").read_bytes() == Path("local.run").read_bytes() != b""


def test_a_reader_that_crashes_on_a_worker_costs_its_file_alone(cli, cluster, tmp_path, monkeypatch):
    install_faulty_library(tmp_path / "docs", monkeypatch, "crash")
    write("docs/good.txt", "A heat pump.")
    cluster.add_workers(1)
    (problem,) = cli.json("index", "docs", "--scheduler", cluster.address)[0]["problems"]
    assert (Path(problem["path"]).name, "crashed" in problem["reason"]) == ("stock.xls", True)
    assert cli.ids("pump") == ["good.txt"]
    assert cluster.processes[-1].poll() is None


def test_a_worker_with_another_stemmer_is_refused(cli, cluster, tmp_path, monkeypatch):
    write(tmp_path / "other/PyStemmer-0.1.dist-info/METADATA", "Name: PyStemmer\nVersion: 0.1\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "other"), prepend=os.pathsep)
    cluster.add_workers(1)
    assert "does not have PyStemmer" in cli.error(
        "index", write("a.txt", "pump"), "--scheduler", cluster.address
    )


def test_an_unreachable_scheduler(cli):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert f"no Dask scheduler answers at {address}" in cli.error(
            "index", write("a.txt", "pump"), "--scheduler", address
        )
