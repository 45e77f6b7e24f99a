"""The whole round, with a manager, a verifier and a factor admin, each in their own window."""

import subprocess
import sys

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.servers import COMMAND, ROOT

pytestmark = pytest.mark.browser

# WinCL's worked example gives 13,044.468 t for 5,000 kL at 35.3 MJ/L, and tonnes follow both.
LOG = (
    "date,site,facility,fuel,quantity,unit,basis\n"
    "2034-03,Ulsan,Kiln,diesel,5000,kL,metered\n"
    "2034-04,Ulsan,Kiln,diesel,500,kL,metered\n"
)
FIRST, CORRECTED = "14,348.9", "2,660.6"  # 5,500 kL at 35.3 MJ/L; 1,000 kL at 36
YEAR = "/o/demo/years/2034/"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.locator("main").get_by_role("link", name=name).first.click()


def downloaded(page, link):
    with page.expect_download() as download:
        link.click()
    return download.value.path()


def sign_off(manager, total):
    manager.goto(f"{YEAR}verification/")
    follow(manager, "Sign off and submit")
    expect(manager.locator(".headline")).to_contain_text(total)
    manager.get_by_label("Reason for the warnings").fill("The kiln closed in April.")
    manager.get_by_label("I confirm").check()
    press(manager, "Sign off and submit")
    expect(manager.locator("h1")).to_contain_text("Submitted")


def publish_a_new_calorific_value(admin):
    admin.goto("/factors/fuels-2022/")
    press(admin, "Copy to a draft")
    admin.get_by_label("diesel: Net calorific value", exact=True).fill("36")
    admin.get_by_label("diesel: Source", exact=True).fill("A corrected national table")
    press(admin, "Save")
    follow(admin, "Title, years and history")
    admin.get_by_label("Title in English").fill("Corrected diesel")
    admin.get_by_label("From year").fill("2034")
    admin.get_by_label("To year").fill("2034")
    press(admin, "Save")
    admin.locator("nav.tabs").get_by_role("link", name="Publish").click()
    press(admin, "Publish")
    expect(admin.get_by_role("status")).to_contain_text("Published")


def sample_and_query(verifier):
    follow(verifier, "· 2034")
    press(verifier, "Start the review")
    follow(verifier, "Sample")
    press(verifier, "Draw a sample")
    follow(verifier, "Check the next item")
    expect(verifier.locator(".item")).to_contain_text("E2 quantity")
    expect(verifier.locator(".item")).to_contain_text("invoice.txt")
    verifier.wait_for_load_state()
    verifier.keyboard.press("q")
    verifier.keyboard.type("The invoice says 500 kL")
    verifier.get_by_label("Kind").select_option("misstatement")
    verifier.get_by_label("Overstated by").fill("11,740")
    verifier.keyboard.press("Control+Enter")
    verifier.wait_for_url("**/sample/2/")
    verifier.keyboard.press("t")
    expect(verifier.locator("main")).to_contain_text("2 of 2 checked")
    follow(verifier, "Findings")
    expect(verifier.locator(".tiles")).to_contain_text("Above materiality")
    press(verifier, "Request changes")


def answer_and_correct(manager):
    manager.get_by_role("link", name="Notifications").click()
    follow(manager, "The invoice says 500 kL")
    manager.get_by_label("Reply").fill("A zero too many. We will correct it.")
    press(manager, "Send")
    finding = manager.url
    follow(manager, "Status and versions")
    follow(manager, "Start a correction")
    manager.get_by_label("Reason for the correction").fill("March's quantity, and the new edition")
    press(manager, "Start a correction")
    manager.goto(finding)
    follow(manager, "Edit")
    manager.get_by_label("Quantity", exact=True).fill("500")
    expect(manager.locator("#preview")).to_contain_text("1,304.")
    press(manager, "Save")
    manager.goto(YEAR)
    expect(manager.locator(".tile.main")).to_contain_text("2,608.")
    manager.locator("[data-offers]").get_by_role("link", name="2034").click()
    press(manager, "Adopt for 2034")


def test_a_year_is_submitted_queried_corrected_verified_and_recomputed(visit, server, tmp_path):
    (log := tmp_path / "kiln.csv").write_text(LOG)
    (invoice := tmp_path / "invoice.txt").write_text("Diesel, March: 500 kL")
    _, started = server.call("POST", "/api/v1/organisations/demo/imports/", "staff", log)
    assert server.finished_job(started["job"], "staff")["state"] == "done"

    manager = visit("staff")
    manager.goto(f"{YEAR}lines/")
    follow(manager, "13,044.")
    follow(manager, "Attach evidence")
    manager.set_input_files("[type=file]", invoice)
    press(manager, "Attach evidence")
    sign_off(manager, FIRST)
    follow(manager, "Engage a verifier")
    manager.get_by_label("Verifier", exact=True).select_option(label="verifier")
    manager.get_by_label("Verification body").fill("Checkers")
    press(manager, "Engage")
    expect(manager.locator("aside")).to_contain_text("Checkers")

    verifier = visit("verifier")
    sample_and_query(verifier)
    publish_a_new_calorific_value(visit("admin"))
    manager.goto(YEAR)
    expect(manager.locator(".tile.main")).to_contain_text(FIRST)
    answer_and_correct(manager)
    sign_off(manager, CORRECTED)

    verifier.goto(f"{YEAR}verification/")
    follow(verifier, "March's quantity")
    expect(verifier.locator("tbody tr").first).to_contain_text("5,000 → 500")
    follow(verifier, "Findings")
    follow(verifier, "The invoice says")
    verifier.get_by_label("Reply").fill("Agreed to the invoice.")
    verifier.get_by_label("Status").select_option("resolved")
    press(verifier, "Send")
    follow(verifier, "Opinion")
    verifier.get_by_label("Unmodified opinion").check()
    verifier.get_by_label("Basis for the opinion").fill("Both lines were checked in version 1.")
    verifier.get_by_label("Your name").fill("The lead verifier")
    press(verifier, "Give the opinion")
    expect(verifier.locator("h1")).to_contain_text("Verified")

    version, sha256 = verifier.url, verifier.locator("dd code").inner_text()
    row = verifier.get_by_role("row").filter(has_text="Verification statement")
    statement = PdfReader(downloaded(verifier, row.get_by_role("link", name="English")))
    assert sha256 in statement.pages[1].extract_text()
    assert CORRECTED in statement.pages[1].extract_text()
    verifier.goto(version)
    pack = downloaded(verifier, verifier.get_by_role("link", name="ZIP"))
    command = [*(COMMAND or [sys.executable, "-m", "config"]), "verify", pack]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (checked.returncode, sha256 in checked.stdout) == (0, True), checked.stderr
