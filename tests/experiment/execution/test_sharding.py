from collections import Counter

import pytest

from noisebench.experiment.execution.cost import CostModel
from noisebench.experiment.execution.sharding import shard_of
from noisebench.experiment.planning.planner import plan_grid
from tests.support.experiments import (
    TOUR,
    call,
    write_grid,
)

THREE = [TOUR, {"generate": "lop-random", "n": 9}, {"generate": "cpp-random", "n": 9}]


@pytest.mark.parametrize("n", [1, 2, 7, 500])
def test_shards_are_disjoint_complete_and_balanced(n):
    keys = {"instances": THREE, "methods": ["sa", "descent"], "budgets": ["1e4NS", "2s", 10]}
    plan = plan_grid(write_grid(".", seeds=14, **keys)).plan
    runs, cost = plan.runs(), CostModel(plan)
    shards = [shard_of(runs, k, n, cost) for k in range(n)]
    assert sorted(run.id for shard in shards for run in shard) == sorted(run.id for run in runs)
    loads = [sum(map(cost, shard)) for shard in shards]
    assert max(loads) - min(loads) <= max(map(cost, runs))
    if n <= 7:
        assert all(len(set(Counter(run.cell for run in s).values())) == 1 for s in shards)


@pytest.mark.parametrize("shard", ["2/2", "1", "-1/2", "0/0", "a/b"])
def test_a_bad_shard_is_refused(shard):
    refused = call("run", write_grid("."), "--shard", shard)
    assert (refused.exit_code, "K from 0 to N - 1" in refused.stderr) == (2, True)
