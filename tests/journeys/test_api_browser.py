import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_the_api_is_browsed_and_tried_with_nothing_from_another_host(server, visit):
    page, asked = visit(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs/")
    page.get_by_role("button", name="Authorize").click()
    page.locator(".modal-ux input").fill(server.accounts["staff"]["token"])
    page.locator(".modal-ux button[type=submit]").click()
    page.locator(".modal-ux .btn-done").click()
    page.locator("#operations-tag-editions").click()
    page.locator("#operations-editions-get_editions .opblock-summary-control").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("fuels-2022")
    assert all(url.startswith((server.url, "blob:")) for url in asked)
