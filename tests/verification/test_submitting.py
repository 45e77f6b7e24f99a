import io

import polars as pl
import pytest
from django.core.files.storage import default_storage
from django.utils import timezone
from pypdf import PdfReader

from accounts.models import Site
from combustion.store import STORE
from ledger import lines
from tests.offices import content_of, text_of
from tests.verification.years import filled, stored, submitted
from verification import difference
from verification.models import KeptDocument, Submission

CAR = "date,vehicle_type,size,fuel,distance_km,fuel_l,vehicle\n{},passenger,medium,gasoline,{}\n"


def test_a_clean_year_is_submitted_through_the_api_once(office, manager):
    office.once(filled)
    answer = manager.submit("api-submit", 2024)
    year = manager.open("api-year", 2024).json()
    assert answer.json() == {"year": 2024, "version": 1, "status": "submitted", "run": year["run"]}
    assert year["status"] == "submitted"
    assert manager.submit("api-submit", 2024).status_code == 409


def test_a_problem_blocks_the_submission_whatever_the_reason(manager):
    manager.upload("date,vehicle_type,size,fuel,cost_krw\n1995-01,passenger,medium,gasoline,9000\n")
    answer = manager.submit("api-submit", 1995, reason="Please.")
    assert answer.status_code == 409
    assert "Records that could not be calculated: 1." in answer.json()["detail"]
    assert not stored(1995).frozen


@pytest.mark.parametrize(
    ("date", "figures", "warning"),
    [
        ("2024-01", "100,900,A", "Warnings about the records: 1."),
        (f"{timezone.localdate().year}-01", "100,,A", "has not ended yet"),
    ],
)
def test_a_warning_needs_a_reason_which_the_version_keeps(manager, date, figures, warning):
    manager.upload(CAR.format(date, figures))
    year = int(date[:4])
    refused = manager.submit("api-submit", year, reason=" ").json()
    assert [warning in c["text"] for c in refused["checklist"] if c["outcome"] == "warns"] == [True]
    assert manager.submit("api-submit", year, reason="A new odometer.").status_code == 200
    page = text_of(manager.open("version", year, 1))
    assert warning in page
    assert "A new odometer." in page


def test_a_manager_cannot_sign_figures_that_they_have_not_seen(office, manager):
    office.once(filled)
    seen = stored().current_run.sha256
    manager.upload(CAR.format("2024-05", "100,,B"))
    told = manager.submit("submit", 2024, run=seen, confirmed="on")
    assert "changed while you were looking" in text_of(told)
    assert not stored().frozen
    manager.submit("submit", 2024, run=told.context["form"]["run"].value(), confirmed="on")
    assert stored().frozen


def test_a_correction_is_a_new_version_and_the_old_one_stays_byte_for_byte(office, manager):
    def disclosure(route, *args):
        manager.open(route, 2024, *args, lang="en", download=1)
        office.work()
        return content_of(manager.open(route, 2024, *args, lang="en", download=1))

    office.once(filled)
    first = submitted(office)
    pdf = disclosure("api-disclosure")
    assert "Version 1, submitted on" in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    old_lines = content_of(manager.open("version-lines", 2024, 1, export="csv"))

    assert manager.submit("correction", 2024, reason="").status_code == 200
    manager.submit("correction", 2024, reason="A misread meter.")
    record, site = STORE.model.objects.get(quantity=20000), Site.objects.get(name="South")
    record.quantity, site.name = 15000, "Far south"
    record.save()
    site.save()
    second = submitted(office)

    assert (second.number, second.corrects) == (2, "A misread meter.")
    assert second.sha256 != first.sha256 == Submission.objects.get(number=1).sha256
    assert disclosure("version-document", 1, "submitted") == pdf
    assert content_of(manager.open("version-lines", 2024, 1, export="csv")) == old_lines
    assert "20,000" in text_of(manager.open("version-line", 2024, 1, "combustion", record.pk))
    meter, renamed = manager.open("version-changes", 2024, 2).context["rows"]
    assert meter["difference_t"] == pytest.approx(-meter["co2e_t"] / 4)
    assert meter["fields"] == [("Quantity", 20000, 15000)]
    assert (renamed["difference_t"], renamed["fields"]) == (0, [("Site", "South", "Far south")])

    with default_storage.open(KeptDocument.objects.get().path, "wb") as file:
        file.write(b"%PDF something else")
    assert b"missing or damaged" in disclosure("version-document", 1, "submitted")


def ledger(*rows):
    given = pl.DataFrame(rows, schema=["record", "asset", "co2e_t"], orient="row")
    return lines.finish(given, ()).with_columns(source=pl.lit("fleet")).lazy()


def test_the_difference_pairs_records_that_were_only_imported_again():
    before = ledger((1, "kept", 1.0), (2, "again", 2.0), (3, "again", 3.0), (4, "gone", 4.0))
    after = ledger((1, "kept", 1.0), (7, "again", 2.0), (8, "again", 3.5), (9, "new", 6.0))
    found = difference.between(before, after)
    assert found.select("change", "record", "record_after", "difference_t").rows() == [
        ("added", None, 9, 6.0),
        ("removed", 4, None, -4.0),
        ("changed", 3, 8, 0.5),
    ]
