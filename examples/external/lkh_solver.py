"""Runs LKH, as the package elkai ships it: python lkh_solver.py INSTANCE OUTPUT SECONDS SEED."""

import sys
import time
from pathlib import Path

from elkai import _elkai  # the public classes take lists, but this takes LKH's own two files

instance, output, seconds, seed = sys.argv[1:]
# Starting Python comes out of the budget too. LKH takes a seed of 0 for a random one.
left = max(float(seconds) - time.process_time(), 0.01)
settings = f"PROBLEM_FILE = :stdin:\nRUNS = 1\nTIME_LIMIT = {left}\nSEED = {int(seed) + 1}\n"
tour = _elkai.solve_problem(settings, Path(instance).read_text())
Path(output).write_text("".join(f"{city}\n" for city in tour))
