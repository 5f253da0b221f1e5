"""The HTML page in a real browser: with its script, without it, and on a phone."""

import importlib
import os
import shutil
from contextlib import contextmanager
from dataclasses import replace

import pytest

from noisebench.reporting.figures.gallery import charts_of
from noisebench.reporting.writers.data import as_csv
from noisebench.reporting.writers.html import as_html
from tests.support.studies import findings, runs

AWKWARD = "</script><img src=x>$x$"
LONG = "=SUM(A1)_" + "long" * 20
GRID = "\nseeds:   2\n  # </pre> " + "wide " * 30 + "end"
SUMMARY = '[aria-label="Table summary-1000"]'
INSTANCE = '[aria-label="Table instance-i2"]'
# How many pixels of the first plot have exactly the colour of the first and of the second method.
COLOURED = """async () => {
  const image = document.images[0];
  await image.decode();
  const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight);
  const pen = canvas.getContext("2d");
  pen.drawImage(image, 0, 0);
  const pixels = new Uint32Array(pen.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
  return [0xffda903f, 0xff0ea9ff].map((abgr) => pixels.filter((pixel) => pixel === abgr).length);
}"""


@pytest.fixture(scope="module")
def browser():
    if program := os.environ.get("NOISEBENCH_TEST_CHROMIUM"):
        playwright = importlib.import_module("playwright.sync_api")
    else:
        found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        program = next(filter(None, found), None)
        if program is None:
            pytest.skip("needs Chromium on the PATH, or NOISEBENCH_TEST_CHROMIUM")
        playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which(program) or program)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def study():
    values = {"i2": 110, "i10": 109, "i30": 200, LONG: 100}
    groups = [runs([v, v], AWKWARD, name, known=100) for name, v in values.items()]
    groups += [runs([v + 1, v + 1], LONG, name, known=100) for name, v in values.items()]
    found = findings(*groups, runs([None], "broken", "i2", known=100), title=AWKWARD, targets=[1])
    return replace(found, context=replace(found.context, grids=[("grid", GRID)]))


@pytest.fixture(scope="module")
def file(study, tmp_path_factory):
    chart = next(chart for chart in charts_of(study) if chart.name == "profile-1000")
    path = tmp_path_factory.mktemp("page") / "report.html"
    path.write_text(as_html(study, [(chart, chart.render(["svg"])["svg"])]), encoding="utf-8")
    return path


@contextmanager
def opened(browser, file, **options):
    """The page, which must raise no error, break no rule of its policy and fetch nothing."""
    with browser.new_context(offline=True, **options) as context:
        page, faults, requests = context.new_page(), [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(file.as_uri())
        yield page
        assert faults == []
        assert {url for url in requests if not url.startswith("data:")} == {file.as_uri()}


def column(page, table, position):
    return page.locator(f"{table} tbody tr:visible > :nth-child({position})").all_text_contents()


def check_sorting(page):
    first = column(page, SUMMARY, 1)
    assert first[:4] == [LONG, "i2", "i10", "i30"]
    title = page.locator(f"{SUMMARY} .titles th").nth(1)
    title.locator("button").focus()
    for key, state, order in (
        ("Enter", "ascending", [LONG, "i10", "i2", "i30"]),
        ("Space", "descending", ["i30", "i2", "i10", LONG]),
        ("Enter", None, first[:4]),
    ):
        page.keyboard.press(key)
        assert title.get_attribute("aria-sort") == state
        assert column(page, SUMMARY, 1) == [*order, "mean", "wins/ties/losses"]
    for order in ([AWKWARD, LONG, "broken"], [LONG, AWKWARD, "broken"]):
        page.locator(f"{INSTANCE} button", has_text="gap %").press("Enter")
        assert column(page, INSTANCE, 2) == order


def check_hiding(page):
    def state():
        spans = page.locator(f"{SUMMARY} .spans th:visible").all_text_contents()
        cells = page.locator(f"{SUMMARY} tbody tr:first-child > :visible").all_text_contents()
        return spans, cells, column(page, INSTANCE, 2), page.evaluate(COLOURED)

    before, verdicts = state(), page.locator(".answer:visible").all_text_contents()
    assert min(before[3]) > 0
    page.locator("summary").press("Enter")
    page.get_by_role("checkbox", name=AWKWARD).press("Space")
    spans, _, methods, (hidden_pixels, other_pixels) = state()
    assert spans == methods == [LONG, "broken"]
    assert page.locator(f"{SUMMARY} tbody tr > td:visible").first.text_content() == "1.000"
    assert hidden_pixels == 0 < other_pixels
    assert AWKWARD in page.locator("#hidden-methods:visible").text_content()
    assert page.locator(".answer:visible").all_text_contents() == verdicts != []
    page.get_by_role("button", name="Show all").press("Enter")
    assert state() == before


def test_sorting_and_hiding_by_keyboard(browser, file):
    with opened(browser, file) as page:
        assert page.locator("h1").text_content() == AWKWARD
        check_sorting(page)
        check_hiding(page)


def test_on_a_phone_without_scripts(browser, file, study):
    options = {"java_script_enabled": False, "viewport": {"width": 360, "height": 640}}
    with opened(browser, file, **options) as page:
        assert page.locator("button:visible, input:visible, summary:visible").count() == 0
        assert page.locator("pre").text_content() == GRID
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert page.evaluate("document.images[0].width / document.images[0].naturalWidth") >= 0.8
        scrolled, name = page.locator(SUMMARY).evaluate(
            """(box) => {
              box.scrollLeft = 200;
              return [box.scrollLeft, box.querySelector("tbody th").getBoundingClientRect()];
            }"""
        )
        assert scrolled == 200
        assert 0 <= name["left"] < name["right"] < 180
        with page.expect_download() as download:
            page.locator("a[download]").press("Enter")
        assert download.value.path().read_bytes() == as_csv(study).encode()


def test_on_a_phone_with_scripts_no_other_script_runs(browser, file):
    with browser.new_context(viewport={"width": 360, "height": 640}) as context:
        page = context.new_page()
        page.set_content(file.read_text("utf-8") + "<script>document.title = 'ran'</script>")
        assert page.title() != "ran"
        page.locator("summary").press("Enter")
        box = page.locator("details > div").bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 360
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
