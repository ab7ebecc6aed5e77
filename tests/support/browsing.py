"""Debian's Chromium, or any other on the path, driven by Playwright."""

import shutil
from contextlib import closing, contextmanager, nullcontext

import pytest


@contextmanager
def launched():
    from playwright.sync_api import sync_playwright

    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as driver, closing(driver.chromium.launch(executable_path=program)) as browser:
        yield browser


@contextmanager
def opened(width=1366, height=768, browser=None):
    """A page whose `faults` lists console errors, and requests to other hosts than this one."""
    with nullcontext(browser) if browser else launched() as browser:
        page = browser.new_context(viewport={"width": width, "height": height}).new_page()
        page.faults, page.requests_made = [], []
        page.on(
            "console",
            lambda message: message.type == "error" and page.faults.append(f"{message.text} {message.location['url']}"),
        )
        page.on("pageerror", lambda error: page.faults.append(str(error)))

        def note(request):
            page.requests_made.append(request.url)
            if not request.url.startswith(("file:", "data:", "blob:", "http://127.0.0.1:")):
                page.faults.append(request.url)

        page.on("request", note)
        yield page
        page.context.close()


@pytest.fixture(scope="module")
def browser():
    with launched() as launched_browser:
        yield launched_browser


@pytest.fixture
def page(browser):
    """The test fails if it logs an error, or asks for anything beyond this computer."""
    with opened(browser=browser) as opened_page:
        yield opened_page
        assert opened_page.faults == []
