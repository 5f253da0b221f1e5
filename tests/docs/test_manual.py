"""The manual is true: its examples run, its links lead somewhere, its generated page is current."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.support.command_server import serving

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def steps(page):
    """Each block's language, file name if it is a file, and text. `console` blocks are not run."""
    for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        named = re.match(r"# ([\w./-]+\.\w+)\n", text)
        name = title or (named and named[1])
        if name or language in ("sh", "python"):
            yield language, name, text


@pytest.fixture(scope="session")
def tools():
    """A folder with the programs `noisebench` and `python`."""
    with TemporaryDirectory() as name:  # the path of a socket must be short
        folder = Path(name)
        (folder / "python").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
        (folder / "python").chmod(0o755)
        with serving(folder):
            yield folder


@pytest.mark.parametrize("page", [p for p in PAGES if any(steps(p))], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, tools):
    environment = os.environ | {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    session = ""  # Python blocks continue one another
    for language, name, text in steps(page):
        if name:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
            continue
        if language == "python":
            session += text
        command = ["bash", "-eo", "pipefail"] if language == "sh" else [sys.executable]
        done = subprocess.run(
            [*command, "-c", text if language == "sh" else session],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            timeout=240,
        )
        assert done.returncode == 0, f"{text}\n{done.stderr}"


def test_an_example_that_fails_would_be_noticed(tools):
    done = subprocess.run([tools / "noisebench", "solve", "absent"], capture_output=True, text=True)
    assert (done.returncode, "absent" in done.stderr) == (2, True)


def test_plug_ins_in_the_manual_are_those_of_the_examples_folder():
    examples = {path.name: path for path in (ROOT / "examples").glob("*.py*")}
    shown = {name: text for page in PAGES for _, name, text in steps(page) if name in examples}
    assert "late.pyx" in shown
    for name, text in shown.items():
        assert text.removeprefix(f"# {name}\n") == examples[name].read_text(encoding="utf-8"), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_sections_name_a_heading(page):
    def prose(path):
        return BLOCK.sub("", path.read_text(encoding="utf-8"))

    def anchors(path):
        headings = re.findall(r"^#+ (.+)", prose(path), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}

    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", prose(page))
    assert [to for to in links if to[1] not in anchors(page.parent / (to[0] or page.name))] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_methods_page_is_current():
    page = runpy.run_path(str(ROOT / "docs/generate.py"))["methods_page"]()
    assert (ROOT / "docs/methods.md").read_text(encoding="utf-8") == page, "run `make docs`"
