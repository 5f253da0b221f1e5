import json
from array import array

import msgspec
import numpy as np
import pytest

from noisebench.kernels.results.doubles import doubles_in


def test_numbers_are_those_of_a_json_library_to_the_bit():
    random = np.random.default_rng(0)
    reals = (random.normal(size=3000) * 10.0 ** random.integers(-9, 17, 3000)).tolist()
    integers = [0, 2**53 + 1, *map(int, reals)]
    numbers = [-0.0, 5e-324, *integers, *reals, *(round(x, k % 16) for k, x in enumerate(reals))]
    for encode in (msgspec.json.encode, lambda it: json.dumps(it, indent="\t").encode()):
        assert bytes(doubles_in(encode(numbers))) == bytes(array("d", numbers))
        assert doubles_in(encode(integers), whole=True) == array("d", integers)
    assert doubles_in(b"[ ]") == array("d")


@pytest.mark.parametrize("text", [b"null", b"7", b'["1,2"]', b"[1,[2]]", b"[1,true]", b"[1e999]"])
def test_anything_but_a_plain_list_is_refused(text):
    assert doubles_in(text) is None


@pytest.mark.parametrize("text", [b"[1.0]", b"[1e3]", b"[1234567890123456.5]"])
def test_a_real_is_no_whole_number(text):
    assert doubles_in(text, whole=True) is None
