"""Stored files are damaged or lost. tests/ledger/test_damage.py goes through every reader."""

import re

import pytest

from tests.faults.companies import YEAR

pytestmark = pytest.mark.process


def test_a_damaged_run_is_not_shown_and_its_page_mends_it(large, company):
    large.wait_until_idle()
    for file in large.files_of(company, "runs"):
        file.write_bytes(file.read_bytes()[:-1])
    assert company.api(f"years/{YEAR}/lines/").status_code == 409
    assert "missing or damaged" in company.document("workbook.xlsx").json()["detail"]

    page = company.page(f"years/{YEAR}/lines/", 409)
    action, token = re.search(r'action="(\S+/recalculate/)">.*?value="(\w+)"', page).groups()
    cookies = f"{company.http.headers['Cookie']}; csrftoken={company.http.cookies['csrftoken']}"
    company.http.post(
        large.url + action, {"csrfmiddlewaretoken": token}, headers={"Cookie": cookies}, timeout=60
    ).raise_for_status()
    large.wait_until_idle()
    company.check_figures(up_to_date=True)


def test_a_damaged_document_is_made_again(large, company):
    company.check_workbook()
    [file] = large.files_of(company, "documents")
    file.write_bytes(file.read_bytes()[:-100])
    company.check_workbook()
