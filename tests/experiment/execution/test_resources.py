import pytest

from noisebench.errors import InputWarning
from noisebench.experiment.execution import resources
from tests.support.experiments import (
    call,
    write_grid,
)


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Lays out the files in which Linux tells of memory and control groups."""
    monkeypatch.setattr(resources, "_ROOT", tmp_path)
    for name in (*resources._ALLOCATIONS, "SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU"):
        monkeypatch.delenv(name, raising=False)

    def lay(contents):
        for name, text in contents.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return lay


@pytest.mark.parametrize(
    "contents",
    [
        {"proc/meminfo": f"MemTotal: 99999999 kB\nMemAvailable: {700 << 10} kB\n"},
        {
            "proc/self/cgroup": "0::/job/step\n",
            "sys/fs/cgroup/job/step/memory.max": "max\n",
            "sys/fs/cgroup/job/memory.max": str(1000 << 20),
            "sys/fs/cgroup/job/memory.stat": f"anon {300 << 20}\nfile {600 << 20}\n",
        },
        {
            "proc/self/cgroup": "4:memory:/job\n",
            "sys/fs/cgroup/memory/job/memory.limit_in_bytes": str(700 << 20),
        },
    ],
)
def test_workers_fit_in_memory(contents, machine):
    machine(contents)
    with pytest.warns(InputWarning, match="using 2 of 8 workers"):
        assert resources.count_workers(8, 100, 200 << 20) == 2


def test_workers_stay_within_the_allocation(machine, monkeypatch):
    machine({"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "50000 100000\n"})
    assert resources.count_workers(None, 100, 0) == 1
    assert resources.count_workers(5, 100, 0) == 5
    assert resources.count_workers(5, 2, 0) == 2
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    assert "on 3 workers" in call("run", write_grid(".", seeds=9), "-j", 8).stderr
