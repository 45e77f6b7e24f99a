"""The disk fills up half way through a file, or keeps half of one without saying so."""

import pytest

from tests.faults.companies import YEAR

pytestmark = pytest.mark.process
FULL = "No space left on device"


def test_an_upload_that_cannot_be_stored_is_refused_and_can_be_sent_again(large, company):
    with large.flag("fail.imports"):
        answer, _litres = company.send()
    assert answer.status_code == 503
    assert FULL in answer.json()["detail"]
    company.check_records()
    company.imported(company.start_import())


def test_half_of_an_upload_is_never_imported(large, company):
    with large.flag("cut.imports"):
        job = company.start_import()
        assert "missing or damaged" in company.ended(job, "failed")
    company.check_records()
    company.check_figures(up_to_date=True)
    company.imported(company.start_import())


def test_a_run_that_cannot_be_stored_fails_visibly(large, company):
    with large.flag("fail.runs"):
        assert FULL in company.ended(company.start_import(), "failed")
    assert FULL in company.page(f"years/{YEAR}/")
    with large.flag("cut.runs"):
        assert "Input/output error" in company.ended(company.start_run(), "failed")
    company.check_figures(up_to_date=False)
    company.imported(company.start_run())


def test_half_of_a_document_is_never_served(large, company):
    with large.flag("fail.documents"):
        answer = company.document("workbook.xlsx")
    assert answer.status_code == 409
    assert FULL in answer.json()["detail"]
    with large.flag("cut.documents"):
        assert company.document("workbook.xlsx").status_code == 409
    company.check_workbook()
