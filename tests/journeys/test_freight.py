"""A shipper types a chain, watches its result, and downloads its statement."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_a_chain_from_its_editor_to_its_statement(visit):
    page = visit("other_staff")
    page.click("nav.menu >> text=Shipments")
    page.get_by_role("link", name="Add", exact=True).click()
    page.fill("[name=shipment]", "EX-1")
    truck = {
        "when": "2021-03-04",
        "mass_t": "10",
        "distance_km": "400",
        "vehicle_class": "artic_40t",
    }
    for name, value in (truck | {"destination": "부산"}).items():
        page.fill(f"[name=new1-{name}]", value)
    expect(page.locator("#preview .headline")).to_contain_text("0.464")

    page.get_by_role("button", name="Add a leg or hub").click()
    page.select_option("[name=new2-mode]", "sea")
    page.fill("[name=new2-destination]", "NLRTM")
    expect(page.locator("#preview svg.route-map")).to_contain_text("Rotterdam")
    page.keyboard.press("Enter")

    expect(page.get_by_role("row", name="Aircraft")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Service-level statement").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
