import os

import pytest

from noisebench.forking import forked_map


def test_items_are_shared_in_turns_and_come_back_in_order():
    found = list(forked_map(lambda item: (item, os.getpid()), range(6), 2))
    items, processes = zip(*found, strict=True)
    assert items == tuple(range(6))
    assert processes == processes[:2] * 3
    assert len({*processes, os.getpid()}) == 3


def test_the_caller_does_the_work_of_a_process_that_dies():
    own = os.getpid()

    def double(item):
        if item == 3 and os.getpid() != own:
            os._exit(0)
        return 2 * item

    assert list(forked_map(double, range(6), 2)) == [0, 2, 4, 6, 8, 10]


def test_an_error_reaches_the_caller_as_itself():
    with pytest.raises(ZeroDivisionError):
        list(forked_map(lambda item: 1 / item, [3, 2, 1, 0], 2))
