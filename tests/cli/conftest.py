import pytest

from tests.support.studies import invoke

GRID = """
instances:
  - {generate: tsp-uniform, n: 30, seed: 1, name: tours}
  - {generate: cpp-random, n: 30, seed: 1, name: clusters}
methods: [{method: noising1, label: tuned}]
budgets: [20NS]
seeds: 6
"""


@pytest.fixture
def real_study(tmp_path):
    """The results folder of the grid g.yaml, which has been run in the test's folder."""
    (tmp_path / "g.yaml").write_text(GRID)
    assert invoke("run", "g.yaml", "-j", 1).exit_code == 0
    return tmp_path / "results" / "g"
