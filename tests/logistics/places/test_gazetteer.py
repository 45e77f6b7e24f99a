import unicodedata
from collections import Counter

import pytest

from intake.messages import Refusal
from logistics.places import glec_region, locate
from logistics.places.airports import airport
from logistics.places.cities import by_name
from logistics.places.datasets import table
from logistics.places.gazetteer import Gazetteer
from logistics.places.locodes import locode
from logistics.places.sea import is_navigable
from logistics.places.sphere import great_circle_km
from logistics.places.towns import towns_spelt
from tests.logistics.places.measuring import legs, measured, own

find = Gazetteer().find


def refusal(text, mode):
    with pytest.raises(Refusal) as caught:
        find(text, mode)
    return caught.value.message


@pytest.mark.parametrize(
    "text",
    [
        "평택",
        "평택시",
        " 경기  평택 ",
        "경기도 평택시 포승읍 평택항로 1",
        "대한민국 경기도 평택시",
        "PYEONGTAEK",
        "Pyeongtaek-si",
        "Pyeongtaek, Gyeonggi-do",
        "Pyeongtaek, South Korea",
        unicodedata.normalize("NFD", "평택"),
    ],
)
def test_everyday_forms_of_a_korean_city_are_one_place(text):
    assert find(text, "road").name == "경기 평택시 (Pyeongtaek)"


@pytest.mark.parametrize(
    ("text", "mode", "name"),
    [
        ("부산", "road", "부산광역시 (Busan)"),
        ("부산", "sea", "(KRPUS)"),
        ("부산", "air", "(PUS)"),
        ("부산항", "road", "(KRPUS)"),
        ("부산 신항", "road", "(KRBNP)"),
        ("Port of Busan", "sea", "(KRPUS)"),
        ("kr pus", "sea", "(KRPUS)"),
        ("ＫＲＰＵＳ", "sea", "(KRPUS)"),
        ("KRPUS", "air", "(PUS)"),
        ("인천공항", "road", "(ICN)"),
        ("인천국제공항", "air", "(ICN)"),
        ("김포공항", "air", "(GMP)"),
        ("포항", "road", "포항시 (Pohang)"),
        ("포항항", "road", "(KRKPO)"),
        ("icn", "air", "(ICN)"),
        ("TYO", "air", "(NRT)"),
        ("Heathrow Airport", "air", "(LHR)"),
        ("경기 광주", "road", "경기 광주시 (Gwangju)"),
        ("광주(경기)", "road", "경기 광주시 (Gwangju)"),
        ("광주광역시", "road", "광주광역시 (Gwangju)"),
        ("광주 광산구 하남산단", "road", "광주광역시 (Gwangju)"),
        ("청도", "sea", "(CNTAO)"),
        ("상해", "sea", "(CNSHA)"),
        ("로테르담항", "sea", "(NLRTM)"),
        ("미국 시카고", "air", "(ORD)"),
        ("탈린", "air", "(TLL)"),
        ("Gdynia", "sea", "(PLGDY)"),
        ("Sao Paulo", "road", "São Paulo, Brazil"),
        ("Portland, OR", "sea", "(USPDX)"),
        ("Paris, TX", "road", "Paris, TX, US"),
        ("MALMO", "road", "Malmö, Sweden"),
        ("DEDUI", "rail", "Duisburg (DEDUI)"),
    ],
)
def test_the_mode_decides_between_a_city_its_port_and_its_airport(text, mode, name):
    assert find(text, mode).name.endswith(name)


@pytest.mark.parametrize(
    ("text", "mode"),
    [
        ("광주", "road"),
        ("광주시", "road"),
        ("고성군", "road"),
        ("청도", "road"),
        ("오클랜드", "sea"),
        ("Manzanillo", "sea"),
        ("Portland", "sea"),
        ("Springfield", "road"),
        ("Taizhou", "road"),
        ("Richmond, CA", "road"),
    ],
)
def test_an_ambiguous_name_offers_readings_that_can_be_typed_back(text, mode):
    message = refusal(text, mode)
    assert "more than one place" in message.text()
    suggestions = message.params["suggestions"].split("; ")
    assert len({find(one, mode).position for one in suggestions}) == len(suggestions) > 1


@pytest.mark.parametrize(
    ("text", "mode", "advice"),
    [
        ("평텍", "road", "평택시"),
        ("Rotterdm", "sea", "Rotterdam"),
        ("XXABC", "sea", "“XXABC” is not a known place"),
        ("GUGUM", "sea", "No reliable position is known for Guam (GUGUM)"),
        ("서울", "sea", "Incheon (KRINC)"),
        ("KRSEL", "sea", "Incheon (KRINC)"),
        ("인천공항", "sea", "Incheon (KRINC)"),
        ("Phoenix", "sea", "not a known seaport"),
        ("대전", "air", "(CJJ)"),
        ("부산항", "air", "(PUS)"),
        ("USA", "air", "is a country"),
        ("부산 물류센터", "road", "not a known place"),
        ("-", "road", "not a known place"),
        pytest.param("항" * 2000, "sea", "not a known place", id="very long"),
        ("127.03, 37.5", "road", "Did you mean 37.5, 127.03?"),
        ("200, 300", "road", "not on the globe"),
    ],
)
def test_a_place_that_cannot_be_told_is_refused_with_advice(text, mode, advice):
    assert advice in refusal(text, mode).text()


@pytest.mark.parametrize(
    "text", ["-33.5, -70.75", "(−33.5 −70.75)", "33.5S 70.75W", "70°45'W, 33°30'00\"S"]
)
def test_coordinates_are_read_however_they_are_written(text):
    place = find(text, "road")
    assert (place.position, place.country) == ((-33.5, -70.75), "CL")


def test_an_own_place_wins_and_supplies_a_missing_port():
    routing = own(("부산", 35.0, 128.0, None), ("GUGUM", 13.46, 144.66, "GU"))
    row = measured("sea", "gu gum", "KRPUS", routing=routing)
    assert 2700 < row["distance_km"] < 3300  # the great circle is 2,870 km
    row = measured("road", "부산", "서울", routing=routing)
    assert (row["origin_latitude"], row["origin_country"]) == (35.0, "KR")


def test_own_places_are_suggested_and_told_apart_by_their_numbers():
    routing = own(("창고 1-12", 37.0, 127.0, "KR"), ("창고 11-2", 36.0, 127.0, "KR"))
    assert measured("road", "창고1-12", "창고 11-2", routing=routing)["origin_latitude"] == 37.0
    assert "창고 1-12" in measured("road", "창구 1-12", "서울", routing=routing)["problem"]


def test_na_is_namibia():
    row = measured("sea", "NAWVB", "KRPUS")
    assert (row["origin_country"], row["origin_region"]) == ("NA", "africa")
    assert row["trade_lane"] == "asia_africa"
    assert find("WDH", "air").country == "NA"


def test_regions_follow_the_glec_framework():
    regions = [glec_region(code) for code in ("KR", "MX", "PA", "DE", "AU", "ZZ")]
    assert regions == ["asia", "north_america", "south_america", "europe", "oceania", None]


def test_locating_gives_what_is_certain_and_never_a_problem():
    rows = [("road", "광주", None), ("sea", "대전", "Prague"), ("air", "중국", "?")]
    found = locate(legs(*rows, ("sea", "부산", "함부르크"), ("hub", "Nowhereville", "")))
    assert found["origin_country"].to_list() == ["KR", "KR", "CN", "KR", None]
    assert found["origin_latitude"].is_null().to_list() == [True, False, True, False, True]
    assert found["trade_lane"].to_list() == [None, None, None, "asia_north_europe", None]


@pytest.mark.parametrize(
    ("code", "position"),
    [
        ("KRKAN", (34.9, 127.7)),  # searoute has it 45 km out to sea
        ("CNHAK", (20.0, 110.3)),  # searoute has Haikou at Wuhan
        ("CNYTN", (22.6, 114.3)),  # the UN has Yantian in Fujian
        ("USILM", (34.2, -77.95)),  # in the UN's list alone, as 34°13' N 77°56' W
        ("USBNA", (36.17, -86.78)),  # searoute has a Nashville in Michigan
    ],
)
def test_gross_errors_of_position_in_one_list_are_mended(code, position):
    assert great_circle_km(locode(code).position, position) < 15


def test_every_korean_city_and_county_is_listed():
    ranks = Counter(row["korean"][-1] for row in table("korea.csv"))
    assert ranks["시"] == 8 + 75 + 2  # metropolitan, self-governing, and Jeju's two
    assert ranks["군"] == 82


def test_korean_positions_agree_with_geonames():
    # GeoNames has namesakes of the first two, and puts Sinan amid its islands, not at its seat.
    elsewhere = ("Masan", "Goseong", "Sinan")
    gaps = [
        min(great_circle_km((float(row["latitude"]), float(row["longitude"])), p) for p in known)
        for row in table("korea.csv")
        if row["english"] not in elsewhere
        and (known := [t.position for t in towns_spelt(row["english"]) if t.country == "KR"])
    ]
    assert len(gaps) > 70
    assert max(gaps) < 15


def test_every_listed_city_lies_near_its_port_and_its_airport():
    for city in {city for found in by_name().values() for city in found}:
        assert city.place.country == city.country
        if city.port:
            assert is_navigable(locode(city.port).position), city
            assert city.place.km_to(locode(city.port)) < 70, city
        if city.airport:
            assert city.place.km_to(airport(city.airport)) < 70, city
