"""What the docs point to exists."""

import re

import pytest

from tests.project.checkout import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("benchmarks/**/*.md")])
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@each_page
def test_relative_links_and_images_resolve(page):
    links = re.findall(r'(?:\]\(|\b(?:src|href)=")([^\s)"]+)', prose(page))
    assert [link for link in links if not re.match("[a-z]+:", link) and not resolves(page, link)] == []


@each_page
def test_paths_of_the_project_exist(page):
    paths = re.findall(r"`((?:qga|loaders|plugin|tests|docs|docker|benchmarks|\.ci)/[\w./-]*)`", prose(page))
    assert [path for path in paths if not (ROOT / path).exists()] == []
