import json
import socket
import sys
import time
import urllib.parse
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest

from phrasedex import Document, Index

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere one process answers")


def totals(address, query):
    """What many clients at once are told, so that each process answers some."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def total(_):
        with opener.open(f"{address}api/search?q={query}", timeout=30) as response:
            return json.load(response)["total"]

    with ThreadPoolExecutor(8) as pool:
        return set(pool.map(total, range(60)))


def is_listening(address):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", urllib.parse.urlsplit(address).port)) == 0


def test_every_process_follows_a_commit_and_ends_with_a_killed_parent(tmp_path, serve):
    index = Index.build(tmp_path, [Document("a", "An otter den.")])
    with serve(tmp_path, "--jobs", "3") as address:
        assert totals(address, "otter") == {1}
        index.add([Document("b", "An otter slide.")])
        assert totals(address, "otter") == {2}
        assert is_listening(address)
    for _ in range(300):
        if not is_listening(address):
            break
        time.sleep(0.1)
    assert not is_listening(address)
