"""`auto` against MDMCP (Lu, Zhou and Hao) on clique partitioning."""

from benchmarks.harness import quick
from benchmarks.peers import against

MDMCP = {
    "sym300-50": 0.097,
    "rand400-100": 0.137,
    "rand500-100": 0.097,
    "p500-5-1": 0.122,
    "gauss500-100-1": 0.146,
    "unif800-100-1": 0.33,
    "p1000-1": 0.48,
    "p1500-1": 0.53,
}

if __name__ == "__main__":
    against("Partitions: `auto` and MDMCP", "MDMCP", MDMCP, *((0.5, 2) if quick() else (5, 8)))
