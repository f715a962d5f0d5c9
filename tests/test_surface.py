"""A program written against a release keeps working. Each release's list is made by surface.py, and never edited."""

from pathlib import Path

from surface import surface

import phrasedex

RELEASES = sorted((Path(__file__).parent / "fixtures").glob("surface-*.txt"))


def test_nothing_that_was_released_is_gone():
    released = {line for path in RELEASES for line in path.read_text("utf-8").splitlines()}
    assert len(released) > 500
    assert sorted(released - surface()) == []


def test_the_public_names():
    assert phrasedex.__all__ == [
        *["Document", "Hit", "Index", "PhrasedexError", "PhrasedexWarning", "Ranking", "analyze", "evaluate"]
    ]
