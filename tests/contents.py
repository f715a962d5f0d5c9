"""Reading one file with one reader, and looking at the document's structure."""

import shutil
import subprocess
from bisect import bisect_right

import pytest
from corpora import write

from phrasedex.indexer.readers import ReadOptions, SourceFile


def read_all(reader, path, content, **options):
    return list(reader(SourceFile(write(path, content), path.name, options=ReadOptions(**options))))


def read_one(reader, path, content, **options):
    (document,) = read_all(reader, path, content, **options)
    return document


def words(document):
    return " ".join(document.text.split())


def outline(document):
    return [(section.level, section.heading, section.anchor) for section in document.sections]


def line_of(document, word):
    offset = document.text.index(word)
    mark = document.lines[bisect_right([mark.start for mark in document.lines], offset) - 1]
    return mark.line + document.text.count("\n", mark.start, offset)


def assert_true_lines(document, source, marked_words):
    for word in marked_words.split():
        assert line_of(document, word) == source.count("\n", 0, source.index(word)) + 1, word


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def pandoc(markdown, *arguments):
    command = ["pandoc", "--standalone", "--from", "markdown", *arguments]
    return subprocess.run(command, input=markdown.encode(), capture_output=True, check=True).stdout
