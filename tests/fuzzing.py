"""Seeded mutation fuzzing. The tests run a quick round, and benchmarks/fuzz.py a long one."""

import io
import random
import zipfile
from dataclasses import dataclass, field, replace

from corpora import write
from documents import zipped

from phrasedex import Document, Index, PhrasedexError
from phrasedex.base.errors import collecting_warnings
from phrasedex.indexer.readers import SourceFile, read_documents

# How a reader's unforeseen end is reported. The run survives it, but the fuzzer counts it as a fault.
_UNFORESEEN = ("its reader", "reading it took")
_PIECES = [
    *(bytes([each]) for each in b"\0\t\n\r \"'#$%&*,-./09:;<=>[\\]_`{|}\xff"),
    *(
        each.encode()
        for each in ("-1", "1e999", "nan", "9" * 30, "²", "\ufeff", "\u2028", "\\ud800", "&#xd800;")
    ),
]


@dataclass
class Outcome:
    read: int = 0
    refused: int = 0
    faults: list[str] = field(default_factory=list)


def mutated(data, rng):
    damaged = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        start, other = rng.randrange(len(damaged) + 1), rng.randrange(len(data))
        copied = data[other : other + rng.randint(1, 40)] * rng.choice([1, 1, 2, 50])
        piece = rng.choice([b"", rng.randbytes(2), copied, rng.choice(_PIECES), rng.choice(_PIECES)])
        # Writing over keeps the offsets in a binary format true.
        length = rng.choice([0, len(piece), len(piece), rng.randint(1, 20)])
        damaged[start : len(damaged) if rng.random() < 0.03 else start + length] = piece
    return bytes(damaged)


def changed(data, change, rng):
    """A ZIP file is mostly changed in one part, since its checksums would refuse any other change."""
    if not data.startswith(b"PK") or rng.random() < 0.2:
        return change(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    names = [name for name in parts if parts[name]]
    main = [
        name for name in names if any(word in name for word in ("content", "document.", "sheet", "slides/"))
    ]
    name = rng.choice(rng.choice([names, main or names]))
    return zipped(parts | {name: change(parts[name])}, zipfile.ZIP_STORED)


def fuzz_reader(folder, name, data, rounds, seed=0):
    """What the damaged files give is then indexed and searched."""
    rng, outcome, documents = random.Random(f"{seed} {name}"), Outcome(), []
    for number in range(rounds):
        content = changed(data, lambda part: mutated(part, rng), rng)
        path = write(folder / f"{number}-{name}", content)
        with collecting_warnings():
            found = list(read_documents(SourceFile(path, path.name, len(content))))
        reasons = [each.reason for each in found if not isinstance(each, Document)]
        documents += [each for each in found if isinstance(each, Document)]
        faults = [
            each for each in reasons if any(map(each.__contains__, _UNFORESEEN)) or not _is_one_line(each)
        ]
        outcome.faults += [f"{path}: {each}" for each in faults]
        outcome.refused += bool(reasons)
        outcome.read += not reasons
        if not faults:
            path.unlink()
    numbered = [replace(each, id=f"{number} {each.id}") for number, each in enumerate(documents)]
    with (
        collecting_warnings(),
        Index.build(folder / f"index-of-{name}", [Document("a", "heat"), *numbered]) as index,
    ):
        assert index.search("heat pump", 1000, passages=True)
    return outcome


def fuzz_function(function, data, rounds, seed=0):
    """It is given bytes, and may raise only our own errors."""
    rng, outcome = random.Random(seed), Outcome()
    for _ in range(rounds):
        content = mutated(data, rng)
        try:
            with collecting_warnings():
                function(content)
            outcome.read += 1
        except Exception as error:
            outcome.refused += 1
            if not isinstance(error, PhrasedexError) or not _is_one_line(str(error)):
                outcome.faults.append(f"{content[:300]!r}: {error!r}"[:600])
    return outcome


def _is_one_line(text):
    return bool(text) and "\n" not in text and "\r" not in text
