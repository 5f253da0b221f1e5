import io
import re
import zlib

import matplotlib
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from noisebench.reporting.figures.gallery import charts_of
from tests.support.studies import findings, runs

USERS_SETTINGS = {"pdf.fonttype": 3, "text.parse_math": True, "savefig.facecolor": "red"}


@pytest.fixture(scope="module")
def chart():
    charts = charts_of(findings(runs([5, 6], r"$\bad{$")))
    return next(chart for chart in charts if chart.name == "sorted-1000")


def test_a_users_own_savefig_gives_our_file(chart):
    content = io.BytesIO()
    with matplotlib.rc_context(USERS_SETTINGS):
        chart.figure().savefig(content, format="pdf", metadata={"CreationDate": None})
        assert matplotlib.rcParams["pdf.fonttype"] == 3
    assert content.getvalue() == chart.render(["pdf"])["pdf"]
    assert b"/Type3" not in content.getvalue()


def test_pages_of_a_users_pdf_keep_the_type_of_font_that_it_will_embed(chart):
    def text_operators(font_type):
        content = io.BytesIO()
        with matplotlib.rc_context({"pdf.fonttype": font_type}), PdfPages(content) as pages:
            pages.savefig(chart.figure())
        streams = re.findall(rb"stream\n(.*?)\nendstream", content.getvalue(), re.DOTALL)
        return zlib.decompress(streams[0])

    # Type 42 fonts take two bytes a character, and Type 3 fonts one.
    assert text_operators(3) != text_operators(42)


def test_a_notebook_can_show_it_without_pyplot(chart):
    figure = chart.figure()
    assert isinstance(figure, Figure)
    assert figure.canvas.manager is None
    assert figure.get_suptitle() == chart.title
    assert figure._repr_png_().startswith(b"\x89PNG")
