"""Freight from a file or a form to the inventory, the pages and the PDF."""

import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader
from pytest import approx

from accounts.models import Role, Site
from intake import bulk
from ledger import stores
from logistics import store
from logistics.models import Category, EnergyUse, Leg, Place
from tests.offices import content_of, text_of

ROOT = Path(__file__).parent.parent.parent
CONFORMS = "established in accordance with ISO 14083:2023"
HEAD = "shipment,date,mode,mass_t,distance_km,vehicle_class,customer\n"
TRUCK = "A,2024-03-04,road,10,400,artic_40t,Buyer\n"  # 463.6 kg
FLEET = "date,vehicle,vehicle_type,size,fuel,fuel_l\n2024-03,80나1234,truck,large,diesel,100\n"
OWN_TOC = "category,mode,vehicles\nTrunk,road,80나1234\n"
OWN_LEGS = (
    "date,category,shipment,mass_t,distance_km\n2024-03,Trunk,A,10,100\n2024-03,trunk,B,10,300\n"
)
DIESEL_T_PER_L = 0.83 * 4.13 / 1000


def imported(person, *files):
    for content in files:
        job = person.upload(content)
        assert job["state"] == "done", job


def pdf_text(person, **query):
    assert person.open("api-freight-report", 2024, **query).status_code == 202
    person.office.work()
    content = content_of(person.open("api-freight-report", 2024, **query))
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split()
    )


def calculated(tmp_path, *contents):
    paths = [tmp_path / f"{number}.csv" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_text(content, encoding="utf-8")
    call = [sys.executable, "-m", "config", "calculate", "--format", "json", *paths]
    return json.loads(subprocess.run(call, cwd=ROOT, capture_output=True, check=True).stdout)


def test_the_command_takes_shipments_with_their_categories_and_the_fleets_fuel(tmp_path):
    example = (ROOT / "examples" / "shipments.csv").read_text(encoding="utf-8")
    found = calculated(tmp_path, example, FLEET, OWN_TOC, OWN_LEGS)
    *_, hired, _fleet, first, second = found["lines"]
    assert (hired["tkm"], hired["co2e_t"], hired["ttw_t"]) == approx((4000, 0.4636, 0.35624))
    assert (first["wtw_t"], second["wtw_t"]) == approx((25 * DIESEL_T_PER_L, 75 * DIESEL_T_PER_L))
    assert first["co2e_t"] == second["co2e_t"] == 0


@pytest.mark.parametrize(
    "content",
    [
        "date,mode,mass_kg,distance_km,vehicle_class\n2024-03,road,10000,400,artic_40t",
        '일자,운송수단,중량(kg),운송거리(km),차종\n2024.3.4,육상,"10,000",400,트레일러',
        "Date,Weight (lb),Distance (mi),vehicle_class\n2024,22046.2262,248.548477,Artic 40t",
        "date,mass_short_ton,distance_nmi,vehicle_class\n2024,11.0231131,215.982721,artic_40t",
    ],
)
def test_the_same_leg_however_it_is_written_joins_scope_3(manager, content):
    imported(manager, content)
    assert manager.year(2024)["co2e_t_by_scope"] == approx({"3": 0.4636})


def test_own_fuel_is_counted_once_and_the_freight_follows_the_fleets_log(manager):
    imported(manager, FLEET)
    before = manager.year(2024)["totals"]["co2e_t"]
    imported(manager, OWN_TOC, OWN_LEGS)
    assert manager.year(2024)["totals"]["co2e_t"] == before
    assert manager.open("freight", 2024).context["total"]["wtw_t"] == approx(100 * DIESEL_T_PER_L)
    imported(manager, FLEET.replace("2024-03", "2024-04"))
    assert manager.open("freight", 2024).context["total"]["wtw_t"] == approx(200 * DIESEL_T_PER_L)
    page = manager.open("category", Category.objects.get().pk)
    assert page.context["intensities"][0]["wtw_g_per_unit"] == approx(200 * DIESEL_T_PER_L / 4e-3)


def test_a_categorys_energy_is_shared_over_all_partitions(manager, monkeypatch):
    monkeypatch.setattr(stores, "PARTITION_RECORDS", 1)
    energy = "date,category,fuel,quantity,unit\n2024,Trunk,경유,100,L\n"
    imported(
        manager,
        "category,mode\nTrunk,road\n",
        energy,
        OWN_LEGS,
        HEAD + TRUCK + TRUCK.replace("A,", "C,"),
    )
    assert manager.year(2024)["totals"]["co2e_t"] == approx(100 * DIESEL_T_PER_L + 2 * 0.4636)
    assert len(manager.open("freight", 2024).context["figures"].run.manifest["parts"]) == 5


def test_an_unknown_place_is_kept_as_a_problem_until_it_gets_a_position(manager):
    imported(manager, "date,mode,origin,destination,mass_t\n2024-03,road,36.0 127.0,Qqqzz,10\n")
    assert "Qqqzz" in text_of(manager.open("problems", 2024))
    manager.submit("place-new", place="Qqqzz", latitude="37", longitude="127")
    assert manager.year(2024)["totals"]["co2e_t"] == approx(1112 * 1.25 * 140.3e-6, rel=1e-3)
    assert "between -90" in text_of(
        manager.submit("place-new", place="X", latitude="127", longitude="37")
    )
    assert Place.objects.count() == 1


@pytest.mark.any_database
def test_the_reports_hold_every_item_and_conform_only_when_nothing_is_missing(manager):
    imported(
        manager,
        HEAD + TRUCK + "B,2024-05-01,pipeline,10,5,,Other\n" + TRUCK.replace("2024", "2023"),
    )
    whole, statement = pdf_text(manager, lang="en"), pdf_text(manager, lang="en", customer="Buyer")
    assert CONFORMS not in whole
    assert "could not be calculated, and are left out: 1" in whole
    for words in (
        *(CONFORMS, "Buyer", "2024-01-01", "0.464", "0.356", "0.107", "115.9", "4,000", "SFD"),
        *("Diesel", "Default 1 0.464 100.0%", "module 2, table 8", "Omissions and deviations"),
        *("Relative, by proxy", "Relative, by mode", "Smart Freight Centre", "Where to find more"),
    ):
        assert words in statement
    assert "Other" not in statement
    assert "DRAFT" in statement.replace(" ", "")
    assert "Road Europe · Articulated" in statement
    assert "ISO 14083:2023에 따라" in pdf_text(manager, lang="ko", shipment="A")


def typed(prefix, **values):
    return {
        f"{prefix}-{name}": value
        for name, value in ({"when": "2024-03-04", "mass_t": "10"} | values).items()
    }


CHAIN = (
    {"shipment": "A", "order": "new1 new2"}
    | typed("new1", vehicle_class="artic_40t", distance_km="400")
    | typed("new2", mode="hub")
)


def test_a_chain_is_previewed_then_saved_in_its_order(manager):
    preview = manager.post(manager.office.url("leg-new") + "?preview", CHAIN)
    assert "0.470" in text_of(preview)
    assert not Leg.objects.exists()
    manager.submit("leg-new", **CHAIN | {"order": "new2 new1"})
    assert [leg.mode for leg in Leg.objects.order_by("leg")] == ["hub", ""]
    assert manager.year(2024)["totals"]["co2e_t"] == approx(0.4696)
    assert "already exists" in text_of(manager.submit("leg-new", **CHAIN))


def test_a_chain_with_a_wrong_leg_saves_nothing_and_keeps_what_was_typed(manager):
    page = manager.submit("leg-new", **CHAIN | {"new2-mass_t": "-1"})
    assert "negative" in page.context["form"].legs[1].errors["mass_t"][0]
    assert 'value="artic_40t"' in text_of(page)
    assert not Leg.objects.exists()


def test_legs_are_added_moved_and_removed_before_anything_is_saved(manager):
    imported(manager, HEAD + TRUCK + "A,2024-03-05,rail,10,50,,Buyer\n")
    first, second = map(str, Leg.objects.order_by("pk").values_list("pk", flat=True))
    values = {"shipment": "A", "order": f"{first} {second}"} | typed(
        first, mode="air", distance_km="1"
    )
    values |= typed(second, mode="rail", distance_km="50", destination="부산")

    def after(action):
        return manager.submit("leg-edit", second, **values, do=action).context["form"]

    assert after(f"up:{second}").keys == [second, first]
    assert after("add").legs[2]["origin"].value() == "부산"
    removed = after(f"remove:{first}")
    assert Leg.objects.count() == 2
    manager.submit(
        "leg-edit", second, **values | {n: removed[n].value() for n in ("order", "removed")}
    )
    assert [str(leg.pk) for leg in Leg.objects.all()] == [second]


def test_a_leg_that_someone_else_changed_meanwhile_is_not_overwritten(manager):
    imported(manager, HEAD + TRUCK)
    leg = Leg.objects.get()
    [opened] = manager.open("leg-edit", leg.pk).context["form"].legs
    values = {field.html_name: field.value() or "" for field in opened}
    values |= {"shipment": "A", "order": leg.pk, f"{leg.pk}-seen": opened.seen}
    Leg.objects.update(customer="Theirs")
    page = manager.submit("leg-edit", leg.pk, **values | {f"{leg.pk}-mass_t": "12"})
    [merged] = page.context["form"].legs
    assert "Someone else changed" in text_of(page)
    assert (merged["customer"].value(), merged["mass_t"].value()) == ("Theirs", "12")
    assert Leg.objects.get().mass_t == 10


def test_a_shipment_is_compared_across_the_modes_that_could_carry_it(manager):
    imported(manager, HEAD + TRUCK)
    page = manager.open("chain", Leg.objects.get().pk).context
    tonnes = {row["name"]: row["wtw_t"] for row in page["compared"]}
    assert (tonnes["As recorded"], tonnes["Truck, 40 t"]) == approx((0.4636, 0.4636))
    assert tonnes["Diesel train"] == approx(4000 * 30.2e-6 + 2 * 0.006)
    assert [row["name"] for row in page["impossible"]] == ["Container ship", "Aircraft"]


def test_a_categorys_records_follow_its_name_and_keep_it_from_being_deleted(manager):
    manager.submit("category-new", category="Trunk", mode="road")
    manager.submit(
        "freight-energy-new", when="2024", category="Trunk", fuel="diesel", quantity="100", unit="L"
    )
    imported(manager, OWN_LEGS)
    pk = Category.objects.get().pk
    assert "listed twice" in text_of(manager.submit("category-new", category="trunk", mode="rail"))
    manager.submit("category-edit", pk, category="Linehaul", mode="road")
    assert {row.category for row in (*Leg.objects.all(), EnergyUse.objects.get())} == {"Linehaul"}
    assert manager.year(2024)["totals"]["co2e_t"] == approx(100 * DIESEL_T_PER_L)
    assert "still in use" in text_of(manager.submit("category-delete", pk))


def test_a_new_category_opens_on_the_year_shipped_and_its_energy_leads_back_to_it(manager):
    imported(manager, HEAD + TRUCK)
    saved = manager.submit("category-new", category="Trunk", mode="road")
    address = manager.office.url("category", Category.objects.get().pk)
    assert (saved.url, manager.get(address).context["year"]) == (address, 2024)
    energy = {"when": "2023", "category": "Trunk", "fuel": "diesel", "quantity": "1", "unit": "L"}
    saved = manager.submit("freight-energy-new", **energy)
    assert (saved.url, manager.get(saved.url).context["year"]) == (f"{address}?year=2023", 2023)


@pytest.mark.any_database
def test_the_list_has_the_newest_shipment_first_and_its_legs_in_their_order(manager):
    imported(manager, HEAD + TRUCK + "B,2024-05-01,rail,1,5,,\nB,2024-05-02,sea,1,5,,\n")
    rows = manager.open("leg-list").context["table"].paginated_rows
    assert [row.record.mode for row in rows] == ["rail", "sea", "road"]


@pytest.mark.any_database
def test_a_frozen_years_shipment_offers_no_edit(manager):
    imported(manager, HEAD + TRUCK)
    pk = Leg.objects.get().pk
    editor = manager.office.url("leg-edit", pk) + '"'
    assert editor in text_of(manager.open("chain", pk))
    assert manager.submit("api-submit", 2024, reason="Known").status_code == 200
    assert editor not in text_of(manager.open("chain", pk))
    assert "<fieldset disabled>" in text_of(manager.open("leg-edit", pk))


def test_staff_of_one_site_cannot_import_what_the_whole_organisation_shares(office):
    limited = office.hire(Role.STAFF, [Site.objects.create(name="Near")])
    assert limited.upload("category,mode\nTrunk,road\n")["state"] == "failed"
    imported(limited, "date,mode,mass_t,distance_km,site\n2024,rail,1,1,Near\n")


def test_an_exported_list_imports_as_the_same_shipments(manager):
    imported(manager, (ROOT / "examples" / "shipments.csv").read_text(encoding="utf-8"))
    before = manager.year(2025)["totals"]["co2e_t"]
    for language in ("en", "ko"):
        manager.defaults["HTTP_ACCEPT_LANGUAGE"] = language
        exported = content_of(manager.open("leg-list", export="csv"))
        Leg.objects.all().delete()
        imported(manager, exported)
        assert manager.year(2025)["totals"]["co2e_t"] == approx(before)


def test_texts_and_rarely_filled_columns_come_back_as_they_were_stored(manager, monkeypatch):
    monkeypatch.setattr(bulk, "_SAMPLED_ROWS", 1)
    imported(manager, HEAD + TRUCK + TRUCK.replace("A,", "B,"))
    odd = '"한" 100%, \'s\nline'
    Leg.objects.filter(shipment="B").update(customer=odd, carrier=odd, teu=0)
    found = store.LEGS.read(Leg.objects.all()).select("customer", "carrier", "teu")
    assert found.rows() == [("Buyer", None, None), (odd, odd, 0)]
