"""The report's page in a real browser: on a desk, on a phone and on paper."""

import io
import re
import shutil
from collections import Counter

import pytest
from click.testing import CliRunner
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from mcpls.cli import commands
from tests.report.folders import row, store, time_out

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium")
GRAPHS, ALGORITHMS = 60, 8
SHOWN_NAMES = "#graphs tbody .name"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    rows = [
        row(
            f"graph-{g}", f"solver-{a}", 93859 + 100 * g + a, 10.0, seed=seed, time_limit=10.0
        )._replace(time_to_best=(g + a + seed) / 10, optimal=(g, a) == (3, ALGORITHMS - 1))
        for g in range(GRAPHS)
        for a in range(ALGORITHMS)
        for seed in (1, 2)
    ]
    rows[0] = time_out("graph-0", "solver-0", 10.0)
    folder = store(rows, tmp_path_factory.mktemp("page") / "run")
    page = folder / "report.html"
    assert not CliRunner().invoke(commands, ["report", str(folder), "-o", str(page)]).exit_code
    return page.as_uri()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


@pytest.fixture
def page(browser, address):
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(address)
    yield page
    page.close()
    assert not errors


@pytest.mark.parametrize("width", [390, 1280])
def test_the_first_screen_and_the_table_fit_the_width(page, width):
    page.set_viewport_size({"width": width, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert "solver-7 found the best sets" in page.inner_text("#verdict")
    assert "Time limit: 10 s" in page.inner_text("#setting")
    setting = page.locator("#setting").bounding_box()
    assert setting["y"] + setting["height"] < 700

    box = page.locator(".scroll:has(#graphs)")
    box.evaluate("box => { box.scrollIntoView(); box.scrollTo(9999, 900); }")
    frame = box.bounding_box()
    assert page.locator("#graphs thead").bounding_box()["y"] == pytest.approx(frame["y"], abs=1)
    assert page.locator(SHOWN_NAMES).last.bounding_box()["x"] == pytest.approx(frame["x"], abs=1)


def test_the_table_sorts_and_filters_and_agrees_with_its_controls_after_back(page):
    heading = page.locator("#graphs th", has_text=re.compile("^best")).last
    heading.click()
    heading.click()
    assert page.locator(SHOWN_NAMES).first.inner_text() == f"graph-{GRAPHS - 1}"
    page.select_option("#kind", "proved")
    assert page.locator(SHOWN_NAMES).all_inner_texts() == ["graph-3"]
    page.select_option("#kind", "")
    page.fill("#filter", "timed out")
    assert page.locator(SHOWN_NAMES).all_inner_texts() == ["graph-0"]
    page.goto("about:blank")
    page.go_back()
    assert page.locator(SHOWN_NAMES).count() == (1 if page.input_value("#filter") else GRAPHS)


def test_every_number_of_the_table_is_printed(page):
    cells = page.locator("#graphs td").all_inner_texts()
    sheets = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    printed = " ".join(sheet.extract_text() for sheet in sheets)

    def numbers(text):
        return Counter(re.findall(r"\d[\d,./]*", text))

    assert "93,859" in cells and not numbers(" ".join(cells)) - numbers(printed)
    # Text that runs off the sheet would still be in the file.
    page.set_viewport_size({"width": 703, "height": 1000})  # A4 within its margins
    page.emulate_media(media="print")
    page.wait_for_selector(".printed")
    assert page.evaluate("document.documentElement.scrollWidth") <= 703


def test_each_plot_and_table_can_be_saved(page):
    assert (
        page.locator("figure .save").count()
        == page.get_by_role("img", name=re.compile(".")).count()
        > 2
    )
    assert page.get_by_text("Save as CSV").count() == page.locator("table").count()
    for name, start in [
        ("graphs.csv", "suite,"),
        ("graphs.tex", "% Sizes"),
        ("targets.svg", "<?xml"),
    ]:
        with page.expect_download() as saving:
            page.get_by_label(f"Save {name}").click()
        assert saving.value.path().read_text(encoding="utf-8").startswith(start)


def test_dark_mode_is_dark(page):
    def brightness(selector, style):
        colour = page.locator(selector).first.evaluate(f"each => getComputedStyle(each).{style}")
        return max(map(int, re.findall(r"\d+", colour)[:3]))

    page.emulate_media(color_scheme="dark")
    assert brightness("body", "backgroundColor") < 60 and brightness("figure path", "fill") < 60
    assert brightness("body", "color") > 200 and brightness("figure text", "fill") > 200
