import gc
import os
import random
from pathlib import Path

import numpy as np
import pytest

from phrasedex.base.arrayfile import open_arrays, read_arrays, serialise
from phrasedex.base.checksums import BLOCK_BYTES
from phrasedex.base.errors import FileError

ARRAYS = {
    "bytes": np.arange(3 * BLOCK_BYTES + 5).astype(np.uint8),
    "none": np.zeros(0, np.uint16),
    "keys": np.arange(5000, dtype=np.uint64),
    "table": np.arange(3000 * 16, dtype=np.uint16).reshape(-1, 16),
}


def flipped(path, content, position):
    path.write_bytes(content[:position] + bytes([content[position] ^ 0x10]) + content[position + 1 :])
    return path


def test_a_read_fails_just_when_it_touches_a_damaged_block(tmp_path):
    pieces, rng = serialise({}, ARRAYS, by_block=True), random.Random(0)
    content, failures = b"".join(pieces), 0
    for trial in range(200):
        name = rng.choice(["bytes", "keys"])
        array = ARRAYS[name]
        damaged = rng.randrange(array.nbytes)
        path = flipped(tmp_path / str(trial), content, content.index(array.tobytes()) + damaged)
        arrays = open_arrays(path, FileError)[1]
        start, end = sorted(rng.sample(range(len(array) + 1), 2))
        first, last = (each * array.itemsize // BLOCK_BYTES for each in (start, end - 1))
        if first <= damaged // BLOCK_BYTES <= last:
            failures += 1
            for _ in range(2):
                with pytest.raises(FileError, match="damaged"):
                    arrays.parts[name].part(start, end)
        else:
            assert (arrays.parts[name].part(start, end) == array[start:end]).all()
        assert (arrays["table"] == ARRAYS["table"]).all()
        with pytest.raises(FileError, match="damaged"):
            arrays[name]
    assert 50 < failures < 150


@pytest.mark.parametrize("options", [{}, {"level": 1}, {"by_block": True}])
def test_reading_a_whole_file_notices_any_byte(tmp_path, options):
    content = b"".join(serialise({"kind": "x"}, {"a": np.arange(5, dtype=np.uint8)}, **options))
    for position in range(len(content)):
        with pytest.raises(FileError):
            read_arrays(flipped(tmp_path / "file", content, position))


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="needs Linux's view of a process")
def test_a_mapping_holds_no_descriptor_and_ends_with_its_last_array(tmp_path):
    path = tmp_path / "mapped"
    path.write_bytes(b"".join(serialise({}, ARRAYS)))
    gc.collect()
    descriptors = len(os.listdir("/proc/self/fd"))  # noqa: PTH208
    keys = read_arrays(path).arrays["keys"][10:]
    assert len(os.listdir("/proc/self/fd")) == descriptors  # noqa: PTH208
    assert (keys[0], keys.flags.writeable) == (10, False)
    assert str(path) in Path("/proc/self/maps").read_text()
    del keys
    assert str(path) not in Path("/proc/self/maps").read_text()
