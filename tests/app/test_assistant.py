import asyncio
import os
import shutil
import sys
from pathlib import Path

import pytest
from corpora import write
from mcp import Client, StdioServerParameters

from phrasedex import Document, Index
from phrasedex.assistant import create_server

FILLER = "Some plain words fill this paragraph up. " * 20 + "\n\n"
MANUAL = (
    f"# Manual\n\n{FILLER * 40}## Bleeding\n\nOpen the bleed valve of the heat pump.\n\n## Other\n\n{FILLER}"
)


async def call(client, tool, **arguments):
    result = await client.call_tool(tool, arguments)
    assert not result.is_error, result.content
    return result.structured_content


def test_a_session_over_standard_streams(cli):
    write(os.fsdecode(b"docs/caf\xe9.txt"), "Strong espresso.")
    cli("index", write("docs/manual.md", MANUAL).parent)
    index = Index.open(".phrasedex")
    text, stray = index.document("manual.md").text, []

    async def session():
        command = StdioServerParameters(
            command=sys.executable, args=["-m", "phrasedex", "mcp"], env=dict(os.environ)
        )

        async def note_stray(message):  # the client hands over any line that is not the protocol's
            stray.append(message)

        async with Client(command, message_handler=note_stray) as client:
            tools = (await client.list_tools()).tools
            assert [tool.name for tool in tools] == ["search", "read", "outline", "concepts"]
            assert all(tool.annotations.read_only_hint and tool.description for tool in tools)

            hit = (await call(client, "search", query="bleed valve"))["hits"][0]
            assert (hit["id"], hit["section"]) == ("manual.md", "Bleeding")
            assert "bleed valve" in hit["text"] == text[hit["start"] : hit["end"]]
            assert (
                "bleed valve" in (await call(client, "read", id="manual.md", section=hit["section"]))["text"]
            )
            outline = await call(client, "outline", id="manual.md")
            assert [part["section"] for part in outline["sections"]] == ["Bleeding", "Other"]
            first = await call(client, "read", id="manual.md")
            rest = await call(client, "read", **first["next"])
            assert (len(first["text"]), first["text"] + rest["text"], rest["next"]) == (20_000, text, None)
            assert (await call(client, "concepts", query="valve"))["keyphrases"]
            uses = await call(client, "concepts", id="manual.md", word="valve")
            assert any("bleed valve" in phrase for phrase in uses["as_head"])
            odd = (await call(client, "search", query="espresso"))["hits"][0]
            assert (await call(client, "read", id=odd["id"]))["text"] == "Strong espresso."

            assert not (await call(client, "search", query="zebra"))["hits"]
            index.add([Document("new", "A zebra.")])
            assert (await call(client, "search", query="zebra"))["hits"][0]["text"] == "A zebra."

    asyncio.run(session())
    assert stray == []


@pytest.mark.parametrize(
    ("tool", "arguments", "cause"),
    [
        ("search", {"query": "x", "k": 0}, "greater than or equal to 1"),
        ("search", {}, "query"),
        ("search", {"query": "x" * 200_000}, "100,000"),
        ("read", {"id": "absent"}, "no document with id 'absent'"),
        ("read", {"id": "glacier.md", "page": 3}, "no page 3"),
        ("read", {"id": "glacier.md", "start": 9, "end": 2}, "after the end"),
        ("concepts", {"id": "glacier.md", "query": "ice"}, "not both"),
    ],
)
def test_bad_arguments_are_tool_errors_with_their_cause(sample_folder, tool, arguments, cause):
    async def session():
        async with Client(create_server(sample_folder)) as client:
            return await client.call_tool(tool, arguments)

    result = asyncio.run(session())
    assert result.is_error
    assert cause in result.content[0].text


def test_an_index_without_passages_gives_documents(tmp_path):
    folder = shutil.copytree(Path(__file__).parent.parent / "fixtures/format-1/index", tmp_path / "index")

    async def session():
        async with Client(create_server(folder)) as client:
            return (await call(client, "search", query="heat pump"))["hits"]

    hits = asyncio.run(session())
    assert [hit["id"] for hit in hits] == [hit.id for hit in Index.open(folder).search("heat pump")]
    assert "pump" in hits[0]["text"]


def test_without_the_extra_it_says_what_to_install(cli, sample_folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "mcp.server.mcpserver", None)
    assert "phrasedex[mcp]" in cli.error("mcp", "-i", sample_folder)
