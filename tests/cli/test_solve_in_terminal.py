import os
import pty
import sys
from contextlib import suppress
from pathlib import Path
from threading import Thread

import numpy as np
import pytest
from rich.cells import cell_len

from noisebench.cli import main
from tests.support.experiments import call

DESCENT = ("-m", "descent", "-b", "20000")


def shown(*arguments):
    """The lines that `solve` shows in a terminal of 80 columns, from both of its streams."""
    ours, theirs = pty.openpty()
    chunks = []

    def read():
        with suppress(OSError):  # how Linux says that the other end is closed
            while chunk := os.read(ours, 1 << 16):
                chunks.append(chunk)

    reader = Thread(target=read)
    reader.start()
    with open(theirs, "w", encoding="utf-8") as terminal, pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", "80")
        patch.setattr(sys, "stdout", terminal)
        patch.setattr(sys, "stderr", terminal)
        main(["solve", *arguments, *DESCENT], standalone_mode=False)
    reader.join()
    os.close(ours)
    return b"".join(chunks).decode().splitlines()


def towns():
    rows = (f"東京 town {i},{i * 37 % 101},{i * 53 % 211}\n" for i in range(400))
    path = Path("t" * 200 + ".csv")
    path.write_text("name,x,y\n" + "".join(rows), encoding="utf-8")
    return [str(path)]


def clusters():
    np.save("c.npy", np.eye(60, dtype=int) - 1)  # every vertex is best alone
    return ["c.npy", "--problem", "cpp"]


@pytest.mark.parametrize(
    ("instance", "word", "count"), [(towns, "東京", 400), (clusters, "cluster ", 60)]
)
def test_a_large_solution_is_shortened_only_in_a_terminal(instance, word, count):
    arguments = instance()
    lines, piped = shown(*arguments), call("solve", *arguments, *DESCENT).stdout.splitlines()
    assert lines[-1] == piped[2]
    assert lines[-1].startswith("value ")
    assert len(lines) < 24
    assert max(map(cell_len, lines)) <= 80
    assert "-o FILE writes the whole solution" in "".join(lines)
    assert "".join(piped).count(word) == count


def test_a_small_solution_is_shown_whole():
    lines, piped = shown("rnd8"), call("solve", "rnd8", *DESCENT).stdout.splitlines()
    assert [line.split()[0] for line in lines[-2:]] == ["value", "gap"]
    assert {line for line in piped if not line.startswith("work")} < set(lines)
