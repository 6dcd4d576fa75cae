"""The book, built afresh and read from disk with the network off."""

import re
import subprocess
import sys
from urllib.parse import unquote, urldefrag, urljoin, urlparse
from urllib.request import url2pathname

import pytest

from tests.browser.lab import AUDIT
from tests.lessons.harness import LESSONS

ROOT = LESSONS.parent
PAGES = [
    "index",
    "reference",
    *(f"docs/{path.stem}" for path in sorted(ROOT.glob("docs/*.md"))),
    *(f"notebooks/{path.stem}" for path in sorted(LESSONS.glob("*.ipynb"))),
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = tmp_path_factory.mktemp("book")
    program = "import sys, pathlib, tools.book; sys.exit(tools.book.build(pathlib.Path(sys.argv[1])))"
    done = subprocess.run([sys.executable, "-c", program, site], cwd=ROOT, capture_output=True)
    assert (done.returncode, done.stderr.decode("utf-8", "replace")) == (0, "")
    return site


@pytest.fixture
def visit(browser, site):
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 720})
    page, failed = context.new_page(), []
    page.on("requestfailed", lambda request: failed.append(request.url))
    page.on("pageerror", lambda error: failed.append(error.message))

    def visit(name, query=""):
        page.goto((site / f"{name}.html").as_uri() + query)
        page.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }")
        return page

    yield visit
    context.close()
    assert failed == []


def test_every_link_and_picture_is_there(site):
    texts = {path: path.read_text("utf-8") for path in site.rglob("*.html")}
    broken = []
    for path, text in texts.items():
        for link in set(re.findall(r'<[^<>]* (?:href|src)="(?!https?:|data:)([^"]*)"', text)):
            address, anchor = urldefrag(urljoin(path.as_uri(), link))
            target = type(path)(url2pathname(urlparse(address).path))
            if not target.exists() or (anchor and f'id="{unquote(anchor)}"' not in texts[target]):
                broken.append((path.name, link))
    assert len(texts) >= len(PAGES) and broken == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_renders(visit, name):
    page = visit(name)
    if name.startswith("notebooks"):
        solutions = page.locator("details.solution")
        assert solutions.count() and not page.locator("details.solution[open]").count()
        assert page.locator("article mjx-container").count() > 5
        assert page.locator("article img[alt]").count()
        page.evaluate("document.querySelectorAll('details').forEach(e => e.open = true)")
    assert page.evaluate(AUDIT, "article") == []


def test_the_search_finds_a_lesson(visit):
    page = visit("search", "?q=harmonic")
    page.locator("#search-results a[href*='05-parallel']").first.wait_for()
    assert page.locator("#search-results a[href*='03-mtbf']").count() == 0
