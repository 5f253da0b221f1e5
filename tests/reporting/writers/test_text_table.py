import re

import pytest
from rich.cells import cell_len

from noisebench.reporting.outline import for_a_screen, outline
from noisebench.reporting.writers.terminal import as_terminal
from tests.support.studies import findings, runs

LABELS = ["sa", "noising(scale=mean-weight, r_max=0.03, descent_every=4)", "東京" * 25, "x" * 90]


@pytest.mark.parametrize("width", [50, 80])
@pytest.mark.parametrize(("methods", "instances"), [(4, 1), (9, 2), (9, 12)])
def test_no_line_is_too_wide_and_no_digit_is_lost(width, methods, instances):
    found = findings(
        *(
            runs([123456789 + 10**7 * m] * 2, f"{LABELS[m % 4]}{m}", "n" * 8 * i + "a")
            for m in range(methods)
            for i in range(instances)
        )
    )
    text = as_terminal(for_a_screen(found, everything=True), width)
    assert max(map(cell_len, text.splitlines())) <= width
    assert text.count("133456789.0") == instances
    assert len(re.findall(r"\b8\.100\b", text.partition("Instances")[0])) >= instances


def test_a_file_keeps_every_column_and_a_label_on_one_line():
    text = as_terminal(outline(findings(runs([1, 2], LABELS[1]), runs([3, 4], "y"))))
    assert "±95%  " in text
    assert re.search(rf"\n +{re.escape(LABELS[1])} +y\ninstance +gap % +hits +time +gap %", text)


def test_with_colour_the_best_is_bold_and_needs_no_brackets():
    found = findings(runs([1], "x"), runs([2], "y"))
    text = as_terminal(for_a_screen(found, everything=False), 80, colour=True)
    assert "\x1b[1m0.000\x1b[0m" in text
    assert "[0.000]" not in text
