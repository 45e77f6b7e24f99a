import polars as pl
import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import translation
from django_scopes import scopes_disabled

from accounts.models import AuditEntry
from factors import changes, services, uploads, wording
from factors.editions import families, shipped
from factors.models import Draft, Edition
from intake import workbooks
from tests.factors.drafting import CITED, Admin, fields_of, revised_diesel
from tests.offices import text_of

pytestmark = pytest.mark.django_db
LATEST = {edition.family: edition for edition in shipped()}
TABLES = [(family, table) for family in LATEST for table in families()[family].tables]


@pytest.mark.parametrize("family", LATEST)
def test_every_table_shows_and_a_grid_saved_untouched_changes_nothing(family):
    admin = Admin().copy(LATEST[family].slug)
    for table in families()[family].tables:
        page = admin.get(reverse("edition", args=[LATEST[family].slug]), {"table": table})
        assert page.context["rows"]
    widest = max(families()[family].tables.values(), key=lambda spec: len(spec.schema)).name
    assert admin.save(widest, admin.grid(widest)).status_code == 302
    admin.draft.refresh_from_db()
    assert admin.draft.content.sha256 == LATEST[family].sha256


@pytest.mark.parametrize(("family", "table"), TABLES)
@pytest.mark.any_database
def test_a_table_is_read_back_as_exported_and_as_shown_in_korean(family, table, tmp_path):
    spec, rows = families()[family].tables[table], LATEST[family].table(table).head(25)
    with translation.override("ko"):
        shown = pl.DataFrame(
            {head.label: [head.text(v) for v in rows[head.name]] for head in wording.heads(spec)}
        )
    for content in (workbooks.xlsx({table: rows}), workbooks.csv(shown)):
        (path := tmp_path / "table").write_bytes(content)
        read = uploads.applied(spec, rows, uploads.read(spec, path, "table"), uploads.REPLACE)
        assert list(changes.of_table(spec, rows, read)) == []


def test_a_published_table_reads_in_korean_with_units_and_is_searched_in_korean():
    page = Admin().get(
        reverse("edition", args=["road-wincl-2024"]),
        {"table": "fuel_economies", "q": "경유 소형"},
        headers={"Accept-Language": "ko"},
    )
    assert "연비<small>km/L</small>" in text_of(page)
    assert {row[2][1] for row in page.context["rows"]} == {"경유"}
    assert "economy_km_per_l" not in text_of(page)


def test_a_drafts_rows_are_named_in_korean_beside_their_ids():
    admin = Admin().copy("fuels-2022")
    page = admin.get(admin.at("draft", "table=fuels&q=diesel"), headers={"Accept-Language": "ko"})
    assert '<th scope="row">경유</th>' in text_of(page)
    assert 'name="id-0" value="diesel"' in text_of(page)


def test_the_plot_is_the_curve_and_a_draft_shows_its_parents_beside_it():
    admin = Admin().copy("road-wincl-2024")
    admin.edit("vehicle_curves", "passenger.medium.gasoline.co2", a="1,591.01", source=CITED)
    page = admin.get(admin.at("draft"))
    carbon_dioxide = page.context["plots"][0]
    assert dict(carbon_dioxide.earlier["Gasoline"])[50] == pytest.approx(149.99, abs=0.01)
    assert dict(carbon_dioxide.lines["Gasoline"])[50] == pytest.approx(164.99, abs=0.01)
    assert text_of(page).count("stroke-dasharray") == 1


def test_the_grid_adds_and_removes_rows_and_takes_everyday_words():
    admin = Admin().copy("prices-2026-07")
    typed = {"fuel-1": "경유", "month-1": "2026년 8월", "price_krw_per_l-1": "1,650.5"}
    admin.save(
        "monthly_prices", admin.grid("monthly_prices", "lpg.2025-01") | typed | {"remove-0": "on"}
    )
    rows = admin.rows("monthly_prices")
    assert rows["diesel.2026-08"]["price_krw_per_l"] == 1650.5
    assert "lpg.2025-01" not in rows


@pytest.mark.parametrize("typed", ["35,5", "NaN", "1e999", "abc"])
def test_a_cell_that_is_no_number_saves_nothing_and_keeps_what_was_typed(typed):
    admin = Admin().copy("fuels-2022")
    page = admin.edit("fuels", "diesel", ncv_mj_per_unit=typed, carbon_t_per_tj="20.5")
    assert {typed, "20.5"} <= set(fields_of(page).values())
    assert admin.rows("fuels")["diesel"]["carbon_t_per_tj"] == 20.09


def test_two_admins_edits_merge_unless_they_are_to_one_cell():
    admin = Admin().copy("fuels-2022")
    stale = admin.grid("fuels", "diesel")
    admin.edit("fuels", "diesel", ncv_mj_per_unit="35.5")
    admin.save("fuels", stale | {"carbon_t_per_tj-0": "20.2"})
    clash = admin.save("fuels", stale | {"ncv_mj_per_unit-0": "35.9"})
    assert "Someone changed this to 35.5" in text_of(clash)
    row = admin.rows("fuels")["diesel"]
    assert (row["ncv_mj_per_unit"], row["carbon_t_per_tj"]) == (35.5, 20.2)
    admin.save("fuels", fields_of(clash))
    assert admin.rows("fuels")["diesel"]["ncv_mj_per_unit"] == 35.9


def test_an_upload_converts_units_finds_rows_by_key_and_keeps_other_columns():
    admin = Admin().copy("prices-2026-07")
    before = admin.rows("monthly_prices")
    admin.send("monthly_prices", '연료,월,가격(원/kL)\n경유,2025.01,"1,600,000"\n'.encode("cp949"))
    changed = before["diesel.2025-01"] | {"price_krw_per_l": pytest.approx(1600)}
    assert admin.rows("monthly_prices") == before | {"diesel.2025-01": changed}


@pytest.mark.parametrize(("mode", "july"), [("merge", 1516), ("add", None)])
def test_opinets_daily_download_becomes_monthly_means(mode, july):
    admin = Admin().copy("prices-2026-07")
    shipped_july = admin.rows("monthly_prices")["diesel.2026-07"]["price_krw_per_l"]
    days = [f"2026년{m:02}월{d:02}일,1700,{1500 + d}" for m in (7, 8) for d in range(1, 32)]
    text = "\n".join(["구분,보통휘발유,자동차용경유", *days, "2026년09월01일,1700,1500"])
    admin.send("monthly_prices", text.encode("cp949"), mode=mode)
    prices = {name: row["price_krw_per_l"] for name, row in admin.rows("monthly_prices").items()}
    assert (prices["diesel.2026-07"], prices["diesel.2026-08"]) == (july or shipped_july, 1516)
    assert "diesel.2026-09" not in prices


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,ncv_mj_per_unit\ndiesel,35\nkerosene,lots\n", "Row 3"),
        ("id,ncv_mj_per_unit\ndiesel,35\n경유,36\n", "twice"),
        ("id,Net calorific value (kcal/L)\ndiesel,8430\n", "kcal"),
        ("id,ncv_mj_per_unit\n", "no rows"),
        ("plate,km\nA,3\n", "does not have"),
        ("%PDF-1.7", "PDF"),
    ],
)
def test_a_bad_file_is_refused_whole_with_its_cause(content, words):
    admin = Admin().copy("fuels-2022")
    before = admin.rows("fuels")
    assert words in admin.send("fuels", content).context["form"].errors["file"][0]
    assert admin.rows("fuels") == before


def test_errors_stop_publishing_and_warnings_need_a_reason():
    admin = Admin().copy("fuels-2022")
    admin.edit("fuels", "diesel", ncv_mj_per_unit="35300")
    admin.draft.refresh_from_db()
    answer = admin.post(admin.at("draft-publish"), {"seen": admin.draft.state, "reason": "Sure"})
    assert "with errors" in answer.context["form"].non_field_errors()[0]
    admin.edit("fuels", "diesel", ncv_mj_per_unit="35.4")
    assert admin.publish() is None
    assert admin.publish("A misprint in the same source").reason == "A misprint in the same source"


def test_a_draft_edited_after_its_review_is_not_published():
    admin = revised_diesel()
    seen = fields_of(admin.get(admin.at("draft-publish")))
    admin.edit("fuels", "diesel", ncv_mj_per_unit="37")
    assert "has changed" in text_of(admin.post(admin.at("draft-publish"), seen))
    assert not Edition.objects.exclude(parent=None).exists()


def test_only_once_published_is_it_a_default_and_the_later_of_a_month_wins():
    admin = revised_diesel()
    assert services.default_pins(2025)["fuels"] == "fuels-2022"
    first = admin.publish()
    admin.copy(first.slug).edit("fuels", "diesel", ncv_mj_per_unit="36.1", source="Errata")
    second = admin.publish()
    assert services.default_pins(2025)["fuels"] == second.slug != first.slug
    assert services.default_pins(2020)["fuels"] == "fuels-2017"
    assert admin.get(admin.at("draft")).status_code == 404


def test_the_database_refuses_to_change_or_delete_a_published_edition():
    unreferenced = Edition.objects.filter(slug="fuels-2017")
    with pytest.raises(IntegrityError, match="immutable"), transaction.atomic():
        unreferenced.update(first_year=2000)
    with pytest.raises(IntegrityError, match="immutable"), transaction.atomic():
        unreferenced._raw_delete("default")


def test_every_step_is_in_the_installations_log():
    admin = revised_diesel()
    admin.send("fuels", "id,ncv_mj_per_unit,source\nkerosene,34.2,Errata\n", name="errata.csv")
    edition = admin.publish()
    admin.copy("fuels-2017").post(admin.at("draft-delete"))
    with scopes_disabled():
        entries = list(AuditEntry.objects.filter(actor=admin.user, organisation=None))[::-1]
    copied, edit, upload, published, _, _, deleted = entries
    assert (copied.action, deleted.action) == ("created", "deleted")
    assert edit.before["fuels:diesel"]["ncv_mj_per_unit"] == 35.3
    assert edit.after["fuels:diesel"] == {"ncv_mj_per_unit": 36, "source": CITED}
    assert upload.after["file"] == "errata.csv"
    assert published.after["sha256"] == edition.sha256
    assert not Draft.objects.filter(edition=None).exists()
    assert "errata.csv" in text_of(admin.get(edition.get_absolute_url() + "?changes"))
