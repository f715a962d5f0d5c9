import pytest

from phrasedex import Document, Index
from phrasedex.web.site import create_site


def test_the_api_has_the_fields_of_the_command_line(cli, client, folder):
    hits = cli.json("search", "horse race", "-i", folder, "--explain", "--preset", "best", "-k", 4)
    assert client.get("/api/search?q=horse+race&explain=1&preset=best&k=2&page=2").json["hits"] == hits[2:]
    assert [client.get("/api/analyze?q=a+race+horse").json] == cli.json(
        "analyze", "a race horse", "-i", folder
    )
    assert [client.get("/api/concepts?id=glacier.md").json] == cli.json(
        "concepts", "--id", "glacier.md", "-i", folder
    )


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("terminology b", None),
        ("terminology ba", "terminology bank"),
        ("my heat ", "my heat transfer"),
        ("sourd", "sourdough starter"),
    ],
)
def test_completion(client, typed, offered):
    completions = [
        each.lower() for each in client.get("/api/complete", query_string={"q": typed}).json["completions"]
    ]
    assert offered in completions if offered else completions == []


@pytest.mark.parametrize(
    ("request_path", "status", "cause"),
    [
        ("search", 400, "q is missing"),
        ("search?q=x&k=0", 400, "k must be"),
        ("search?q=x&page=101", 400, "page must be a whole number from 1 to 100"),
        ("search?q=x&variant=HM", 400, "unknown variant"),
        ("search?q=x&b=nan", 400, "b must be"),
        ("search?q=x&colour=red", 400, "unknown parameter 'colour'"),
        ("search?q=" + "x" * 2001, 400, "longer than 2,000"),
        ("search?q=x&date=May", 400, "date must be a year or a month"),
        ("search?q=x&sort=size", 400, "unknown sort"),
        ("part?id=n0&at=-1", 400, "at must be"),
        ("concepts?word=the", 400, "not one indexed word"),
        ("document?id=../../etc/passwd", 404, "no document"),
        ("../static/../site.py", 404, "not found"),
    ],
)
def test_bad_requests_name_their_cause(client, request_path, status, cause):
    response = client.get(f"/api/{request_path}")
    assert response.status_code == status
    assert cause in response.json["error"]


def test_it_is_read_only_and_checks_the_host(client):
    assert client.post("/api/search?q=x").status_code == 405
    assert client.get("/api/info", headers={"Host": "elsewhere.example"}).status_code == 400
    assert client.get("/api/info", headers={"Host": "127.0.0.1:8000"}).status_code == 200


def test_a_new_commit_is_seen_without_a_restart(tmp_path):
    index = Index.build(tmp_path, [Document("a", "heat pump")])
    client = create_site(tmp_path).test_client()
    assert client.get("/api/concepts").json["keyphrases"] == ["heat pump"]
    index.update([Document("a", "river bank")])
    assert client.get("/api/concepts").json["keyphrases"] == ["river bank"]


@pytest.mark.parametrize(
    ("typed", "searched"),
    [
        ("terminology ba", "terminology ba*"),
        ("heat pump", "heat pump"),
        ("heat p", "heat"),
        ("vitamin A", "vitamin A"),
        ("retrieval of", "retrieval of"),
        ('"heat pu', '"heat pu'),
        ("heat -pu", "heat -pu"),
        ("sourdogh", "sourdogh"),
        ("热泵", "热泵"),
    ],
)
def test_an_unfinished_word(client, typed, searched):
    assert client.get("/api/search", query_string={"q": typed, "typing": 1}).json["query"] == searched


def test_each_filters_count_is_the_total_that_choosing_it_gives(client):
    def choices(**chosen):
        answer = client.get("/api/filters", query_string={"q": "otter", **chosen}).json
        found = {
            group: {each["value"]: each["documents"] for each in answer[group]}
            for group in ("kind", "folder", "date")
        }
        for group, counts in found.items():
            for value, count in counts.items():
                narrowed = client.get("/api/search", query_string={"q": "otter", **chosen, group: value}).json
                assert narrowed["total"] == len(narrowed["hits"]) == count
        return found

    assert choices() == {
        "kind": {"text": 2, "web": 1},
        "folder": {"notes": 3},
        "date": {"2024": 1, "2023": 2},
    }
    assert choices(folder="notes")["folder"] == {"notes/north": 2, "notes/south": 1}
    assert choices(date="2023") == {
        "kind": {"text": 2},
        "folder": {"notes": 2},
        "date": {"2023-08": 1, "2023-03": 1},
    }
    assert choices(kind="web", folder="note") == {"kind": {}, "folder": {"notes": 1}, "date": {}}


def test_an_index_with_nothing_in_it(tmp_path):
    Index.build(tmp_path, [Document("a", "heat pump")]).remove("a")
    client = create_site(tmp_path).test_client()
    assert client.get("/api/filters?q=heat").json["kind"] == []
    assert client.get("/api/search?q=heat&kind=pdf&typing=1").json["total"] == 0
