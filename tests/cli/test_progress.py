from tests.support.experiments import (
    call,
    run_on_terminal,
    write_grid,
)


def test_a_terminal_gets_a_bar_and_a_log_gets_plain_lines(tmp_path):
    grid = write_grid(".", seeds=30)
    _, shown = run_on_terminal(tmp_path, "run", grid)
    assert "/30" in shown
    assert " left" in shown
    logged = call("run", grid, "--force").stderr
    assert logged.startswith("running 30 runs")
    assert "\x1b" not in logged
