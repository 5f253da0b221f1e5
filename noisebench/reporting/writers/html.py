"""A report as one HTML file, which loads nothing from anywhere."""

from base64 import b64encode
from collections.abc import Iterable

from jinja2 import Environment, PackageLoader, StrictUndefined

from noisebench._version import VERSION
from noisebench.analysis.cells import grouped
from noisebench.analysis.findings import Findings
from noisebench.reporting.document import printable
from noisebench.reporting.figures.chart import Chart
from noisebench.reporting.outline import details, opening


def as_html(findings: Findings, pictures: Iterable[tuple[Chart, bytes]]) -> str:
    """The report as an HTML page. `pictures` are its charts, each with its SVG, to be embedded."""
    environment = Environment(
        loader=PackageLoader("noisebench.reporting.writers", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["printable"] = printable
    environment.filters["kind"] = lambda block: type(block).__name__
    encoded = ((chart, b64encode(svg).decode()) for chart, svg in pictures)
    return environment.get_template("report.html.jinja").render(
        title=findings.title or "Results",
        opening=list(opening(findings)),
        topics=grouped(encoded, lambda picture: picture[0].topic),
        details=list(details(findings)),
        version=VERSION,
    )
