import hashlib

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from combustion.store import STORE
from factors.models import OwnPrice
from intake.models import ImportBatch
from tests.offices import content_of, text_of
from tests.verification.years import FUEL, stored, submitted
from verification import submissions
from verification.models import Evidence

PNG = b"\x89PNG\r\n\x1a\n and the rest"
PAGE = b"<html><script>alert(1)</script>"


def attach(person, target, content=b"an invoice", name="invoice.pdf"):
    file = SimpleUploadedFile(name, content)
    return person.submit("evidence", target._meta.label_lower, target.pk, uploads=file)


def share(person):
    return person.open("year-evidence", 2024).context["share"]


@pytest.fixture
def record(manager):
    """A fifth of the year's 100,000 litres."""
    manager.office.given(FUEL)
    return STORE.model.objects.get(quantity=20000)


def test_the_share_counts_records_and_imported_files_but_not_the_year(manager, record):
    attach(manager, stored())
    assert share(manager) == 0
    attach(manager, record)
    assert share(manager) == pytest.approx(0.2)
    attach(manager, ImportBatch.objects.get())
    assert share(manager) == pytest.approx(1)
    assert default_storage.listdir(f"evidence/{record.organisation_id}")[1] == [
        hashlib.sha256(b"an invoice").hexdigest()
    ]


@pytest.mark.parametrize(
    ("content", "name", "content_type", "disposition"),
    [
        (PAGE, "page.html", "application/octet-stream", "attachment"),
        (PAGE, "photo.png", "application/octet-stream", "attachment"),
        (PNG, "photo.png", "image/png", "inline"),
    ],
)
def test_a_file_is_never_served_as_active_content(
    manager, record, content, name, content_type, disposition
):
    attach(manager, record, content, name)
    served = manager.open("evidence-file", Evidence.objects.get().pk)
    assert content_of(served) == content
    assert served["Content-Type"] == content_type
    assert served["Content-Disposition"].startswith(disposition)
    assert served["X-Content-Type-Options"] == "nosniff"
    assert "sandbox" in served["Content-Security-Policy"]


def test_a_damaged_file_is_refused_and_attaching_it_again_mends_it(manager, record):
    attach(manager, record)
    item = Evidence.objects.get()
    with default_storage.open(item.path, "wb") as file:
        file.write(b"another invoice")
    assert manager.open("evidence-file", item.pk).status_code == 409
    attach(manager, record)
    assert content_of(manager.open("evidence-file", Evidence.objects.get().pk)) == b"an invoice"


def test_a_version_keeps_the_evidence_that_it_was_submitted_with(office, manager, record):
    attach(manager, record)
    for month in ("2024-01", "2025-01"):
        price = OwnPrice.objects.create(fuel="diesel", month=month, price_krw_per_l=1, source="A")
        attach(manager, price, name=f"{month}.pdf")
    version = submitted(office)
    invoice = Evidence.objects.get(name="invoice.pdf")
    assert manager.submit("evidence-remove", invoice.pk).status_code == 409
    attach(manager, record, b"asked for", "late.pdf")
    assert "Added after submission" in text_of(manager.open("year-evidence", 2024))

    submissions.reopen(stored(), "The wrong invoice.")
    manager.submit("evidence-remove", invoice.pk)
    assert [item.name for item in Evidence.of(record)] == ["late.pdf"]
    assert [item.name for item in version.evidence.all()] == ["invoice.pdf", "2024-01.pdf"]
    assert content_of(manager.open("year-evidence-file", 2024, invoice.pk)) == b"an invoice"
    other_year = Evidence.objects.get(name="2025-01.pdf")
    assert manager.open("year-evidence-file", 2024, other_year.pk).status_code == 404
