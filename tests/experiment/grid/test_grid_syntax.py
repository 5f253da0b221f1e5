from itertools import count
from pathlib import Path

import pytest
from msgspec.structs import replace

from noisebench.errors import InputError, InputWarning
from noisebench.experiment.grid import document
from noisebench.experiment.grid.fields import Sweep
from noisebench.experiment.grid.node import Node
from noisebench.experiment.plan.plan import Plan
from noisebench.experiment.planning.planner import plan_grid

HEAD = "instances: [{generate: tsp-uniform, n: 8}]\nbudgets: [100]\n"
BLOCK = """\
name: café
instances:
  - generate: tsp-uniform
    n: 8
methods:
  - method: noising1
    r_max: 80
budgets: [1e3]
"""


def plan(text):
    Path("g.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return plan_grid(Path("g.yaml")).plan


def refusal(text):
    with pytest.raises(InputError) as caught:
        plan(text)
    return str(caught.value)


def labels(text):
    return [method.info.label for method in plan(HEAD + text).methods]


def test_labels_show_what_was_written_and_lists_multiply():
    assert labels(
        "methods:\n- descent\n- {method: noising1, r_max: [40, 8e1], r_min: 20}\n"
        "- {method: sa, label: classic, t_start: 80}\n- {method: sa, label: t, t_start: [1, 2.5]}"
    ) == [
        *("descent", "noising1(r_max=40, r_min=20)", "noising1(r_max=80, r_min=20)"),
        *("classic", "t(t_start=1)", "t(t_start=2.5)"),
    ]


@pytest.mark.parametrize("label", ["no", "010", "1.50", "1:30", "2020-01-01", "null", "1e3"])
def test_text_is_never_reinterpreted(label):
    assert labels(f"methods:\n- method: sa\n  label: {label}") == [label]


def test_anchors_and_merges_work():
    text = "x-a: &a {method: noising1, r_max: 9}\nx-b: &b [sa]\nmethods: [*b, {<<: *a, r_max: 5}]"
    assert labels(text) == ["sa", "noising1(r_max=5)"]


@pytest.mark.parametrize(
    "variant",
    [
        BLOCK.encode("utf-8-sig"),
        BLOCK.encode("utf-16"),
        BLOCK.encode("cp1252"),
        BLOCK.replace("\n", "\r\n\r\n"),
        BLOCK.replace("\n", "\r"),
        BLOCK.replace("  - ", "\t- ").replace("\n    ", "\n\t  "),
        BLOCK.replace("  ", "\xa0\xa0"),
        BLOCK.replace("methods", "Methods").replace("noising1", "NOISING1").replace("n:", "N:"),
        BLOCK.replace("80", "'80'"),
        BLOCK.replace("  - method", "\t- method"),
        BLOCK.replace(": ", ":\xa0"),
        f"```yaml\n{BLOCK}seeds: '1'\n```\n",
        f"---\n{BLOCK}...\n",
    ],
)
def test_an_ordinary_variant_gives_the_same_plan(variant):
    assert replace(plan(variant), grid=BLOCK) == plan(BLOCK)


def test_all_errors_are_listed_with_their_lines():
    message = refusal(
        "instances:\n  - gr12O\n  - {generate: tsp-unifrom, n: 5}\n  - data/*.tsp\n"
        "methods:\n  - nosing1\n  - {method: noising1, r_mx: 3}\n  - {method: sa, t_start: hot}\n"
        "budgets: [10x]\nseed: 3\nbudgets: [5]\nslurm: {time: soon}\nseeds: [1, -1, 010]\n"
    )
    lines = message.splitlines()
    expected = [
        (2, "did you mean 'gr12"),
        (3, "did you mean 'tsp-uniform'?"),
        (4, "no file matches"),
        (6, "did you mean 'noising1'?"),
        (7, "did you mean 'r_max'?"),
        (8, "t_start must be"),
        (9, "unknown unit"),
        (10, "did you mean 'seeds'?"),
        (11, "repeated from line 9"),
        (12, "time must be like"),
        (13, "not '-1'"),
        (13, "not '010'"),
    ]
    assert lines[0] == f"the grid has {len(expected)} errors"
    for line, (number, words) in zip(lines[1:], expected, strict=True):
        assert line.startswith(f"  g.yaml:{number}: ")
        assert words in line


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "a grid needs the keys"),
        (HEAD, "g.yaml:1: methods is missing"),
        (HEAD + "methods: []", "g.yaml:3: methods is empty"),
        (HEAD + "methods: [sa", "not valid YAML"),
        (HEAD + "methods: [{method: sa, t_start: []}]", "t_start is an empty list"),
        (HEAD + "methods: [{sa: {t_start: 1}}]", "write {method: sa, ...}"),
        (HEAD + "methods: &m [*m]", "*m refers to no anchor"),
        (HEAD + "methods: [sa]\n---\nseeds: 2", "g.yaml:5: a second YAML document"),
        (HEAD + "methods: [sa]\nseeds: true", "seeds must be a count"),
        (HEAD + "methods: [{method: sa, start: nearst}]", "neither a named start nor a file"),
        ("instances:\n  - *.tsp\n", "put quotes around"),
    ],
)
def test_a_fault_is_named(text, words):
    assert words in refusal(text)


def test_a_tag_builds_nothing():
    text = HEAD + "methods: [sa]\nname: !!python/object/apply:os.mkdir [built]"
    assert "g.yaml:4: the tag !!python/object/apply:os.mkdir is not allowed" in refusal(text)
    assert not Path("built").exists()


def bomb():
    levels = [f"x-{k + 1}: &a{k + 1} [{', '.join([f'*a{k}'] * 10)}]" for k in range(12)]
    return "\n".join(["x-0: &a0 [1]", *levels])


MANY = str(list(range(1, 1001)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (bomb(), "aliases expanded"),
        ("seeds: " + "[" * 40 + "]" * 40, "levels deep"),
        ("#" * 5_000_000, "characters at most"),
        (HEAD + "methods: [sa]\nseeds: 1e12", "1,000,000,000,000 runs; the limit"),
        (
            f"{HEAD}seeds: 1e6\nmethods: {{method: noising1, r_max: {MANY}, r_min: {MANY}}}",
            "1,000,000,000,000 runs; the limit",
        ),
        (
            f"instances: {{generate: tsp-uniform, n: {MANY}, seed: {MANY}}}\n"
            "methods: sa\nbudgets: 1",
            "1,000,000 instances; the limit",
        ),
    ],
    ids=["aliases", "nesting", "length", "seeds", "sweep", "instances"],
)
def test_a_limit_refuses_without_doing_the_work(text, words, monkeypatch):
    built = count()

    def counted_node(*fields):
        assert next(built) < 10_000, "aliases are being expanded"
        return Node(*fields)

    monkeypatch.setattr(document, "Node", counted_node)
    monkeypatch.setattr(Sweep, "__iter__", lambda _: pytest.fail("a sweep is being expanded"))
    monkeypatch.setattr(Plan, "cells", lambda _: pytest.fail("the runs are being listed"))
    assert words in refusal(text)


def cells(text):
    made = plan(text)
    return {
        (made.instances[c.instance].info.name, made.methods[c.method].info.label, len(seeds))
        for c, seeds in made.cells()
    }


TOP = "instances: [{generate: tsp-uniform, n: 8, name: a}]\nmethods: [sa]\nbudgets: [9]\nseeds: 2\n"
OTHER = "instances: [{generate: tsp-uniform, n: 9, name: b}]"


def test_experiments_replace_the_keys_above():
    blocks = f"experiments: [{{methods: [descent]}}, {{{OTHER}, seeds: [7]}}]"
    assert cells(TOP + blocks) == {("a", "descent", 2), ("b", "sa", 1)}


def test_keys_that_no_experiment_uses_are_not_dropped_in_silence():
    both = f"experiments: [{{{OTHER}, methods: [descent]}}]"
    assert cells(TOP + both) == {("a", "sa", 2), ("b", "descent", 2)}
    with pytest.warns(InputWarning, match="g.yaml:2: every experiment replaces these methods"):
        assert cells(TOP + "experiments: [{methods: [descent]}]") == {("a", "descent", 2)}
