"""From a factor admin's draft to a manager's adoption, in two windows."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
TITLE = "Diesel measured anew"
# WinCL's worked example gives 13,044.468 t at 35.3 MJ/L, and every gas is proportional to that.
LOG = "date,site,facility,fuel,quantity,unit,basis\n2033-03,Ulsan,Kiln,diesel,5000,kL,metered\n"


def tab(page, name):
    page.locator("nav.tabs").get_by_role("link", name=name).click()


def test_a_draft_is_checked_previewed_published_and_adopted(visit, server, tmp_path):
    manager, admin = visit("other_staff"), visit("admin")
    slug = server.accounts["other_staff"]["organisation"]
    (file := tmp_path / "kiln.csv").write_text(LOG)
    _, started = server.call("POST", f"/api/v1/organisations/{slug}/imports/", "other_staff", file)
    assert server.finished_job(started["job"], "other_staff")["state"] == "done"

    admin.goto("/factors/fuels-2022/")
    admin.get_by_role("button", name="Copy to a draft").click()
    admin.get_by_label("diesel: Net calorific value", exact=True).fill("36,000")
    admin.get_by_role("button", name="Save").click()
    expect(admin.get_by_role("alert").first).to_contain_text("Check the unit")
    tab(admin, "Publish")
    expect(admin.get_by_role("button", name="Publish")).to_have_count(0)

    tab(admin, "Tables")
    admin.get_by_label("diesel: Net calorific value", exact=True).fill("36")
    admin.get_by_label("diesel: Source", exact=True).fill("National table of 2033")
    admin.get_by_role("button", name="Save").click()
    tab(admin, "Title, years and history")
    admin.get_by_label("Title in English").fill(TITLE)
    admin.get_by_label("From year").fill("2033")
    admin.get_by_role("button", name="Save").click()
    tab(admin, "Checks and changes")
    expect(admin.locator("main")).to_contain_text("nothing was found")
    expect(admin.get_by_role("row").filter(has_text="35.3")).to_contain_text("+2.0%")

    tab(admin, "Effect")
    admin.get_by_role("button", name="Calculate the effect").click()
    expect(admin.locator(".tile.main")).to_contain_text("+1.983%")
    expect(admin.locator("main")).not_to_contain_text(re.compile("Ulsan|13,044|258"))
    tab(admin, "Publish")
    admin.get_by_role("button", name="Publish").click()
    expect(admin.get_by_role("status")).to_contain_text("Published")

    manager.goto(f"/o/{slug}/years/2033/")
    expect(manager.locator(".tile.main")).to_contain_text("13,044.")
    expect(manager.locator("[data-offers]")).to_contain_text(TITLE)
    manager.locator("[data-offers]").get_by_role("link", name="2033").click()
    expect(manager.locator("tr.total")).to_contain_text("+258.672")
    manager.get_by_role("button", name="Adopt for 2033").click()
    expect(manager.locator(".tile.main")).to_contain_text("13,303.")
    expect(manager.locator("[data-offers]")).to_have_count(0)
