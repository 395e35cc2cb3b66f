"""Guesses, tables, charts and cards in Chromium. The readings are scripted, so the routes run in this process."""

import re
import threading
from types import SimpleNamespace

import pytest
from flask import Flask, Response, request
from playwright.sync_api import expect
from werkzeug.serving import make_server

from qga_plugin.page.blueprint import static_routes
from qga_plugin.server.workers.routes import ROUTES
from tests.plugin.page.test_browser import answers, downloaded, sentence, visit

pytestmark = pytest.mark.usefixtures("scripted")


@pytest.fixture(scope="module")
def server(engine):
    def route():
        reply = ROUTES[request.path](engine, request.args.to_dict())
        return Response(reply.body, headers=reply.headers, content_type=reply.content_type)

    app = Flask(__name__, static_folder=None)
    app.register_blueprint(static_routes)
    for path in ROUTES:
        app.add_url_rule(path, path, route)
    running = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=running.serve_forever, daemon=True).start()
    yield SimpleNamespace(url=f"http://127.0.0.1:{running.server_port}")
    running.shutdown()
    running.server_close()


def column(page, number):
    return page.locator(f"#answers td:nth-child({number})")


def test_a_guess_is_marked_and_its_answers_are_a_click_away(page):
    visit(page, "Canada seat")
    expect(page.locator(".notice")).to_contain_text("only 12% likely")
    expect(page.locator(".caption")).to_have_text("Best guess · unsure")
    expect(page.locator("#answers")).to_be_empty()
    page.get_by_role("link", name="Show its answers anyway").click()
    expect(answers(page)).to_have_text(["Ottawa"])
    expect(page.locator(".caption")).to_have_text("Best guess · unsure")
    assert "Ottawa" in downloaded(page, "CSV")


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ("Canada inhabitants", "Not understood.*means “inhabitants” for Canada"),
        ("Canada spouse", "No answers.*no spouse for Canada"),
    ],
)
def test_a_silence_leads_to_what_the_thing_does_have(page, keywords, cause):
    visit(page, keywords)
    expect(page.locator(".notice")).to_contain_text(re.compile(cause))
    page.get_by_role("link", name="population of Canada").click()
    expect(answers(page)).to_have_text(["38,000,000"])


def test_a_runner_up_that_is_chosen_is_answered(page):
    visit(page, "Canada capital")
    page.locator(".others a").click()
    expect(answers(page)).to_have_text(["38,000,000"])
    expect(page.locator(".caption")).to_have_text("Reading 2 · unsure")


def test_a_table_sorts_all_its_rows_and_downloads_them(page):
    visit(page, "city population")
    expect(page.get_by_role("columnheader")).to_have_text(["city", "population"])
    page.get_by_role("link", name="population", exact=True).click()
    expect(column(page, 1).first).to_have_text("Tokyo")
    expect(column(page, 2).first).to_have_text(re.compile(r"^\d\d,\d00,000$"))
    expect(column(page, 2).first).to_have_css("text-align", "end")
    expect(page.locator("th[aria-sort=descending] a")).to_be_focused()
    lines = downloaded(page, "CSV").splitlines()
    assert lines[0] == "city,population" and lines[1].startswith("Tokyo,")
    expect(page.get_by_role("heading", name=f"{len(lines) - 1} rows")).to_be_visible()
    page.get_by_role("link", name="Next").click()
    expect(column(page, 1).first).to_have_text(lines[21].split(",")[0])
    page.get_by_role("link", name="population", exact=True).click()
    expect(page.locator("th[aria-sort=ascending]")).to_have_text("population")
    expect(page.locator("nav[aria-label=Pages]")).to_contain_text("1–20")


def test_a_thing_in_a_table_opens_its_card_and_leads_back(page):
    visit(page, "3 largest countries")
    page.get_by_role("link", name="Japan").click()
    expect(page.locator("#thing h2")).to_have_text("Japan")
    expect(page.locator("#thing .triples")).to_contain_text("Japan type country")
    page.get_by_role("link", name="Back to the answers").click()
    expect(column(page, 1)).to_have_text(["United States", "Japan", "Germany"])


def test_bars_are_as_long_as_their_numbers(page):
    visit(page, "cities per country")
    expect(page.locator(".bars figcaption")).to_have_text("city count by country")
    counts = [int(text) for text in page.locator(".bars .number").all_inner_texts()]
    widths = page.locator(".bars rect").evaluate_all("bars => bars.map(bar => bar.getBoundingClientRect().width)")
    assert counts == sorted(counts, reverse=True) and widths[0] > 100
    assert [width / widths[0] for width in widths] == pytest.approx([count / counts[0] for count in counts], abs=0.01)


def test_a_series_over_years_is_a_line(page):
    visit(page, "films per year")
    expect(page.get_by_role("img", name=re.compile("^A line from"))).to_be_visible()
    years, counts = column(page, 1).all_inner_texts(), column(page, 2).all_inner_texts()
    told = [f"{year}: {count}" for year, count in zip(years, counts, strict=True)]
    assert page.locator(".line circle").all_text_contents()[: len(told)] == told != []


def test_a_lone_name_is_a_card_whose_facts_lead_on(page):
    visit(page, "Paris")
    expect(page.locator(".thing header")).to_have_text("Pariscity")
    page.locator(".namesakes li", has_text="Paris Texas").get_by_role("link").first.click()
    expect(page.locator("#thing dl").first).to_contain_text("24,500")
    page.get_by_role("link", name="United States").click()
    page.get_by_role("link", name="Canada").first.click()
    page.get_by_role("link", name="Ottawa").first.click()
    page.get_by_role("link", name="← capital").click()
    expect(answers(page)).to_have_text(["Canada"])
    expect(sentence(page)).to_contain_text("whose capital is Ottawa")
    expect(page.locator(".caption")).to_have_text("Understood as")


def test_hostile_labels_stay_text_in_tables_charts_and_cards(page):
    visit(page, "makers per gadget")
    expect(page.get_by_role("columnheader").last).to_contain_text("<img src=x onerror=alert(6)>")
    expect(page.locator(".bars")).to_contain_text("<script>alert(4)</script>")
    page.get_by_role("link", name="<script>alert(4)</script>").click()
    expect(page.locator("#thing header")).to_contain_text("<script>alert(4)</script>")
    expect(page.locator("#thing dl")).to_contain_text("<img src=x onerror=alert(3)>")
    expect(page.locator("main img, main script")).to_have_count(0)


@pytest.mark.parametrize(
    ("keywords", "part"),
    [("country capital population borders", "table"), ("cities per country", ".bars"), ("Paris", ".thing")],
)
def test_they_fit_a_phone(page, keywords, part):
    page.set_viewport_size({"width": 320, "height": 640})
    visit(page, keywords)
    expect(page.locator(f"#answers {part}")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
