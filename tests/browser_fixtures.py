import os
import shutil
from pathlib import Path

import pytest

OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no Chromium on PATH.")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=executable, args=OFFLINE)
        yield launched
        launched.close()


@pytest.fixture
def visit(browser):
    """Open a written page offline. It must ask for nothing outside itself, and raise no error."""
    page, addresses, requests, errors = browser.new_page(offline=True), [], [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)

    def opened(path):
        addresses.append(Path(path).as_uri())
        page.goto(addresses[-1])
        return page

    yield opened
    page.close()
    assert [each for each in requests if not each.startswith("data:")] == addresses
    assert not errors
