import random

import numpy as np
import pytest

from phrasedex.base.checksums import BLOCK_BYTES, CheckedArray, block_checksums

PER_BLOCK = BLOCK_BYTES // 4


def damaged_in(block):
    array = np.arange(5 * PER_BLOCK, dtype=np.uint32)
    checksums = np.array(block_checksums(array.tobytes()))
    array[block * PER_BLOCK + 7] += 1
    return CheckedArray(array, checksums, LookupError)


@pytest.mark.parametrize("seed", range(30))
def test_scattered_reads_fail_just_where_they_touch_a_damaged_block(seed):
    rng = random.Random(seed)
    block, length = rng.randrange(5), rng.choice([1, 2, 16])
    starts = [max(rng.randrange(5) * PER_BLOCK + rng.randrange(-3, 3), 0) for _ in range(2)]
    touched = {place // PER_BLOCK for start in starts for place in range(start, start + length)}
    if block in touched:
        with pytest.raises(LookupError):
            damaged_in(block).verified_at(starts, length)
    else:
        assert damaged_in(block).verified_at(starts, length)[starts].tolist() == starts


def test_an_array_in_much_use_is_verified_whole_and_keeps_failing():
    array = damaged_in(4)
    array.verified_at([0] * 40)
    for _ in range(2):
        with pytest.raises(LookupError):
            array.verified_at([0] * 40)
