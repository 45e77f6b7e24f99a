import pytest

from accounts.models import Organisation, Role, Site
from fleet.models import Vehicle
from intake.models import ImportBatch
from ledger.models import Summary
from tests.offices import text_of
from tests.samples import diesel
from tests.verification.years import submitted

RECORDS = diesel(("2025-06", "Plant", 1000))
SAMPLES_WARNING = "made-up records are in this organisation"


def start_page(person):
    person.office.work()
    return person.get(person.office.url("overview"), follow=True)


def ticks(person):
    return [step.done for step in start_page(person).context["steps"]]


def test_each_step_ticks_itself_off_and_then_the_guide_goes(office, manager, monkeypatch):
    monkeypatch.setattr("ledger.pdf.render", lambda template, context: b"%PDF")
    assert ticks(manager) == [False] * 5
    manager.upload(RECORDS)
    assert ticks(manager) == [True, True, False, False, False]
    manager.submit("report-text", 2025, company=" ")
    manager.open("disclosure", 2025)
    assert ticks(manager) == [True, True, False, False, True]
    manager.submit("report-text", 2025, company="We make things.")
    assert ticks(manager) == [True, True, False, True, True]
    Organisation.objects.update(boundary="Both plants.")
    assert "Your first report" not in text_of(start_page(manager))


def test_a_record_without_a_factor_keeps_the_second_step_open(manager):
    manager.upload("date,site,fuel,cost_krw\n1995-01,Plant,diesel,5000\n")
    assert ticks(manager)[:2] == [True, False]


@pytest.mark.parametrize("ending", ["closed", "submitted"])
def test_the_guide_ends_for_everyone(office, manager, ending):
    staff = office.hire(Role.STAFF)
    manager.upload(RECORDS)
    assert "Your first report" in text_of(start_page(staff))
    if ending == "closed":
        manager.submit("guide-close")
        manager.submit("guide-close")
    else:
        submitted(office, 2025)
    assert "Your first report" not in text_of(start_page(staff))


def test_no_one_is_offered_a_step_that_their_role_forbids(office):
    settings = office.url("organisation-settings")
    assert settings not in text_of(start_page(office.hire(Role.STAFF)))
    for person in (
        office.hire(Role.VIEWER),
        office.hire(Role.STAFF, [Site.objects.create(name="A")]),
    ):
        page = text_of(start_page(person))
        assert "There are no records yet" in page
        assert "Your first report" not in page
        assert "Try the sample files" not in page


def test_samples_are_previewed_flagged_and_removed_without_a_trace(office, manager):
    preview = manager.submit("samples-try")["Location"]
    office.work()
    assert [batch.state for batch in ImportBatch.objects.all()] == ["ready"] * 4
    manager.post(preview)
    assert SAMPLES_WARNING in text_of(start_page(office.hire(Role.VIEWER)))
    assert set(Summary.objects.values_list("scope", flat=True)) == {1, 2, 3}
    assert not any(start_page(manager).context["figures"].problem_counts.values())
    assert not any(ticks(manager))

    manager.submit("samples-remove")
    assert SAMPLES_WARNING not in text_of(start_page(manager))
    assert not (Summary.objects.exists() or Vehicle.objects.exists() or Site.objects.exists())
