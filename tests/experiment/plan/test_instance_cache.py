from pathlib import Path

import pytest

from noisebench.errors import InputError
from noisebench.experiment.plan import instance_cache
from noisebench.experiment.planning.planner import plan_grid
from tests.support.experiments import TOUR, write_grid, write_square


def test_an_instance_beyond_the_cache_is_loaded_again_and_checked(monkeypatch):
    monkeypatch.setattr(instance_cache, "KEPT_BYTES", 0)
    write_square(Path("a.tsp"))
    planned = plan_grid(write_grid(".", instances=["a.tsp", TOUR]))
    assert planned.instance_cache(0) is planned.instance_cache(0)
    assert planned.instance_cache(1).name == "tour"
    write_square(Path("a.tsp"), 160)
    with pytest.raises(InputError, match="has changed since"):
        planned.instance_cache(0)
