"""Quotes, lines, editions, a round of verification and a study, each through the API alone."""

import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.models import AuditEntry, Role, Site, User
from ledger.models import ReportingYear
from logistics.models import Leg
from tests.api.calling import faults, listed, send, sent
from tests.offices import Person, content_of
from verification.models import Engagement

FUEL = "date,site,fuel,quantity,unit\n" + "".join(
    f"2024-0{month},{site},diesel,{month}00,L\n" for month in (1, 2) for site in ("Near", "Far")
)
TOC = {
    "category": "Trunk",
    "mode": "road",
    "wtw_intensity": 80,
    "ttw_intensity": 60,
    "intensity_unit": "g_per_tkm",
    "distance_type": "sfd",
}
LEG = {"date": "2025-03-04", "mode": "road", "mass_t": 10, "distance_km": 400, "category": "Trunk"}


def test_a_quote_stores_nothing_and_equals_the_shipment_once_it_is_stored(manager):
    toc = sent(manager, "api-category-list", **TOC)["id"]
    legs = [LEG, {"date": "2025-03-05", "mode": "rail", "mass_t": 10, "distance_km": 100}]
    entries = AuditEntry.objects.count()
    quote = sent(manager, "api-calculate", legs=legs)
    assert quote["legs"][0]["co2e_t"] == pytest.approx(10 * 400 * 80 / 1e6)
    assert quote["totals"]["tkm"] == 5000
    assert AuditEntry.objects.count() == entries
    assert not (Leg.objects.exists() or ReportingYear.objects.exists())
    sent(manager, "api-leg-bulk", records=[leg | {"external_id": "S"} for leg in legs])
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(quote["totals"]["co2e_t"])
    chain = manager.open("api-chain", Leg.objects.first().pk).json()
    assert chain["totals"] == pytest.approx(quote["totals"])
    (intensity,) = manager.open("api-intensity", toc, year=2025).json()["intensities"]
    assert (intensity["wtw_g_per_unit"], intensity["ttw_g_per_unit"]) == (80, 60)


def test_a_quote_with_a_leg_that_cannot_be_calculated_gives_no_total(manager):
    rail = {"mode": "rail", "mass_t": 1, "distance_km": 5}
    assert list(faults(send(manager, "api-calculate", legs=[rail, LEG]))) == ["legs.1.category"]


def test_lines_add_up_to_the_year_and_never_mix_two_runs(office, manager):
    office.given(FUEL)
    year, lines = manager.year(2024), listed(manager, "api-lines", 2024, limit=3)
    assert len(lines) == 4
    assert sum(line["co2e_t"] for line in lines) == pytest.approx(year["totals"]["co2e_t"])
    (line,) = listed(manager, "api-lines", 2024, site="Far", month=2)
    assert (line["date"], line["physical_quantity"]) == ("2024-02", 200)
    assert manager.open("api-line", 2024, "combustion", line["record"]).json()["explanation"]
    clerk = office.hire(Role.STAFF, Site.objects.filter(name="Near"))
    assert {each["site"] for each in listed(clerk, "api-lines", 2024)} == {"Near"}
    faults(clerk.open("api-lines", 2024, version=1), 403)

    following = manager.open("api-lines", 2024, limit=3).json()["next"]
    state = sent(manager, "api-year-settings", 2024, method="patch", gwp="SAR")
    assert (state["settings"]["gwp"], state["up_to_date"]) == ("SAR", False)
    office.work()
    faults(manager.get(following), 409)
    (run,) = listed(manager, "api-runs", 2024)
    assert (run["current"], run["manifest"]["options"]["gwp"]) == (True, "SAR")


def test_a_year_goes_through_a_finding_and_a_correction_to_an_opinion(office, manager):
    office.given(FUEL)
    assert "blocks" not in str(manager.open("api-checklist", 2024).json())
    first = sent(manager, "api-submit", 2024, reason="Checked")
    verifier = office.hire(Role.VERIFIER)
    Engagement.objects.create(
        year=ReportingYear.objects.get(),
        verifier=verifier.user,
        body="B",
        ends_on=datetime.date.max,
    )
    assert sent(verifier, "api-review", 2024, 1)["status"] == "in_review"
    sent(verifier, "api-sample", 2024, 1, seed=1, size=2, threshold_t=1000)
    agreed, queried = listed(verifier, "api-sample", 2024, 1)
    assert sent(verifier, "api-sample-agree", 2024, 1, agreed["position"])["state"] == "ticked"
    wrong = {"title": "Typo", "kind": "misstatement", "sample_position": queried["position"]}
    assert "overstated_t" in faults(send(verifier, "api-finding-new", 2024, 1, **wrong))
    nowhere = {"title": "Where", "source": "fleet", "record": 1}
    assert "record" in faults(send(verifier, "api-finding-new", 2024, 1, **nowhere))
    finding = sent(verifier, "api-finding-new", 2024, 1, **wrong, overstated_t=0.1)
    assert finding["record"] == queried["record"]
    assert sent(verifier, "api-changes-request", 2024, 1)["status"] == "changes_requested"

    faults(send(manager, "api-fuel", finding["record"], method="delete"), 409)
    assert "status" in faults(
        send(manager, "api-finding-reply", 2024, 1, text="", status="resolved")
    )
    assert sent(manager, "api-finding-reply", 2024, 1, text="Agreed")["status"] == "answered"
    sent(manager, "api-correction", 2024, reason="Finding 1")
    sent(manager, "api-fuel", finding["record"], method="delete")
    office.work()
    sent(manager, "api-submit", 2024, reason="Checked")
    sent(verifier, "api-finding-reply", 2024, 1, text="Gone", status="resolved")
    assert [
        len(f["replies"]) for f in listed(manager, "api-findings", 2024, status="resolved")
    ] == [2]
    sent(verifier, "api-opinion", 2024, 2, kind="unmodified", signatory="V", basis="Reviewed")
    old, new = listed(manager, "api-versions", 2024)
    assert (old["run"], old["opinion"]) == (first["run"], None)
    assert (new["status"], new["opinion"]["kind"]) == ("verified", "unmodified")
    assert [len(listed(verifier, "api-lines", 2024, version=n)) for n in (1, 2)] == [4, 3]


def test_an_edition_is_drafted_published_and_adopted(office, manager):
    office.given(FUEL)
    before = manager.year(2024)["totals"]["co2e_t"]
    pinned = manager.open("api-year-settings", 2024).json()["editions"]["fuels"]
    admin = Person(User.objects.create_user("factors", is_factor_admin=True))
    rows = admin.get(reverse("api-edition-table", args=[pinned, "fuels"])).json()["results"]
    ncv = next(row for row in rows if row["id"] == "diesel")["ncv_mj_per_unit"]
    pk = admin.post(reverse("api-drafts"), {"copy_of": pinned}, "application/json").json()["id"]
    file = SimpleUploadedFile("f.csv", f"id,ncv_mj_per_unit\ndiesel,{ncv * 1.01:.4f}\n".encode())
    edited = admin.post(reverse("api-draft-table", args=[pk, "fuels"]), {"file": file})
    assert edited.json()["rows_changed"] == 1
    draft = admin.patch(reverse("api-draft", args=[pk]), {"title_en": "New"}, "application/json")
    publish = reverse("api-draft-publish", args=[pk])
    faults(admin.post(publish, {"seen": "old"}, "application/json"), 409)
    seen = {"seen": draft.json()["state"], "reason": "Measured"}
    edition = admin.post(publish, seen, "application/json").json()
    assert (edition["title"]["en"], edition["copy_of"]) == ("New", pinned)

    assert manager.open("api-adoption", 2024, edition["slug"]).status_code == 202
    office.work()
    difference = manager.open("api-adoption", 2024, edition["slug"]).json()
    assert difference["after_t"] == pytest.approx(before * 1.01)
    sent(manager, "api-adoption", 2024, edition["slug"], trial=difference["trial"], adopt=True)
    assert manager.year(2024)["totals"]["co2e_t"] == pytest.approx(before * 1.01)


def test_a_study_is_read_edited_and_frozen(office, manager):
    pk = sent(manager, "api-study-example")["id"]
    faults(manager.open("api-study-results", pk), 409)
    office.work()
    results = manager.open("api-study-results", pk).json()
    lines = listed(manager, "api-study-step", pk, "lines", limit=1000)
    assert sum(line["co2e_t"] for line in lines) == pytest.approx(results["totals"]["co2e_t"])
    for step in results["steps"]:
        assert manager.open("api-study-step", pk, step).json()["results"] is not None
    sent(manager, "api-study-versions", pk, run=results["run"], reason="As published")

    speeds = listed(manager, "api-study-table", pk, "speeds")
    slower = [row | {"speed_kmh": row["speed_kmh"] / 2} for row in speeds]
    faults(send(manager, "api-study-table", pk, "speeds", method="put", rows=slower), 409)
    sent(manager, "api-study-reopen", pk)
    wrong = [speeds[0] | {"speed_kmh": -1}]
    named = faults(send(manager, "api-study-table", pk, "speeds", method="put", rows=wrong))
    assert list(named) == ["rows.0.speed_kmh"]
    sent(manager, "api-study-table", pk, "speeds", method="put", rows=slower)
    assert manager.open("api-study-document", pk, "tables", version=1).status_code == 202
    office.work()
    assert content_of(manager.open("api-study-document", pk, "tables", version=1))[:2] == b"PK"
    now = manager.open("api-study-results", pk).json()["totals"]["co2e_t"]
    assert now > results["totals"]["co2e_t"]
    assert manager.open("api-study-results", pk, version=1).json()["totals"] == results["totals"]
