import gzip
from pathlib import Path

import pytest

import noisebench as nb
from noisebench.errors import InputError, InputWarning
from noisebench.experiment.results.load import read_study
from noisebench.experiment.storage.pack import write_pack
from tests.support.experiments import (
    write_grid,
)


@pytest.mark.parametrize("name", ["study.jsonl.gz", "study.jsonl", "study"])
def test_a_pack_holds_the_records_unchanged(name):
    nb.run(write_grid("."), "out")
    records = read_study([Path("out")]).records
    assert write_pack(records, Path(name)) == 3
    assert read_study([Path(name)]).records == records
    assert (Path(name).read_bytes()[:2] == b"\x1f\x8b") == (name != "study.jsonl")


def test_a_cut_pack_gives_what_it_has_and_warns():
    nb.run(write_grid(".", seeds=200), "out")
    write_pack(read_study([Path("out")]).records, Path("p.gz"))
    whole = Path("p.gz").read_bytes()  # its size varies, since records hold times
    Path("p.gz").write_bytes(whole[: 3 * len(whole) // 4])
    with pytest.warns(InputWarning, match=r"p.gz:\d+: damaged from here"):
        assert 100 < len(read_study([Path("p.gz")]).records) < 200
    Path("other.gz").write_bytes(gzip.compress(b"1 2 3\n"))
    with pytest.raises(InputError, match="not a pack"):
        read_study([Path("other.gz")])
