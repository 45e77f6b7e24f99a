"""The eight cases of the iLEAP Technical Specifications 1.0.0, appendix C, and its schemas."""

import json
import os
import time
from decimal import Decimal
from pathlib import Path
from unittest import mock

import jsonschema
import pytest

from tests.exchange.ileap.carriers import Customer, data_of, next_link, stock

TAD = "/2/ileap/tad"
DEFAULTS = """\
shipment,date,mode,origin,destination,mass_t,teu,distance_km,hub_type,fuel,temperature,customer
D 1/가,2025-12-30,road,North yard,South yard,5,,400,,electricity,controlled,Hanbit
D 1/가,2025-12-31,hub,South yard,,,2,,container_terminal,,,Hanbit
D 1/가,2026-01-02,sea,,,,2,900,,,,Hanbit
D 1/가,2026-01-09,inland_waterway,,,20,,90,,,,Hanbit
,2025,air,,,0.4,,8000,,,,Hanbit
D3,2025-06-01,hub,,,3,,,,,,Hanbit
"""


def assert_mapped(footprint, schema, unit, amount, kg):
    (extension,), pcf = footprint["extensions"], footprint["pcf"]
    assert footprint["productCategoryCpc"] == "83117"
    assert extension["specVersion"] == "2.0.0"
    assert extension["dataSchema"] == f"https://api.ileap.sine.dev/{schema}.json"
    assert (pcf["declaredUnit"], pcf["unitaryProductAmount"]) == (unit, amount)
    assert pcf["pCfExcludingBiogenic"] == pcf["fossilGhgEmissions"] == kg
    assert pcf["packagingEmissionsIncluded"] is False


def test_cases_1_to_6_footprints_and_activity_data_are_served_as_specified(hanbit, subtests):
    shipments, tocs, hocs = map(hanbit.of_kind, ("shipment", "toc", "hoc"))
    trunk, depot, own = data_of(shipments["S1"])["tces"]
    tces = [tce for each in shipments.values() for tce in data_of(each)["tces"]]
    with subtests.test("001: ShipmentFootprint"):
        assert_mapped(shipments["S1"], "shipment-footprint", "ton kilometer", "4000", "420")
        assert shipments["S1"]["pcf"]["primaryDataShare"] == pytest.approx(100 * 400 / 420)
        assert data_of(shipments["S1"])["mass"] == trunk["mass"] == "10000"
        assert (trunk["distance"], trunk["transportActivity"]) == ({"sfd": "300"}, "3000")
        figures = [(tce["co2eWTW"], tce["co2eTTW"]) for tce in (trunk, depot, own)]
        assert figures == [("240", "180"), ("20", "15"), ("160", "125")]
        assert (depot["prevTceIds"], own["prevTceIds"]) == ([trunk["tceId"]], [depot["tceId"]])
        assert all(("tocId" in tce) != ("hocId" in tce) for tce in tces)
    with subtests.test("002: TOC"):
        assert {tce["tocId"] for tce in tces if "tocId" in tce} == set(tocs)
        assert_mapped(tocs[own["tocId"]], "toc", "ton kilometer", "1", "0.16")
        toc = data_of(tocs[own["tocId"]])
        assert (toc["mode"], toc["co2eIntensityTTW"]) == ("Road", "0.125")
        assert toc["energyCarriers"] == [
            {"energyCarrier": "Diesel", "energyConsumptionUnit": "l", "relativeShare": "1"}
            | {"emissionFactorWTW": "3.2", "emissionFactorTTW": "2.5"}
        ]
    with subtests.test("003: HOC"):
        assert set(hocs) == {depot["hocId"]}
        assert_mapped(hocs[depot["hocId"]], "hoc", "kilogram", "1000", "2")
        hoc = data_of(hocs[depot["hocId"]])
        assert (hoc["hubType"], hoc["hubActivityUnit"]) == ("Warehouse", "tonnes")
    every = hanbit.listed(TAD)
    with subtests.test("004: all"):
        assert [each["consignmentIds"] for each in every] == [["S1"], ["S1"], ["S3"]]
        assert every[0]["origin"] == {
            "city": "North yard",
            "country": "KR",
            "lat": "37.5",
            "lng": "127",
        }
        assert (every[0]["mass"], every[0]["departureAt"]) == ("10000", "2025-03-04T00:00:00Z")
    with subtests.test("005: filtered"):
        modes = ("Road", "rail", "Air", "Sea", "InlandWaterway")
        assert [hanbit.listed(TAD, mode=m) for m in modes] == [every[:2], every[2:], [], [], []]
        assert hanbit.listed(TAD, mode="Road", city="south yard") == every[1:2]
    with subtests.test("006: limited"):
        url, pages = f"{TAD}?limit=1", []
        while url:
            pages.append((response := hanbit.get(url)).json()["data"])
            assert hanbit.get(url).json() == response.json()
            url = next_link(response)
            assert url is None or url.startswith(f"http://testserver{TAD}?")
        assert pages == [[each] for each in every]


def test_case_7_an_invalid_token_is_denied_activity_data(office):
    customer = Customer("Hanbit")
    response = customer.get(TAD, headers={"Authorization": f"Bearer {customer.token}x"})
    assert (response.status_code, response.json()["code"]) == (403, "AccessDenied")


@pytest.mark.parametrize("path", [TAD, "/2/footprints"])
def test_case_8_an_expired_token_is_told_so(office, path):
    customer = Customer("Hanbit")
    assert customer.listed(path) == []
    with mock.patch("time.time", return_value=time.time() + 3602):
        response = customer.get(path)
    assert (response.status_code, response.json()["code"]) == (401, "TokenExpired")


@pytest.mark.skipif(
    "ILEAP_SCHEMAS" not in os.environ,
    reason="Set ILEAP_SCHEMAS to a folder with iLEAP's JSON Schemas (sine-fdn/impact-protocols).",
)
def test_all_that_is_served_passes_the_published_schemas(office, hanbit):
    def validator(name, change=lambda schema: None):
        schema = json.loads((Path(os.environ["ILEAP_SCHEMAS"]) / f"{name}.json").read_text())
        change(schema)
        return jsonschema.Draft7Validator(schema, format_checker=jsonschema.FormatChecker())

    def with_any_extension(schema):
        schema["definitions"]["DataModelExtension"]["properties"]["data"] = True

    stock(office, DEFAULTS)
    shipments, activities = hanbit.of_kind("shipment"), hanbit.listed(TAD)
    assert (len(shipments), len(activities)) == (6, 4)
    for footprint in shipments.values():
        validator("pcf-shipment-footprint").validate(footprint)
        validator("shipment-footprint").validate(data_of(footprint))
    for kind in ("toc", "hoc"):
        footprints = hanbit.of_kind(kind)
        assert len(footprints) >= 3
        for footprint in footprints.values():
            validator("pcf-shipment-footprint", with_any_extension).validate(footprint)
            validator(kind).validate(data_of(footprint))
    for activity in activities:
        validator("tad").validate(activity)
    assert not validator("tad").is_valid(activities[0] | {"mass": "1e-05"})


@pytest.mark.any_database
def test_legs_on_defaults_in_every_mode_have_categories_and_a_chain_may_cross_new_year(
    office, hanbit
):
    stock(office, DEFAULTS)
    tces = data_of(hanbit.of_kind("shipment")["D%201%2F%EA%B0%80"])["tces"]
    categories = hanbit.of_kind("toc") | hanbit.of_kind("hoc")
    used = [data_of(categories[tce.get("tocId") or tce["hocId"]]) for tce in tces]
    assert [each.get("mode") for each in used] == ["Road", None, "Sea", "InlandWaterway"]
    assert used[0]["temperatureControl"] == "refrigerated"
    for tce, category in zip(tces, used, strict=True):
        activity = float(tce["transportActivity"]) or float(tce["mass"]) / 1000
        assert activity * float(category["co2eIntensityWTW"]) == pytest.approx(
            float(tce["co2eWTW"])
        )
    for each in categories.values():
        assert sum(Decimal(c["relativeShare"]) for c in data_of(each)["energyCarriers"]) == 1
