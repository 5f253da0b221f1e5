import json

from noisebench.methods.registry import all_methods
from tests.support.experiments import call


def test_methods_are_listed_with_their_parameters():
    listed = json.loads(call("methods", "--json").stdout)["methods"]
    assert [method["name"] for method in listed] == list(all_methods())
    assert "r_max" in call("methods").stdout
    assert "t_start: a number" in call("methods", "sa").stdout
