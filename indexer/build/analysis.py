"""A chunk's records to their words, noun phrases and atoms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Flags, Ints, bounds_of, lengths_of, ranges, run_starts
from phrasedex.base.batching import batched
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.languages import Language, main_language
from phrasedex.models.parsers.counts import CountTable, merge
from phrasedex.models.text.atoms import WordPlaces, find_atoms, place_words
from phrasedex.models.text.sketch import Sketch
from phrasedex.models.text.tokens import tokenize

from ..store.contents import Contents, Stream
from ..store.records import Records
from ..store.transcript import AtomRun, Fits, Transcript

_SLICE_CHARACTERS = 1_250_000
_BATCH_CHARACTERS = 2_750_000  # which takes in an ordinary chunk


class Analysed(NamedTuple):
    contents: Contents  # with no heads inside units yet
    traits: Ints  # (words,) as a parser takes them
    observed: CountTable  # what it can learn from them


def slices(text: str, limit: int = _SLICE_CHARACTERS) -> Iterator[str]:
    """A long text cut at paragraphs, or failing that at sentences or words, to bound the memory of analysis."""
    start = 0
    while len(text) - start > limit:
        cuts = (
            text.rfind(mark, start + limit // 2, start + limit) for mark in ("\n\n", ".\n", ". ", "\n", " ")
        )
        end = next((cut + 1 for cut in cuts if cut >= 0), start + limit)
        yield text[start:end]
        start = end
    yield text[start:]


def _stream(sketch: Sketch, is_identifier: Flags) -> Stream:
    """`is_identifier` is (parts,)."""
    words = sketch.words
    uses = np.bincount(words.parts, minlength=len(words.part_keys))
    used = uses.nonzero()[0]
    uses[is_identifier] += len(words.parts)  # only that spelling shows its parts
    used = used[np.lexsort((-uses[used], words.part_keys[used]))]
    firsts = run_starts(words.part_keys[used])  # each key's most frequent spelling
    numbers = np.zeros(len(uses), np.uint32)
    numbers[used] = np.arange(len(firsts)).repeat(np.diff(firsts, append=len(used)))
    vocabulary = words.vocabulary.select(used[firsts].tolist())
    return Stream(words.part_keys[used[firsts]], vocabulary, numbers[words.parts], sketch.links)


class _Text(NamedTuple):
    """What is tokenized as one text. A document is its title, then each of its passages."""

    row: int  # its place among the chunk's titles and passages
    text: str
    continues: bool  # a sentence may run on into it, so that passages do not change the analysis
    breaks: bool  # no exact phrase may
    origin: int  # its offset in its passage, which counts a title as the start of the first


def _batches(records: Records, passages: Iterable[str]) -> Iterator[tuple[Language, list[_Text]]]:
    by_language: dict[Language, list[_Text]] = {}
    remaining, rows = iter(passages), count()
    for title, code, size in zip(
        records.strings["titles"], records.strings["language"], records.passage_counts.tolist(), strict=True
    ):
        own = by_language.setdefault(main_language(code), [])
        for nth, text in enumerate([title, *islice(remaining, size)]):
            row, origin, breaks = next(rows), len(title) * (nth == 1), nth == 1 or (nth == 0 and bool(title))
            for piece in slices(text):
                own.append(_Text(row, piece, nth > 1, breaks, origin))
                origin, breaks = origin + len(piece), False
    for language, texts in by_language.items():
        for batch in batched(((each, len(each.text)) for each in texts), _BATCH_CHARACTERS):
            yield language, batch


class _Batch(NamedTuple):
    """The analysis of some texts."""

    stream: Stream
    atoms: AtomRun
    by_word: tuple[Array, ...]  # its traits, whether it is an identifier, and its WordPlaces within its text
    by_text: tuple[Ints, ...]  # its row, its words and its atoms


def _analyse_batch(sketch: Sketch, texts: list[_Text]) -> _Batch:
    rows, _, _, breaks, origins = zip(*texts, strict=True)
    atoms, lengths = find_atoms(sketch.tokens, np.array(breaks)), lengths_of(sketch.text_bounds)
    firsts, starts, sizes = place_words(sketch.tokens, sketch.words, atoms)
    facts = sketch.tokens.facts
    is_identifier = facts.known.described.is_identifier.take(facts.part_rows())
    return _Batch(
        _stream(sketch, is_identifier),
        AtomRun(atoms.keys, atoms.widths, atoms.rows.astype(np.uint32)),
        (
            sketch.phrases.traits,
            is_identifier.take(sketch.words.parts),
            (firsts - atoms.texts[:-1].repeat(lengths)).astype(np.int32),
            (starts + np.repeat(origins, lengths)).astype(np.int32),
            sizes,
        ),
        (np.array(rows), lengths, lengths_of(atoms.texts)),
    )


def _joined(batches: list[_Batch]) -> _Batch:
    """In the order of the documents, which differs from that of the batches where languages alternate."""
    streams, runs, by_words, by_texts = zip(*batches, strict=True)
    stream, atoms = Stream.concatenate(streams), AtomRun.concatenate(runs)
    by_word, by_text = (tuple(map(np.concatenate, zip(*each, strict=True))) for each in (by_words, by_texts))
    if not (lengths_of(by_text[0]) < 0).any():
        return _Batch(stream, atoms, by_word, by_text)
    order = by_text[0].argsort(kind="stable")
    words, numbers = (ranges(bounds_of(lengths)[order], lengths[order]) for lengths in by_text[1:])
    return _Batch(
        stream._replace(words=stream.words[words], links=stream.links[words]),
        atoms._replace(numbers=atoms.numbers[numbers]),
        tuple(column[words] for column in by_word),
        tuple(column[order] for column in by_text),
    )


def _by_passage(rows: Ints, lengths: Ints, titles: Ints) -> tuple[Ints, Ints]:
    """From the texts' lengths: (passages,) with a title's added to the first one's, and (documents,) the titles'."""
    totals = np.bincount(rows, lengths).astype(np.intp)
    totals[titles + 1] += totals[titles]
    return np.delete(totals, titles), totals[titles]


def _analyse_texts(
    records: Records, passages: Iterable[str], analyzer: Analyzer, learn: bool
) -> tuple[_Batch, CountTable]:
    """Only the joined batch outlives this, so that a long document is not held twice."""
    batches, observations = [], []
    for language, texts in _batches(records, passages):
        continues = np.array([False, *(each.continues for each in texts[1:])])
        sketch = analyzer.sketch(tokenize([each.text for each in texts], True, language, continues))
        batches.append(_analyse_batch(sketch, texts))
        if learn:
            observations.append(analyzer.observe(sketch.phrases))
    observed = observations[0] if len(observations) == 1 else merge(observations)
    return _joined(batches), observed


def analyse_records(records: Records, passages: Iterable[str], analyzer: Analyzer, learn: bool) -> Analysed:
    (stream, atoms, by_word, by_text), observed = _analyse_texts(records, passages, analyzer, learn)
    (traits, is_identifier, firsts, starts, sizes), (rows, word_counts, atom_counts) = by_word, by_text
    titles = bounds_of(records.passage_counts + 1)[:-1]
    lengths, title_lengths = _by_passage(rows, word_counts, titles)
    atom_lengths, title_atoms = _by_passage(rows, atom_counts, titles)
    places = WordPlaces(firsts + bounds_of(atom_counts)[:-1].repeat(word_counts), starts, sizes)
    fits = Fits.of(
        places, is_identifier, atoms.widths.take(atoms.numbers), bounds_of(lengths), bounds_of(atom_lengths)
    )
    contents = Contents(
        records, stream, Transcript(atoms, fits, atom_lengths, title_atoms), lengths, title_lengths
    )
    return Analysed(contents, traits, observed)
