import numpy as np
import pytest

from phrasedex.base import varints
from phrasedex.base.arrays import bounds_of


def naive(value):
    digits = [value & 127]
    while value := value >> 7:
        digits.insert(0, value & 127 | 128)
    return bytes(digits)


@pytest.mark.parametrize("seed", range(5))
def test_rows_are_encoded_as_one_number_at_a_time_would_be(monkeypatch, seed):
    monkeypatch.setattr(varints, "_BLOCK", 16)
    rng = np.random.default_rng(seed)
    bounds = bounds_of(rng.integers(0, 6, 60))
    values = rng.integers(0, 1 << rng.integers(1, 40, bounds[-1]))
    data, byte_bounds = varints.encode_rows(values, bounds)
    rows = [b"".join(map(naive, row.tolist())) for row in np.split(values, bounds[1:-1])]
    assert [row.tobytes() for row in np.split(data, byte_bounds[1:-1])] == rows
    assert varints.decode(data.tobytes()).values.tolist() == values.tolist()
