"""A carrier answers a link on a phone, and its figure takes the default's place in the ledger."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

PHONE = {"width": 360, "height": 740}


def add_leg(page):
    page.click("nav.menu >> text=Shipments")
    page.get_by_role("link", name="Add", exact=True).click()
    page.fill("[name=shipment]", "RQ-1")
    leg = {"when": "2019-03-04", "mass_t": "10", "distance_km": "400", "vehicle_class": "artic_40t"}
    for name, value in leg.items():
        page.fill(f"[name=new1-{name}]", value)
    page.evaluate("document.querySelectorAll('details').forEach(each => { each.open = true })")
    page.fill("[name=new1-carrier]", "한빛운수")
    expect(page.locator("#preview .headline")).to_contain_text("0.464")
    page.keyboard.press("Enter")
    page.wait_for_url(lambda url: "/new/" not in url)


def test_a_request_from_its_link_to_the_ledger(visit):
    staff = visit("other_staff")
    add_leg(staff)
    staff.click("nav.menu >> text=Data requests")
    staff.get_by_role("link", name="Ask a carrier").click()
    staff.fill("[name=recipient]", "한빛운수")
    staff.select_option("[name=kind]", "intensity")
    staff.fill("[name=when]", "2019")
    staff.select_option("main [name=language]", "ko")
    staff.get_by_role("button", name="Make the link").click()

    phone = visit()
    phone.set_viewport_size(PHONE)
    phone.goto(staff.input_value("#secret"))
    phone.fill("[name=wtw_intensity]", "80")
    phone.select_option("[name=intensity_unit]", "g_per_tkm")
    phone.select_option("[name=data_quality]", "primary")
    phone.select_option("[name=distance_type]", "sfd")
    phone.fill("[name=respondent]", "배차팀")
    report = {"name": "산정서.pdf", "mimeType": "application/pdf", "buffer": b"%PDF"}
    phone.set_input_files("[name=uploads]", [report] * 6)
    assert "5" in phone.eval_on_selector("[name=uploads]", "field => field.validationMessage")
    phone.set_input_files("[name=uploads]", report)
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    phone.get_by_role("button", name="답변 보내기").click()
    expect(phone.locator("h1")).to_have_text("감사합니다")

    staff.click("nav.menu >> text=Data requests")
    expect(staff.get_by_role("row", name="한빛운수")).to_contain_text("Answered")
    staff.get_by_role("link", name="한빛운수").click()
    expect(staff.locator("#review .headline")).to_contain_text("0.464 → 0.320")  # 4,000 tkm × 80 g
    staff.get_by_role("button", name="Accept the answer").click()
    staff.get_by_role("link", name="한빛운수 · Road (2019)").click()
    expect(staff.get_by_role("link", name="산정서.pdf")).to_be_visible()

    staff.click("nav.menu >> text=Dashboard")
    staff.click(".years >> text=2019")
    expect(staff.locator(".tile.main .headline")).to_contain_text("0.320")
