import csv
import io
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from noisebench.analysis.gate.checks import check_cells
from noisebench.reporting.document import printable
from noisebench.reporting.gate import as_junit
from noisebench.reporting.outline import outline
from noisebench.reporting.writers.data import as_csv
from noisebench.reporting.writers.html import as_html
from noisebench.reporting.writers.latex import as_latex
from noisebench.reporting.writers.markdown import as_markdown
from noisebench.reporting.writers.terminal import as_terminal
from tests.support.studies import findings, runs

NAMES = [
    "<script>alert(1)</script> &amp;",
    "=SUM(A1)",
    "[red]a|b[/red] *c* _d_ `e` ~~f~~ [g](h) ![i](j)",
    r"\input{x} $y^2$ 50% #1 & {",
    "line\r=break\x1b[2J",
    "Łódź η 東京 --",
]


@pytest.fixture(scope="module")
def found():
    return findings(*(runs([1, 2, None], name, name, error=name) for name in NAMES))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), set()
        self.feed(html)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.add(data)


@pytest.mark.parametrize("form", ["html", "markdown"])
def test_in_a_browser(found, form):
    markdown = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    html = as_html(found, []) if form == "html" else markdown.render(as_markdown(outline(found)))
    page = Page(html)
    assert page.texts >= set(map(printable, NAMES))
    assert not page.tags & {"em", "code", "s", "img"}
    assert html.count("<script") == (form == "html")  # the page's own


def test_in_a_terminal(found):
    text = as_terminal(outline(found))
    assert all(printable(name) in text for name in NAMES)
    assert not set(text) & set("\x1b\r")


def test_in_a_spreadsheet(found):
    rows = list(csv.DictReader(io.StringIO(as_csv(found), newline="")))
    assert len(rows) == len(NAMES)
    assert {"'=SUM(A1)", NAMES[0]} <= {row["method"] for row in rows}
    assert ",-5," in as_csv(findings(runs([-5])))


def test_in_junit(found):
    cases = ElementTree.fromstring(as_junit(check_cells([], found.cells))).iter("testcase")
    assert {case.get("classname") for case in cases} == set(map(printable, NAMES))


def test_in_latex(found, tmp_path):
    text = as_latex(outline(found))
    assert r"\textbackslash{}input\{x\} \$y\textasciicircum{}2\$ 50\% \#1 \& \{" in text
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    (tmp_path / "r.tex").write_text(text, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "-draftmode", "r.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
