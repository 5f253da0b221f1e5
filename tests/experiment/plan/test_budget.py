import pytest

from noisebench.errors import InputError
from noisebench.experiment.plan.budget import parse_budget


@pytest.mark.parametrize(
    ("text", "trials", "seconds"),
    [("1e7", 10**7, None), ("2.5NS", 17, None), ("5min", None, 300), ("500 ms", None, 0.5)],
)
def test_budgets(text, trials, seconds):
    budget = parse_budget(text).on(7)
    assert (budget.text, budget.trials, budget.seconds) == (text, trials, seconds)


@pytest.mark.parametrize("text", ["0", "-5", "1.5", "1e30", "5m", "5ns", "NS", "nan", "", True])
def test_bad_budgets(text):
    with pytest.raises(InputError, match="budget"):
        parse_budget(text)
