import pytest
from corpora import random_documents, write

from phrasedex.indexer.build import progress
from phrasedex.indexer.build.writer import writing
from phrasedex.indexer.sources.refresh import refresh
from phrasedex.terminal import _time_left


@pytest.mark.parametrize("jobs", [1, 2])
def test_reading_rises_to_its_total_and_names_the_files(tmp_path, small_chunks, monkeypatch, jobs):
    monkeypatch.setattr(progress, "_REDRAW_SECONDS", -1)
    monkeypatch.setattr(progress, "CHUNK_CHARACTERS", 3000)
    names = {write(tmp_path / f"docs/{each.id}.txt", each.text).name for each in random_documents(60)}
    calls = []
    with writing(tmp_path / "index", jobs=jobs, progress=lambda *call: calls.append(call)) as writer:
        assert refresh(writer, [tmp_path / "docs"]).added == 60
    _, done, totals, files = zip(*(call for call in calls if call[0] == "Reading"), strict=True)
    assert list(done) == sorted(done)
    assert (done[0], done[-1]) == (0, totals[0])
    named = set(files) - {""}
    assert named == names if jobs == 1 else named and named <= names


def test_the_time_left():
    assert _time_left(30, 1, 4) == "1:30 left"
    assert _time_left(3661, 1, 2) == "1:01:01 left"
    assert _time_left(30, 0, 4) == _time_left(30, 1, None) == ""
