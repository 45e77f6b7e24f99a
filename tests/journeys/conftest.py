"""Chromium against a real `jangbu serve --demo`. One server serves all the journeys."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.servers import serving

PATIENCE_MS = 90_000


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server"), "--demo") as started:
        yield started


@pytest.fixture(scope="package")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "The browser tests need chromium on the PATH."
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser, server):
    """Opens a window, signed in as a demo account. A script error in any window fails the test."""
    errors, windows = [], []

    def window(account=None, locale="en"):
        windows.append(browser.new_context(locale=locale, base_url=server.url))
        page = windows[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on(
            "console",
            lambda entry: entry.type == "error" and errors.append(f"{page.url}: {entry.text}"),
        )
        if account:
            page.goto("/")
            page.fill("[name=login]", server.accounts[account]["username"])
            page.fill("[name=password]", server.accounts[account]["password"])
            page.click("main button[type=submit]")
        return page

    yield window
    for opened in windows:
        opened.close()
    assert errors == []
