"""The page, in Chromium, against the real server."""

import csv
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

THING = "http://example.org/thing/"
VOCABULARY = "http://example.org/vocabulary/"
CHAIN = f"<{VOCABULARY}Scientist> <{VOCABULARY}almaMater> <{VOCABULARY}University> <{THING}United_States>"


def visit(page, q, **state):
    page.goto(f"/?{urlencode({'q': q, **state})}")


def box(page):
    return page.get_by_role("combobox", name="Keywords")


def sentence(page):
    return page.get_by_role("region", name="Reading").get_by_role("heading", level=2)


def answers(page):
    return page.locator("#answers .label")


def test_search_and_go_back(page):
    response = page.goto("/")
    assert response.headers["content-security-policy"].startswith("default-src 'none'; script-src 'self';")
    expect(box(page)).to_be_focused()
    box(page).fill("Canada capital xqzv")
    box(page).press("Enter")
    expect(sentence(page)).to_have_text("The capital of Canada")
    expect(answers(page)).to_have_text(["Ottawa"])
    expect(page.locator(".mark")).to_have_text(["Canada entity", "capital relation", "xqzv unused"])
    expect(page.locator("svg .vertex.entity")).to_have_text("Canada")
    box(page).fill("capital Japan")
    page.get_by_role("button", name="Search").click()
    expect(answers(page)).to_have_text(["Tokyo"])
    page.go_back()
    expect(answers(page)).to_have_text(["Ottawa"])
    expect(box(page)).to_have_value("Canada capital xqzv")
    page.go_back()
    example = page.locator("#examples a").first
    meaning = example.locator(".quiet").inner_text()
    example.click()
    expect(sentence(page)).to_have_text(meaning)
    expect(answers(page).first).to_be_visible()


def test_complete_by_keyboard_and_by_mouse(page):
    page.goto("/")
    box(page).fill("spouse barack ob")
    expect(page.get_by_role("option").first).to_have_text("Barack Obama politician entity")
    box(page).press("Escape")
    expect(page.get_by_role("listbox")).to_be_hidden()
    box(page).press("ArrowDown")
    expect(page.get_by_role("listbox")).to_be_visible()
    box(page).press("ArrowDown")
    expect(box(page)).to_have_attribute("aria-activedescendant", "suggestion-0")
    box(page).press("Enter")
    expect(box(page)).to_have_value("spouse Barack Obama ")
    box(page).press("Enter")
    expect(answers(page)).to_have_text(["Michelle Obama"])
    box(page).fill("population pari")
    page.get_by_role("option", name="city · Paris Texas").click()
    box(page).press("Enter")
    expect(answers(page)).to_have_text(["24,500"])


def test_switch_reading_and_copy_it(page, server):
    second = server.get("/search", q="population Paris", rank=2, min_confidence=0).json()
    visit(page, "population Paris")
    page.locator(".others a").first.click()
    expect(page).to_have_url(re.compile("rank=2"))
    expect(sentence(page)).to_be_focused()
    expect(answers(page)).to_have_count(second["total"])
    for button in ("Copy SPARQL", "Copy SERVICE form"):
        page.get_by_role("button", name=button).click()
        expect(page.get_by_role("button", name=button)).to_be_hidden()
        query = page.evaluate("navigator.clipboard.readText()")
        assert ("SERVICE <qga:>" in query) == ("SERVICE" in button)
        assert server.query(query).values() == sorted(answer["value"] for answer in second["answers"])


def test_pin_and_unpin(page):
    visit(page, "population Paris")
    page.get_by_role("button", name="Paris entity").click()
    page.locator("#choices a").filter(has_text=re.compile(f"{THING}Paris_Texas$")).click()
    expect(box(page)).to_have_value(f"population <{THING}Paris_Texas>")
    expect(answers(page)).to_have_text(["24,500"])
    page.get_by_role("button", name="Paris pinned entity").click()
    page.get_by_role("link", name="Unpin").click()
    expect(answers(page)).to_have_text(["2,150,000"])


def test_page_and_download(page, server):
    labels = [answer["label"] for answer in server.get("/search", q="city").json()["answers"]]
    visit(page, "city")
    expect(page.get_by_role("heading", name=f"{len(labels)} answers")).to_be_visible()
    expect(answers(page)).to_have_text(labels[:20])
    page.get_by_role("link", name="Next").click()
    expect(answers(page)).to_have_text(labels[20:40])
    page.reload()
    expect(answers(page)).to_have_text(labels[20:40])
    assert [row["label"] for row in csv.DictReader(downloaded(page, "CSV").splitlines())] == labels
    assert [answer["label"] for answer in json.loads(downloaded(page, "JSON"))["answers"]] == labels
    page.go_back()
    expect(answers(page)).to_have_text(labels[:20])


def downloaded(page, format):
    with page.expect_download() as download:
        page.get_by_role("link", name=f"Download {format}").click()
    return download.value.path().read_text("utf-8-sig")


def test_an_answer_opens_to_its_evidence(page):
    visit(page, CHAIN)
    expect(page.locator("svg .vertex.answer")).to_have_text("Scientist")
    expect(page.locator("svg .edge.implicit text")).to_have_text("country")
    page.locator("summary", has_text="Claude Shannon").press("Enter")
    triples = page.locator(".triples")
    expect(triples).to_contain_text("Claude Shannon alma mater Massachusetts Institute of Technology")
    expect(triples).to_contain_text("Massachusetts Institute of Technology country United States")
    expect(page.locator(".opened dl")).to_contain_text("1916-04-30")
    expect(page.get_by_role("link", name=f"{THING}Claude_Shannon")).to_have_attribute("href", f"{THING}Claude_Shannon")


def test_hostile_labels_stay_text(page):
    page.goto("/")
    box(page).fill("zyxw")
    expect(page.get_by_role("option")).to_contain_text("<img src=x onerror=alert(3)>")
    visit(page, "gadget <http://example.org/awkward/maker> <http://example.org/awkward/workshop>")
    expect(sentence(page)).to_contain_text("<script>alert(2)</script>")
    expect(page.locator("svg .edge")).to_contain_text("<script>alert(2)</script>")
    for label in ("<script>alert(4)</script>", "scripted link"):
        page.locator("summary", has_text=label).click()
    expect(page.locator(".triples")).to_have_count(2)
    expect(page.locator(".opened .iri", has_text="javascript:alert(5)")).to_be_visible()
    assert "\"'=HYPERLINK(" in downloaded(page, "CSV")
    page.get_by_role("link", name="SPARQL").click()
    expect(page.get_by_role("cell", name="javascript:alert(5)")).to_be_visible()
    expect(page.locator("main img, main script")).to_have_count(0)
    assert set(page.locator("a").evaluate_all("links => links.map(link => link.protocol)")) == {"http:"}


def test_the_sparql_tab_starts_from_the_search(page):
    visit(page, "capital Canada")
    page.get_by_role("link", name="SPARQL").click()
    editor = page.get_by_label("Query", exact=True)
    expect(page.get_by_role("cell")).to_have_text([f"{THING}Ottawa"])
    expect(page.locator(".sparql-keyword")).to_contain_text(["SELECT", "WHERE"])
    page.get_by_role("link", name="SERVICE form").click()
    expect(editor).to_have_value(re.compile('keyword:search "capital Canada"'))
    expect(page.get_by_role("cell")).to_contain_text([f"{THING}Ottawa", "Ottawa"])
    for query, outcome in [
        ("ASK { ?s ?p ?o }", "Yes"),
        ("SELECT * { ?s <urn:none> ?o }", "No rows"),
        (f"DESCRIBE <{THING}Ottawa>", "1020000"),
        ("SELECT {", "That cannot be run as it is"),
    ]:
        editor.fill(query)
        editor.press("Control+Enter")
        expect(page.locator("#rows")).to_contain_text(outcome)
    page.go_back()
    expect(editor).to_have_value(f"DESCRIBE <{THING}Ottawa>")
    editor.fill("ASK {} # a draft")
    page.get_by_role("link", name="Search").click()
    expect(answers(page)).to_have_text(["Ottawa"])
    page.get_by_role("link", name="SPARQL").click()
    expect(editor).to_have_value("ASK {} # a draft")


@pytest.mark.parametrize(
    ("state", "title", "advice"),
    [
        ({"q": "xqzv"}, "Not understood", "means “xqzv”.Check the spelling"),
        ({"q": f"film director <{THING}Wim_Wenders> starring <{THING}Tom_Hanks>"}, "No answers", "leave a word out"),
        ({"q": "city " * 33}, "That cannot be run as it is", "32"),
        ({"q": "city", "rank": 99}, "There is no reading 99", "Go to the best reading"),
    ],
)
def test_a_dead_end_says_what_to_try(page, state, title, advice):
    visit(page, **state)
    notice = page.locator(".notice:visible")
    expect(notice).to_contain_text(title)
    expect(notice).to_contain_text(advice)


def test_a_slow_query_shows_its_reading_and_can_be_stopped_and_retried(page):
    held = []
    page.route("**/page/answers?*", lambda route: held.append(route))
    visit(page, "capital Canada")
    expect(sentence(page)).to_have_text("The capital of Canada")
    page.locator("#answers").get_by_role("button", name="Stop").click()
    page.route("**/page/answers?*", lambda route: route.fulfill(status=504, json={"error": "past 30 seconds"}), times=1)
    page.get_by_role("button", name="Try again").click()
    expect(page.locator("#answers")).to_contain_text(re.compile("took too long.*past 30 seconds.*narrow it"))
    page.unroute_all(behavior="ignoreErrors")
    page.get_by_role("button", name="Try again").click()
    expect(answers(page)).to_have_text(["Ottawa"])


def test_it_fits_a_phone_and_follows_dark_mode(page):
    page.set_viewport_size({"width": 320, "height": 640})
    visit(page, CHAIN)
    page.locator("#answers summary").first.click()
    page.locator(".mark").last.click()
    expect(page.locator(".triples")).to_be_visible()
    expect(page.locator(".stage svg")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    expect(page.locator("html")).to_have_css("background-color", "rgb(246, 247, 250)")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_css("background-color", "rgb(16, 18, 26)")


def test_it_works_under_a_path_prefix(page, server):
    strays = []

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith("/graphs/qga/"):
                strays.append(self.path)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            reply = server.request(self.command, self.path.removeprefix("/graphs/qga"), body, dict(self.headers))
            self.send_response(reply.status)
            for name, value in reply.headers.items():
                if name.lower().startswith("content-"):
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(reply.body)

        do_POST = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            page.goto(f"http://127.0.0.1:{proxy.server_port}/graphs/qga/")
            box(page).fill("capital canad")
            page.get_by_role("option", name="Canada country").click()
            box(page).press("Enter")
            page.locator("summary", has_text="Ottawa").click()
            expect(page.locator(".triples")).to_contain_text("Canada capital Ottawa")
            assert "Ottawa" in downloaded(page, "CSV")
            page.get_by_role("link", name="SPARQL").click()
            expect(page.get_by_role("cell")).to_have_text([f"{THING}Ottawa"])
            page.get_by_role("link", name="QGA").click()
            expect(page).to_have_url(re.compile("/graphs/qga/$"))
        finally:
            proxy.shutdown()
    assert strays == []
