import pytest

from combustion.models import FuelLog
from tests.offices import content_of, text_of
from tests.reports.workbook.engine import cached, opened, recalculated, total
from tests.samples import diesel
from tests.verification.years import filled, stored, submitted
from verification import submissions


def workbook(person, **query):
    for _ in range(3):
        response = person.open("api-workbook", 2024, **query)
        if response.status_code != 202:
            return content_of(response)
        person.office.work()
    raise AssertionError("The workbook was never made.")


def test_a_drafts_workbook_follows_the_data_and_a_versions_stays(office, manager):
    office.once(filled)
    assert manager.open("api-workbook", 2024).status_code == 202
    first = manager.year(2024)["totals"]["co2e_t"]
    content = workbook(manager)
    assert total(recalculated(opened(content))) == pytest.approx((first, first, 0))
    assert cached(content)["Summary"][0][0] == "acme Ltd: emissions in 2024, draft"

    version = submitted(office)
    front = cached(workbook(manager))["Summary"]
    assert front[0][0].endswith("version 1") and version.sha256 in [row[1] for row in front]

    submissions.reopen(stored(), "A reading was wrong.")
    FuelLog.objects.get(quantity=70000).delete()
    corrected = total(cached(workbook(manager)))[0]
    assert corrected == pytest.approx(manager.year(2024)["totals"]["co2e_t"]) and corrected < first
    assert total(cached(workbook(manager, version=1)))[0] == pytest.approx(first)
    assert (
        manager.open("api-workbook", 2024, version=2).json()["detail"] == "2024 has no version 2."
    )
    assert manager.open("api-workbook", 2024, version="x").status_code == 400
    assert manager.open("workbook", 2024, version="x").status_code == 404


def test_the_korean_workbook_calculates_too(office, manager):
    office.once(filled)
    rows = recalculated(opened(workbook(manager, lang="ko")))["요약"]
    figure = next(row[2] for row in rows if row[0] == "합계")
    assert figure == pytest.approx(manager.year(2024)["totals"]["co2e_t"])


@pytest.mark.any_database
def test_the_years_page_leads_to_a_workbook_that_says_when_it_is_incomplete(office, manager):
    office.once(filled)
    manager.upload("date,site,fuel,cost_krw\n2024-05,North,bunker_c,100000\n")
    assert office.url("workbook", 2024) in text_of(manager.open("dashboard", 2024))
    manager.open("workbook", 2024)
    office.work()
    response = manager.open("workbook", 2024, download=1)
    assert "acme-workbook-2024-draft-en.xlsx" in response["Content-Disposition"]
    assert "1 record could not be calculated" in cached(content_of(response))["Summary"][1][0]


def test_the_workbook_tells_how_far_it_has_come(office, manager, monkeypatch):
    manager.upload(diesel(*((f"2024-0{month}", "Plant", 10) for month in (1, 2, 3, 4))))
    told = []
    monkeypatch.setattr("reports.workbook.writing.REPORTED_EVERY", 2)
    monkeypatch.setattr("jobs.models.Job.report", lambda job, share: told.append(share))
    workbook(manager)
    assert told == pytest.approx([0.45, 0.9])
