"""Chromium against a real `jangbu serve --demo`. Each journey has its own copy of the demo."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.servers import serving, wait_until

PATIENCE_MS = 90_000


def is_idle(data):
    with closing(sqlite3.connect(data / "jangbu.db")) as database:
        busy = "SELECT 1 FROM jobs_job WHERE state IN ('queued', 'running')"
        return database.execute(busy).fetchone() is None


@pytest.fixture(scope="package")
def demo_data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    with serving(folder, "--demo", embedded=True):
        wait_until(lambda: is_idle(folder / "data"))
    return folder / "data"


@pytest.fixture
def server(demo_data, tmp_path):
    shutil.copytree(demo_data, tmp_path / "data")
    with serving(tmp_path, "--demo", embedded=True) as started:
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
