"""Every run ends, whatever the sizes, the budget and the parameters.

A hang may be inside a kernel that lets no signal through, so the runs are made in a process of
their own. Its limit is CPU time, and far above what they need.
"""

import json
import os
import signal

import pytest

import noisebench as nb
from noisebench.forking import Fork
from noisebench.methods.registry import all_methods
from noisebench.parameters import parameters
from noisebench.problems.generators import generate

pytestmark = pytest.mark.slow

WATCHDOG = 240
METHODS = [name for name, method in all_methods().items() if not method.runs_programs]
BUDGETS = ("0.000000001NS", 2, 500, "0.001ms", "2ms")
# Both sides of each size at which some code changes its way.
TOURS = [
    *(1, 2, 3, 4, 5),  # too small for moves, or for a kick
    *(12, 13),  # a leaf of the k-d tree
    *(40, 41),  # cached swaps
    *(100, 101, 256, 257),  # the paths of the 2-opt scan
    *(400, 401),  # distances from a matrix
    *(1000, 1001),  # restricted neighbourhoods, and the limit of `exact`
    *(2048, 2049),  # the sampling of items
    *(3000, 3001),  # no matrix, and a two-level tour
    *(10_000, 10_001),  # the limit of `mmas`
]
MATRICES = (1, 2, 3, 4, 9, 10, 16, 17, 64, 65, 128, 129, 300)
INSTANCES = [
    *(("tsp-uniform", {"n": n}) for n in TOURS),
    *(("tsp-random", {"n": n, "high": 2}) for n in (1, 3, 4, 9, 10, 257, 1001)),
    *((family, {"n": n}) for family in ("atsp-random", "lop-slater") for n in MATRICES),
    *(("cpp-random", {"n": n}) for n in MATRICES),
    *(("cpp-circle", {"n": n}) for n in (1, 3, 17, 129)),
    *(("code", {"n": n, "m": m, "d": d}) for n, m, d in ((1, 1, 1), (1, 3, 1), (12, 600, 3))),
    ("code", {"q": 64, "n": 128, "m": 70, "d": 126}),
    *(("code", {"q": q, "n": n, "d": d}) for q, n, d in ((2, 1, 1), (64, 128, 128))),
]
EXTREMES = (0, 5e-324, 1, 2**31, 2**63, 1e308, 10**400)


def assert_all_end(runs):
    """Makes runs, given as the arguments of `solve`. Each must end, or be refused as bad input."""

    def job(send):
        for instance, method, budget, params in runs:
            send(f"{method} {params} on {instance.name} for {budget}")
            try:
                record = nb.solve(instance, method, budget, **params)
            except nb.InputError:
                continue
            assert record.value == instance.value(record.solution)
            assert record.budget.trials is None or record.trials <= record.budget.trials
            json.dumps(record.details, allow_nan=False)
            send("ended")
        send(None)

    said = []
    with Fork(job, WATCHDOG) as fork:
        try:
            said.extend(fork.messages())
        except RuntimeError as error:
            pytest.fail(f"{said[-1]}: {error}")
    assert said[-1] is None, f"{said[-1]} does not end"
    assert "ended" in said


@pytest.mark.parametrize(
    ("family", "sizes"),
    INSTANCES,
    ids=[f"{f}-{'-'.join(map(str, s.values()))}" for f, s in INSTANCES],
)
def test_tiny_budgets(family, sizes):
    instance = generate(family, sizes)
    assert_all_end([(instance, method, budget, {}) for method in METHODS for budget in BUDGETS])


@pytest.mark.parametrize("n", [3000, 3001, 20_000])
def test_mutations_of_a_large_tour_in_every_neighbourhood(n):
    tsp = generate("tsp-uniform", {"n": n})
    assert_all_end([(tsp, "ea", "30ms", {"neighbourhood": name}) for name in tsp.neighbourhoods()])


@pytest.mark.parametrize("method", [name for name in METHODS if not all_methods()[name].needs_time])
def test_extreme_parameters(method):
    known = parameters(all_methods()[method].params)
    settings = [{}]
    if "scale" in known:
        settings.append({"scale": "max-weight"})
    settings += (
        [{"cooling": cooling} for cooling in known["cooling"].choices] if "cooling" in known else []
    )
    instance = generate("tsp-random", {"n": 12})
    runs = [
        (instance, method, budget, {**setting, key: value})
        for key, parameter in known.items()
        if key not in ("start", "neighbourhood")
        for value in EXTREMES
        for setting in settings
        for budget in (1500, "0.2ms")
    ]
    assert_all_end([(instance, method, 1500, {}), *runs])


@pytest.mark.parametrize("method", [name for name in METHODS if name not in ("exact", "descent")])
def test_a_signal_reaches_a_run_on_a_large_tour(method):
    tsp = generate("tsp-uniform", {"n": 5000})

    class Interrupted(BaseException):
        pass

    def interrupt(*_):
        raise Interrupted

    nb.solve(tsp, method, 1)
    if (pid := os.fork()) == 0:  # handlers run only in the main thread, which `Fork` does not use
        try:
            signal.setitimer(signal.ITIMER_PROF, WATCHDOG)
            signal.signal(signal.SIGVTALRM, interrupt)
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
            nb.solve(tsp, method, "1h")
        except Interrupted:
            os._exit(0)
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]) == 0


def test_auto_builds_no_neighbour_lists_once_its_time_is_up():
    tsp = generate("tsp-uniform", {"n": 50_000})
    nb.solve(tsp, "auto", "0.001ms")
    assert not {"regions", "nearest"} & set(vars(tsp))
