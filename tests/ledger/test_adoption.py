import pytest
from django.core import mail

from accounts.models import AuditEntry, Role
from factors.models import Draft
from ledger import adoption
from ledger.models import ReportingYear
from tests.factors.drafting import Admin, revised_diesel
from tests.offices import Office, text_of
from verification import submissions

HEAD = "date,site,facility,fuel,quantity,unit,basis\n"
LOG = HEAD + "".join(f"{y}-03,Ulsan,Boiler,diesel,5000,kL,metered\n" for y in (2024, 2025))
# WinCL's worked example, whose every gas is proportional to the calorific value.
BEFORE = 13044.468
AFTER = BEFORE * 36 / 35.3


def tonnes(manager, year):
    return pytest.approx(manager.year(year)["totals"]["co2e_t"], abs=0.001)


def look(manager, year, slug):
    manager.open("adoption", year, slug)
    manager.office.work()
    return manager.open("adoption", year, slug).context


def decide(manager, year, slug, choice="adopt"):
    trial = look(manager, year, slug)["trial"].pk
    return manager.submit("adoption", year, slug, choice=choice, trial=trial)


def offered():
    return [year.year for years in adoption.offers().values() for year in years]


def effect_of(admin, *offices):
    admin.post(admin.at("draft-effect"))
    for office in offices:
        office.work()
    return admin.get(admin.at("draft-effect"))


@pytest.fixture
def edition(manager):
    manager.office.given(LOG)
    return revised_diesel().publish()


def test_a_year_moves_only_when_its_manager_adopts_the_difference_they_saw(manager, edition):
    manager.submit("recalculate", 2025)
    assert tonnes(manager, 2025) == BEFORE
    link = manager.office.url("adoption", 2025, edition.slug)
    assert link in text_of(manager.open("dashboard", 2025))
    assert link not in text_of(manager.office.hire(Role.STAFF).open("dashboard", 2025))
    seen = look(manager, 2025, edition.slug)["breakdowns"]["site"]["Ulsan"]
    assert (seen.before, seen.after) == pytest.approx((BEFORE, AFTER), abs=0.001)
    decide(manager, 2025, edition.slug)
    assert (tonnes(manager, 2025), tonnes(manager, 2024)) == (AFTER, BEFORE)
    assert offered() == [2024]
    logged = AuditEntry.objects.get(model="ledger.editionchoice")
    assert float(logged.after["after_t"]) == pytest.approx(AFTER)


def test_an_edition_that_was_declined_or_left_is_not_offered_again(manager, edition):
    decide(manager, 2024, edition.slug, "keep")
    decide(manager, 2025, edition.slug)
    decide(manager, 2025, "fuels-2022")
    assert offered() == []
    assert tonnes(manager, 2024) == tonnes(manager, 2025).expected


def test_there_is_no_adopting_without_a_current_difference(manager, edition):
    manager.submit("adoption", 2025, edition.slug, choice="adopt", trial="1")
    outdated = look(manager, 2025, edition.slug)["trial"].pk
    manager.upload(HEAD + "2025-04,Ulsan,Boiler,diesel,5000,kL,metered\n")
    manager.submit("adoption", 2025, edition.slug, choice="adopt", trial=outdated)
    form = manager.open("year-settings", 2025).context["form"]
    settings = {field.name: field.value() for field in form} | {"edition_fuels": edition.slug}
    assert manager.submit("year-settings", 2025, **settings).status_code == 302
    assert ReportingYear.objects.get(year=2025).editions["fuels"] == "fuels-2022"
    fresh = look(manager, 2025, edition.slug)["breakdowns"]["total"][""]
    assert fresh.after == pytest.approx(2 * AFTER)


def test_a_submitted_year_is_not_offered_and_cannot_adopt(manager, edition):
    trial = look(manager, 2025, edition.slug)["trial"].pk
    submissions.submit(ReportingYear.objects.get(year=2025), manager.user, "Checked")
    manager.submit("adoption", 2025, edition.slug, choice="adopt", trial=trial)
    assert offered() == [2024]
    assert ReportingYear.objects.get(year=2025).editions["fuels"] == "fuels-2022"


def test_a_year_with_no_edition_does_not_take_a_new_one_by_itself(manager):
    manager.upload(HEAD + "2015-03,Ulsan,Boiler,diesel,1,kL,metered\n")
    admin = Admin().copy("fuels-2017")
    Draft.objects.update(first_year=2015)
    assert admin.publish()
    manager.submit("recalculate", 2015)
    assert tonnes(manager, 2015) == 0
    assert offered() == [2015]


def test_managers_get_a_mail_with_a_link_for_each_year(manager, settings):
    settings.EMAIL_URL = "memorymail://"
    manager.office.hire(Role.STAFF)
    manager.upload(LOG)
    edition = revised_diesel().publish()
    manager.office.work()
    (sent,) = mail.outbox
    assert sent.to == [manager.user.email]
    assert f"http://testserver{manager.office.url('adoption', 2024, edition.slug)}" in sent.body


def test_an_admin_sees_percentages_and_tonnes_only_from_three_organisations(manager):
    manager.office.given(LOG)
    admin = revised_diesel()
    page = text_of(effect_of(admin, manager.office))
    assert "+1.983%" in page
    assert not any(secret in page for secret in ("acme", "Ulsan", "Boiler", "517.3", "26,"))
    others = [Office("second"), Office("third")]
    for office in others:
        with office.scope():
            office.manager.upload(LOG)
    page = effect_of(admin, manager.office, *others)
    assert f"+{6 * (AFTER - BEFORE):,.1f}"[:-1] in text_of(page)
    assert page.context["effect"].moved == 6
    assert tonnes(manager, 2025) == BEFORE


def test_an_edit_outdates_the_effect_and_a_lost_factor_is_counted(manager):
    manager.office.given(LOG)
    admin = revised_diesel()
    effect_of(admin, manager.office)
    admin.save("road_fuels", admin.grid("road_fuels", "diesel") | {"remove-0": "on"})
    admin.save("fuels", admin.grid("fuels", "diesel") | {"remove-0": "on"})
    assert admin.get(admin.at("draft-effect")).context["effect"].missing == 2
    assert effect_of(admin, manager.office).context["effect"].losing == 2
    assert admin.post(admin.at("draft-delete")).status_code == 302
