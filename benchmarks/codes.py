"""Whether three known codes are found, and how far the size can be raised."""

import noisebench as nb
from benchmarks.harness import quick, section, table
from noisebench.problems.generators import generate

CODES = [(2, 8, 20, 3), (3, 6, 37, 3), (4, 6, 64, 4)]  # q, n, M, d
METHODS = {
    "auto": ("auto", {}),
    "stnm-v": ("stnm-v", {}),
    "noising-data, 1 to 0": ("noising-data", {"r_max": 1, "r_min": 0}),
}


def main() -> None:
    """Prints what each method achieves on each code, at the known size and with a rising one."""
    budget = "700ms" if quick() else "3s"
    section(
        "Codes",
        f"One run of {budget} of CPU time for each figure. At the size M: the pairs that stay too "
        "close, or the time in which a code was found. Rising: the largest code that was found.",
    )
    rows = []
    for q, n, m, d in CODES:
        fixed = generate("code", {"q": q, "n": n, "m": m, "d": d})
        rising = generate("code", {"q": q, "n": n, "d": d})
        for label, (name, params) in METHODS.items():
            record = nb.solve(fixed, name, budget, **params)
            found = f"found in {record.cpu_seconds:.2f} s"
            outcome = found if record.details["found"] else f"close pairs: {record.value}"
            largest = nb.solve(rising, name, budget, **params).value
            rows.append([f"({n}, {m}, {d}), q = {q}", label, outcome, largest])
    table(["code", "method", "at the size M", "rising"], rows)


if __name__ == "__main__":
    main()
