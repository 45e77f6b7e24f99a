"""The GLEC edition as a whole: nothing missing, nothing ambiguous, nothing changed."""

from collections import Counter

import polars as pl
import pytest

from factors import editions

EDITION = next(edition for edition in editions.shipped() if edition.slug == "glec-2023")
TABLES = editions.tables_of([EDITION], ["freight"])
INTENSITIES = TABLES["freight_intensities"]
PUBLICATION = "GLEC Framework v3.0, "

ROWS_BY_SOURCE = {
    "freight_fuels": {
        "module 1, European table": 11 + 6,
        "module 1, North American table": 13 + 2,
        "module 1, diesel blends": 9,
        "module 4, table 13": 1,
    },
    "freight_fuel_revisions": {"module 1, changes from v2": 7},
    "freight_intensities": {
        "module 2, table 1": 3 * 2,
        "module 2, table 2": 12,
        "module 2, rail averages": 2,
        "module 2, table 4": 10,
        "module 2, table 5": 10,
        "module 2, table 6": 15,
        "module 2, road starting values": 4,
        "module 2, table 7": 4,
        "module 2, table 8": 27,
        "module 2, table 9": 10,
        "module 2, table 12": 6 * 3,
        "module 2, table 13": 16 * 3,
        "module 2, table 14": 16 * 3,
        "module 2, table 15": 7 * 3,
        "module 2, table 16": 23 * 2,
        "module 2, table 17": 15 * 2,
        "module 5, road table": 1 + 11 * 2,
        "module 5, table 4": 10,
        "module 5, table 5": 7,
        "module 5, table 6": 13,
        "module 5, table 7": 6 * 6,
        "module 5, table 8": 5 * 6,
        "module 5, table 9": 4,
    },
    "freight_hubs": {"module 2, table 3": 5 * 2},
    "freight_electric_trucks": {"module 2, table 10": 1, "module 2, table 11": 8},
    "freight_uplifts": {"module 2, road uplifts": 5 * 2},
    "freight_leakage": {"module 3, table 1": 2},
    "freight_refrigerants": {"module 3, table 2": 25 + 20},
    "freight_refrigerant_blends": {"module 3, table 2": 74},
    "freight_tank_cleaning": {"module 5, table 10": 1},
    "freight_payloads": {"module 5, table 18": 26 * 11},
    "freight_dafs": {"section 1, chapter 4": 6, "module 5, section 5.1": 1},
    "freight_passenger_equivalents": {"section 1, chapter 4": 8 + 5 + 1},
    "freight_teu_masses": {"unit conversions, table 3": 4},
    "freight_container_sizes": {"unit conversions, table 4": 4},
}


@pytest.mark.parametrize("name", TABLES)
def test_a_file_has_exactly_the_declared_columns(name):
    assert EDITION.tables[name].splitlines()[0].split(",") == TABLES[name].columns


@pytest.mark.parametrize("name", TABLES)
def test_ids_are_unique_and_have_no_spaces(name):
    ids = TABLES[name]["id"]
    assert ids.is_unique().all()
    assert ids.str.contains(r"^[a-z0-9_.]+$").all(ignore_nulls=False)


@pytest.mark.parametrize("name", sorted(TABLES.keys() - {"freight_grids"}))
def test_every_row_cites_its_table_and_every_printed_row_is_there(name):
    cited = Counter(source.split(";")[0] for source in TABLES[name]["source"])
    assert cited == {PUBLICATION + where: rows for where, rows in ROWS_BY_SOURCE[name].items()}


def test_no_two_intensities_answer_to_the_same_keys():
    keys = ["mode", "region", "vehicle_class", "load_type", "fuel", "temperature", "trade_lane"]
    assert INTENSITIES.select(*keys, "size_from", "from_km").is_unique().all()


def test_every_intensity_can_be_applied():
    needed = INTENSITIES.select(
        "mode", "vehicle_class", "rank", "distance_basis", "activity_unit", "^.*_g_per_unit$"
    )
    assert needed.drop_nulls().height == INTENSITIES.height
    assert INTENSITIES.filter(mode="road")["weight_class"].null_count() == 0


def test_each_mode_has_one_row_for_when_nothing_more_is_known():
    assert dict(INTENSITIES.filter(rank=1).select("id", "wtw_g_per_unit").rows()) == {
        "air.unknown.short": 1359,
        "air.unknown.long": 817,
        "inland_waterway.motor_vessel_80m": 31.2,
        "rail.europe.general": 16,
        "rail.north_america.general": 16.2,
        "road.europe.hgv.diesel": 115,
        "road.north_america.general": 100,
        "sea.container.ambient": 89.0,
    }


def test_ship_sizes_run_from_zero_upwards_without_a_gap():
    ships = INTENSITIES.filter(pl.col("size_unit").is_not_null(), mode="sea")
    classes = ships.sort("size_from").partition_by("vehicle_class", "fuel")
    assert len(classes) == 10 * 3 + 3
    for sizes in classes:
        assert [0, *sizes["size_to"]] == [*sizes["size_from"], None]


def test_only_end_user_values_take_the_shortest_distance_as_it_is():
    def bases(*conditions, **keys):
        return set(INTENSITIES.filter(*conditions, **keys)["distance_basis"])

    assert bases(mode="air") == {"gcd"}
    assert bases(pl.col("industry").is_null(), mode="road") == {"sfd"}
    assert bases(industry="chemical", mode="road") == {"actual"}
    assert bases(pl.col("temperature").is_not_null(), pl.col("fuel").is_null()) == {"sfd"}
    assert bases(pl.col("size_unit").is_not_null(), mode="sea") == {"actual"}


@pytest.mark.parametrize("language", ["en", "ko"])
def test_the_notes_credit_the_publisher(language):
    assert "© Smart Freight Centre 2023" in EDITION.notes[language]


def test_the_published_edition_never_changes():
    assert EDITION.sha256 == "c0e398f5827f9d71460ad2defb8e53a5e841596417e6f32c28cccd0d0977bbf0"
