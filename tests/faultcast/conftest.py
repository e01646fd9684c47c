"""A real browser, for the tests of pages."""

import os
import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    if not found:
        give_up = pytest.fail if os.environ.get("FAULTCAST_REQUIRE_BROWSER") else pytest.skip
        give_up("needs Chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=found)


@pytest.fixture
def visit(browser):
    """Open a file offline. The test fails if the page logs an error or asks for anything else."""
    pages, opened, faults = [], set(), []

    def open_file(path, fragment="", **options):
        page = browser.new_page(offline=True, **options)
        pages.append(page)
        opened.add(path.as_uri())
        page.set_default_timeout(90_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda said: said.type in ("error", "warning") and faults.append(said))
        page.on("request", lambda asked: asked.url in opened or faults.append(asked.url))
        page.goto(path.as_uri() + fragment)
        return page

    yield open_file
    for page in pages:
        page.close()
    assert faults == []
