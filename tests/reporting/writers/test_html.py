import re

from noisebench.reporting.document import Column, Table, TableRow
from noisebench.reporting.writers.html import as_fragment, as_html, table_as_fragment
from tests.support.studies import findings, runs


def test_a_table_has_its_caption_spans_and_bold_cells():
    columns = [Column("<i>", numeric=False), Column("gap", method="<a>"), Column("n", method="<a>")]
    rows = [TableRow(["x", "1", "2"], bold=frozenset([1])), TableRow(["y", "3", ""], strong=True)]
    html = table_as_fragment(Table(columns, rows, "name", "1 < 2"))
    assert "<figcaption>1 &lt; 2</figcaption>" in html
    assert re.findall(r'colspan="(\d)">(.*?)<', html) == [("1", ""), ("2", "&lt;a&gt;")]
    assert re.findall("<b>(.*?)</b>", html) == ["1", "y", "3"]
    assert "<i>" not in html


def test_a_fragment_keeps_to_itself():
    html = as_fragment(findings(runs([1], "<script>"), runs([2], "b")), [])
    assert "&lt;script&gt;" in html
    assert not re.search(r"<script|<input|<button|<body| id=", html)
    style = re.sub(r"/\*.*?\*/|@media[^{]*\{", "", html.split("style>")[1], flags=re.DOTALL)
    selectors = [s.strip() for rule in re.findall(r"([^{}]+)\{", style) for s in rule.split(",")]
    assert len(selectors) > 10
    assert [s for s in selectors if not s.startswith(".noisebench")] == []


def test_the_navigation_lists_every_section():
    html = as_html(findings(runs([1, None]), runs([2], "b"), targets=[1]), [])
    sections = re.findall(r'<h2 id="(.*?)">(.*?)</h2>', html)
    assert re.findall(r'<a href="#(.*?)">(.*?)</a>', html) == [("top", "Answer"), *sections]
    assert {"Summary", "Targets", "Failed runs", "Provenance"} <= {text for _, text in sections}
