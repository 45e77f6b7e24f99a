"""From an empty organisation's files to its PDF, as its staff would go."""

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.servers import ROOT

pytestmark = pytest.mark.browser

TOTAL = "20.044"  # the examples in 2025, worked out from the published formulas
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""


def test_files_become_a_traceable_dashboard_and_a_pdf(visit):
    page = visit("other_staff", locale="ko")
    page.get_by_role("link", name="파일 가져오기").click()
    names = ("boilers.csv", "driving.csv", "vehicles.csv")
    page.set_input_files("[type=file]", [ROOT / "examples" / name for name in names])
    page.get_by_role("button", name="올리고 확인하기").click()
    page.get_by_role("button", name="파일 3개 가져오기").click()
    page.get_by_role("link", name="대시보드 보기").click()
    expect(page.locator(".tile.main")).to_contain_text(TOTAL)

    page.get_by_role("link", name="14.927").first.click()
    page.get_by_role("link", name="13.044").click()
    expect(page.locator(".steps")).to_contain_text(
        "0.1765 TJ × 20.09 tC/TJ × 44/12 × 1 = 13.00158 t"
    )

    with page.expect_download() as download:
        page.get_by_role("link", name="국문 PDF").click()
    text = "".join(sheet.extract_text() for sheet in PdfReader(download.value.path()).pages)
    assert "온실가스" in text
    assert TOTAL in text

    page.get_by_role("button", name="English").click()
    page.get_by_role("link", name="Driving log").click()
    page.get_by_role("link", name="Add", exact=True).click()
    page.get_by_label("Date").fill("2023")
    page.get_by_label("Vehicle", exact=True).select_option(label="12가3456")
    page.get_by_label("Distance (km)").press_sequentially("15,000")
    expect(page.locator("#preview")).to_contain_text("2.254933")

    page.goto(page.url.replace("new/", "grid/?year=2023"))
    page.get_by_label("85다1234 Dec").evaluate(PASTE, "1\t2\r\n")
    expect(page.locator("[data-message]")).to_contain_text("nothing was pasted")
    page.get_by_label("12가3456 Jan").evaluate(PASTE, "5,000\t10,000\r\n\t15,000\r\n")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("main")).to_contain_text("Cells saved: 3")
    page.goto(page.url.split("driving/")[0] + "years/2023/")
    expect(page.locator("main")).to_contain_text("2.255")
