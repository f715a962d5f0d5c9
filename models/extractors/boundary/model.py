"""The `boundary` extractor and its model file, which is text that a user can read and edit.

A file has a section for each source of tags: `given` for those of the training data, and `jieba` for raw
Chinese. A model with no `jieba` section reads raw text through our English tagger.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from phrasedex.base.arrays import NO_INTS, Flags, bounds_of, lengths_of
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_text
from phrasedex.models.languages import BY_SCRIPT, Language
from phrasedex.models.modelfile import BOUNDARY_HEADER
from phrasedex.models.text.tagset import TAGS
from phrasedex.models.text.tokens import Spans, Tokens

from .pairing import DEFINITIONS, PAIRINGS, Boundaries
from .rules import Marking, Rule, possible_spans
from .text import TaggedText

_GUIDE = """\
# Rules apply in order, to a span from word b to word e. Te+1 is the tag after it, Wb+0 its first word,
# and $ stands beyond the sentence. `pair` lines count no bracket, [, ] and ][ between two tags.
"""


class Corrected(NamedTuple):
    """The two stages, for one tag set."""

    boundaries: Boundaries
    rules: tuple[Rule, ...] = ()

    def find(self, text: TaggedText) -> Spans:
        """In tokens."""
        marking = Marking(text, self.boundaries.find(text), possible_spans(text, self.boundaries))
        for rule in self.rules:
            marking = marking.after(rule)
        return text.in_tokens(marking.phrases)

    def lines(self) -> Iterator[str]:
        boundaries = self.boundaries
        yield from (f"{name} {getattr(boundaries, name)}" for name in ("definitions", "pairing", "threshold"))
        yield from map(str, self.rules)
        yield from (
            " ".join(map(str, ["pair", *pair, *counts])) for pair, counts in sorted(boundaries.counts.items())
        )
        yield from (
            " ".join(map(str, ["joint", *tags, count])) for tags, count in sorted(boundaries.joint.items())
        )


def _read_line(line: str, settings: dict[str, Any], rules: list[Rule]) -> None:
    kind, *cells = line.split()
    if kind == "pair" and len(cells) == 6 and all(map(str.isdecimal, cells[2:])):
        settings["counts"][cells[0], cells[1]] = list(map(int, cells[2:]))
    elif kind == "joint" and len(cells) == 5:
        settings["joint"][tuple(cells[:4])] = int(cells[4])
    elif kind == "threshold" and len(cells) == 1:
        settings[kind] = float(cells[0])
    elif " ".join(cells) in {"definitions": DEFINITIONS, "pairing": PAIRINGS}.get(kind, ()):
        settings[kind] = cells[0]
    else:
        rules.append(Rule.parse(line))


class BoundaryExtractor:
    needs_tags = True

    def __init__(self, source: str, path: Path = Path("model")) -> None:
        self._source, self._path = source, path
        # The language whose raw text it reads, or None if it reads English through our tagger.
        self.language = next(
            (each for each in BY_SCRIPT if each.extractor and f"\ntags {each.extractor.tag_set}" in source),
            None,
        )

    @classmethod
    def of(cls, sections: dict[str, Corrected]) -> BoundaryExtractor:
        body = "".join(
            f"\ntags {name}\n" + "".join(f"{line}\n" for line in each.lines())
            for name, each in sections.items()
        )
        return cls(f"{BOUNDARY_HEADER}\n{_GUIDE}{body}end\n")

    @classmethod
    def load(cls, path: Path) -> BoundaryExtractor:
        source = read_text(path)
        if not source.startswith(BOUNDARY_HEADER) or not source.rstrip().endswith("\nend"):
            raise FileError(
                path, f"damaged: a boundary model starts with `{BOUNDARY_HEADER}` and ends with `end`"
            )
        return cls(source, path)

    def to_bytes(self) -> bytes:
        return self._source.encode()

    @cached_property
    def sections(self) -> dict[str, Corrected]:
        """Parsed on first use, so that English text never pays for it."""
        parts: dict[str, tuple[dict[str, Any], list[Rule]]] = {}
        name = "given"
        for number, line in enumerate(map(str.strip, self._source.rstrip().split("\n")[1:-1]), 2):
            try:
                if line.startswith("tags "):
                    name = line.split()[1]
                elif line and not line.startswith("#"):
                    _read_line(line, *parts.setdefault(name, ({"counts": {}, "joint": {}}, [])))
            except ValueError as error:
                raise FileError(self._path, str(error), number) from None
        return {
            name: Corrected(Boundaries(**settings), tuple(rules)) for name, (settings, rules) in parts.items()
        }

    def find(
        self, words: Sequence[str], tags: Sequence[str], tokens: Tokens, section: str = "given"
    ) -> Spans:
        if section not in self.sections:
            raise FileError(self._path, f"has no `tags {section}` section")
        return self.sections[section].find(TaggedText(words, tags, tokens.sentences))

    def spans_in(self, language: Language, tokens: Tokens, belongs: Flags) -> Spans:
        """The phrases of the sentences that belong to a language with tags of its own."""
        own, positions = language.extractor, belongs.nonzero()[0]
        assert own is not None
        sentences = bounds_of(lengths_of(tokens.sentences)[belongs[tokens.sentences[:-1]]])
        words = [own.spell(tokens.forms[form]) for form in tokens.ids[positions].tolist()]
        starts, ends = self.find(
            words, list(map(own.tag, words)), tokens._replace(sentences=sentences), own.tag_set
        )
        return Spans(positions[starts], positions[ends - 1] + 1)

    def spans(self, tokens: Tokens) -> Spans:
        """The phrases of English text, of which a model for another language finds none."""
        if self.language is not None:
            return Spans(NO_INTS, NO_INTS)
        assert tokens.tags is not None
        return self.find(
            tokens.spellings(0, len(tokens.ids)), [TAGS[tag] for tag in tokens.tags.tolist()], tokens
        )
