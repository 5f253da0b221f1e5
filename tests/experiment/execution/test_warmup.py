import subprocess
import sys


def test_a_first_run_imports_nothing_inside_its_budget():
    script = """
import sys
import noisebench as nb
from noisebench.experiment.execution import runner
from noisebench.problems.generators import generate

class Watched(runner.Setup):
    def run(self, **options):
        before = set(sys.modules)
        outcome = super().run(**options)
        print(sorted(set(sys.modules) - before))
        return outcome

runner.Setup = Watched
for kind in ("tsp-uniform", "lop-random", "cpp-random"):
    nb.solve(generate(kind, {"n": 30}), "sa", "20NS")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n" * 3
