import io

import pytest
from django.urls import reverse
from pypdf import PdfReader

from combustion.store import STORE
from tests.offices import content_of, text_of
from tests.verification.years import stored, submitted
from verification import documents, standing, submissions
from verification.models import Finding, Opinion, SampleItem, Submission


def misstate(work, tonnes, version=1):
    values = {"kind": "misstatement", "title": "A meter", "overstated_t": tonnes}
    return work.verifier.submit("finding-new", 2024, version, **values)


def follow_up(work, number, status, tonnes):
    values = {"text": "So.", "status": status, "overstated_t": tonnes}
    return work.verifier.submit("finding-reply", 2024, number, **values)


def opine(work, kind, basis="", version=1):
    return work.verifier.submit("opinion", 2024, version, kind=kind, basis=basis, signatory="Lead")


def news(person):
    return [str(each) for each in person.get(reverse("notifications")).context["shown"]]


def test_an_item_shows_its_source_row_and_is_ticked_or_queried(work):
    verifier = work.verifier
    verifier.submit("sample-draw", 2024, 1, seed=1, size=0, threshold_t="40")
    assert stored().status == "in_review"
    shown = verifier.open("sample-item", 2024, 1, 1).context
    assert shown["cells"][2:5] == [
        ("C4", "facility", "Kiln", None),
        ("D4", "fuel", "diesel", None),
        ("E4", "quantity", "70000", None),
    ]
    assert verifier.submit("sample-check", 2024, 1, 1, tick="")["Location"].endswith("/sample/2/")
    verifier.submit("sample-check", 2024, 1, 2, kind="clarification", title="Which meter?")
    assert Finding.objects.get().record == STORE.model.objects.get(quantity=20000).pk

    verifier.submit("sample-draw", 2024, 1, seed=1, size=0, threshold_t="20")
    states = list(SampleItem.objects.values_list("state", flat=True))
    assert states == ["ticked", "queried", "pending"]


def test_the_log_sets_net_and_gross_uncorrected_tonnes_against_materiality(work):
    def log():
        found = work.verifier.open("findings", 2024).context["log"]
        return found.net_t, found.gross_t, found.material

    total = work.version.figures.lines().collect()["co2e_t"].sum()
    assert 12 < total * 0.05 < 14
    for tonnes in ("8", "-6", "100"):
        misstate(work, tonnes)
    follow_up(work, 3, "withdrawn", "100")
    assert log() == (2, 14, True)
    follow_up(work, 2, "uncorrected", "-4")
    assert log() == (4, 12, False)
    assert "has tonnes" in text_of(misstate(work, ""))


def test_a_finding_is_followed_to_its_correction_and_each_side_is_told(
    work, office, manager, settings, mailoutbox
):
    settings.EMAIL_URL = "memorymail://"
    assert work.verifier.submit("changes-request", 2024, 1).status_code == 409
    misstate(work, "13")
    work.verifier.submit("changes-request", 2024, 1)
    assert stored().status == "changes_requested"
    manager.submit("finding-reply", 2024, 1, text="We will mend it.", status="resolved")
    assert Finding.objects.get().status == "answered"
    assert "none has been submitted" in text_of(follow_up(work, 1, "resolved", "13"))

    submissions.reopen(stored(), "The meter.")
    assert "work on it is over" in text_of(opine(work, "unmodified", "Fine."))
    record = STORE.model.objects.get(quantity=20000)
    manager.submit("fuel-delete", record.pk)
    submitted(office)
    assert work.verifier.open("review", 2024, 2).context["edit_count"] == 1
    follow_up(work, 1, "resolved", "13")
    assert work.verifier.open("findings", 2024).context["log"].gross_t == 0
    assert news(manager)[-2:] == [
        "The verifier asks for changes to 2024.",
        "A new finding on 2024: #1 A meter",
    ]
    assert news(work.verifier)[:3] == [
        "2024, version 2 has been submitted.",
        "2024, version 1 is being corrected.",
        "A reply to a finding on 2024: #1 A meter",
    ]
    assert mailoutbox[0].to == [manager.user.email]
    assert office.url("finding", 2024, 1) in mailoutbox[0].body


@pytest.mark.parametrize(
    ("kind", "status", "words"),
    [
        ("unmodified", "verified", "verified by Checkers"),
        ("modified", "verified", "Modified opinion; Limited assurance"),
        ("adverse", "not_verified", "not verified. Adverse opinion"),
        ("disclaimed", "not_verified", "not verified. Opinion disclaimed"),
    ],
)
def test_the_verifier_chooses_the_opinion_and_it_is_final(work, kind, status, words):
    assert "Give the basis" in text_of(opine(work, kind))
    opine(work, kind, "No sample was needed.")
    assert stored().status == status
    assert words in text_of(work.verifier.open("verification", 2024))
    assert "work on it is over" in text_of(opine(work, "unmodified", "On reflection."))
    assert Opinion.objects.get().kind == kind


def test_the_statement_is_bound_to_the_hash_and_the_disclosure_gives_the_opinion(
    work, office, manager, monkeypatch
):
    def text(route, *args):
        manager.open(route, 2024, *args, lang="en")
        office.work()
        pdf = content_of(manager.open(route, 2024, *args, lang="en", download=1))
        return " ".join(
            " ".join(p.extract_text() for p in PdfReader(io.BytesIO(pdf)).pages).split()
        )

    monkeypatch.setattr(documents, "order", lambda *args: None)  # Korean would double the time.
    assert manager.open("version-document", 2024, 1, "statement").status_code == 404
    misstate(work, "-20")
    opine(work, "modified", "The kiln's meter was out of calibration.")
    statement = text("version-document", 1, "statement")
    for part in (work.version.sha256, "out of calibration", "−20.000", "Above materiality"):
        assert part in statement
    assert "verified by Checkers" in text("api-disclosure")

    submissions.reopen(stored(), "A new meter.")
    office.work()
    assert standing.opinion_on(stored().current_run) is None
    assert standing.opinion_on(Submission.objects.get().run).kind == "modified"
