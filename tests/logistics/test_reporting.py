"""The report's figures, its KPIs, and when it may claim to follow the standard."""

import datetime

import pytest
from pytest import approx

from logistics.reporting import conformity, kpis, totals
from logistics.reporting.selection import Selection
from logistics.sheets import SHIPMENTS
from tests.logistics.freighting import calculate, frame

ROAD = {"mode": "road", "region": "europe", "vehicle_class": "artic_40t"}  # 95 g, of which 73 TTW
RAIL = {"mode": "rail", "region": "europe", "fuel": "electricity"}  # 7 g, all WTT
HUB = {"mode": "hub"}  # 600 g/t


def leg(kind, mass_t, distance_km=None, **more):
    return kind | {"mass_t": mass_t, "distance_km": distance_km, "date": "2025-03"} | more


def lines(*legs, **rows):
    return calculate(legs, **rows).lines.lazy()


def test_the_overall_intensity_includes_hubs_and_leaves_out_legs_with_no_tkm():
    post = {"category": "Post", "mode": "road", "wtw_intensity": 80, "intensity_unit": "g_per_item"}
    chain = [
        leg(kind, 10, km, shipment="A") for kind, km in ((ROAD, 100), (HUB, None), (RAIL, 900))
    ]
    found = lines(*chain, {"category": "Post", "items": 1000}, categories=[post])
    total = totals.total(found)
    assert (total["chains"], total["tkm"], total["hub_t"]) == (2, 10_000, 10)
    assert total["wtw_t"] == approx(0.095 + 0.006 + 0.063 + 0.08)
    assert total["wtw_g_per_tkm"] == approx(16.4)
    by_mode = {row["mode"]: row for row in totals.by(found, "mode")}
    assert (by_mode["road"]["wtw_g_per_tkm"], by_mode["road"]["ttw_g_per_tkm"]) == approx((95, 73))
    assert by_mode["hub"]["wtw_kg_per_t"] == approx(0.6)
    assert totals.shipped_t(found) == 10


def test_a_category_with_several_energy_carriers_is_split_among_them():
    energy = [
        {
            "category": "A",
            "fuel": fuel,
            "quantity": kg,
            "unit": unit,
            "wtw_kg_per_unit": 1,
            "applies_to": only,
        }
        for fuel, kg, unit, only in (
            ("diesel", 300, "L", None),
            ("electricity", 100, "kWh", "controlled"),
        )
    ]
    legs = [leg({"category": "A"}, 10, 100, temperature=each) for each in ("ambient", "controlled")]
    found = lines(
        *legs, leg(ROAD, 10, 100), categories=[{"category": "A", "mode": "road"}], energy=energy
    )
    by_fuel = {row["fuel"]: row["wtw_t"] for row in totals.by_energy_carrier(found)}
    assert by_fuel == approx({"diesel": 0.395, "electricity": 0.1})


def test_the_four_kpis_tell_growth_from_a_shift_of_mode():
    last = lines(leg(ROAD, 10, 1000))
    this = lines(leg(ROAD, 10, 1000, vehicle_class="artic_44t"), leg(RAIL, 20, 1000))
    last, this = kpis.measures(last), kpis.measures(this)
    found = kpis.year_on_year(last, this)
    assert found.absolute.change_t == approx(0.98 - 0.95)
    assert [found.relative.change_t, found.by_proxy.change_t] == approx([0.98 - 3 * 0.95] * 2)
    assert found.by_mode["road"].change_t == approx(0.84 - 0.95)
    assert found.by_mode["rail"].change_t is None
    assert kpis.year_on_year(last, this, (100, 200)).by_proxy.change_t == approx(0.98 - 1.9)


def examined(legs, selection=None, today=datetime.date(2026, 1, 1), justified=False, **rows):
    result = calculate(legs, **rows)
    selection, records = selection or Selection(), frame(SHIPMENTS, legs).lazy()
    found = conformity.examine(
        conformity.gaps(result.lines.lazy(), records, result.problems.lazy(), selection),
        selection,
        year=2025,
        today=today,
        justified=justified,
    )
    return [
        " ".join(message.text() for message in kind) for kind in (found.missing, found.omissions)
    ]


SOUND, PIPED = leg(ROAD, 1, 1, customer="A"), leg({"mode": "pipeline"}, 1, 1, customer="B")


@pytest.mark.parametrize(
    ("legs", "how", "words"),
    [
        ([SOUND, PIPED], {}, "could not be calculated"),
        ([SOUND, PIPED], {"selection": Selection(customer="b")}, "No calculated leg"),
        ([SOUND], {"today": datetime.date(2025, 12, 31)}, "not over"),
        ([SOUND, SOUND | {"date": "2025"}], {"selection": Selection(last_month=6)}, "year alone"),
    ],
)
def test_a_report_with_something_missing_does_not_conform(legs, how, words):
    assert words in examined(legs, **how)[0]


def test_another_customers_problem_does_not_spoil_a_statement():
    assert examined([SOUND, PIPED], Selection(customer="A"), datetime.date(2025, 4, 1)) == ["", ""]


def test_own_emissions_on_no_shipment_need_a_reason():
    rows = {
        "categories": [{"category": "A", "mode": "road", "ownership": "own_unlogged"}],
        "energy": [
            {"category": "A", "fuel": "diesel", "quantity": 400, "unit": "L", "wtw_kg_per_unit": 1}
        ],
        "activity": [{"category": "A", "total_activity": 4000}],
    }
    legs = [leg({"category": "A"}, 10, 100)]
    missing, omitted = examined(legs, **rows)
    assert "no reason" in missing
    assert omitted.startswith("300 kg")
    assert examined(legs, justified=True, **rows) == ["", omitted]


def test_a_change_of_mode_with_no_hub_is_stated_as_an_omission():
    chain = [
        leg(kind, 10, 100, shipment="A", leg=n) for n, kind in ((3, ROAD), (1, ROAD), (2, RAIL))
    ]
    missing, omitted = examined(chain)
    assert (missing, ": 2, with 20 t" in omitted) == ("", True)
    assert examined([chain[1], leg(HUB, 10, shipment="A", leg=1.5), chain[2]]) == ["", ""]
