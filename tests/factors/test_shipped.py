"""The factor tables that ship with Jangbu."""

import globalwarmingpotentials
import pytest

from factors import editions

# A published edition never changes, since stored runs cite it. A correction is a new edition.
PUBLISHED = {
    "fuels-2017": "b9dab89e089a347679485be6667b69e7f1bbd4e606fa4ecc66069878caf16284",
    "fuels-2022": "37d107496e24d2ed0dc4530d3918fd97d2fa356b36e11d4a92f4996a9aaef330",
    "gwp-ipcc-2021": "601220512330eb981ef008feb26e3e0f9154508e22881815fac7e414d99b5fc2",
    "prices-2026-07": "0b2bdf4e70d62917fd47381f38d20f9c1ebf0aeaeef37e31614c8a0da61e8444",
    "uncertainty-2026": "7da9c131a9ca6a36b8dd627cfb04774191aab0f9c1e438e11d14e743c0f363e3",
    "road-wincl-2024": "01b911d217ba3fcb052abfa70328102d76e12679a795bfadfcc7ad4d220d8209",
    "grid-2014-16": "2ed84fd5231d0ee6e3f63b8d35014f66ef8b8656d0493af63fe3ac059aacb598",
    "grid-2020-22": "12f87da0d26bc1b7422e00098670098d391d85161e966c0e75c392389ebb1be6",
    "grid-2021": "a1c3bd82a371a8b1498fabefc6e6346ea9c96fd3a630e59c9db6826eb3766ee3",
    "grid-2021-23": "9cb9c1b860f39726bd414f69e09d5851a4f6c733e4a931f1af2ae4122f1174c4",
    "grid-2023": "b7e0c6d99d37f15fb92cab7a261a4598e41859e66ac44bd1f9209329b1d5fb3d",
    "k-ets-2025": "11e44a3110b0c0a014ab670af8da47728425f4ab8becbcdba35c8d815c8a66ef",
    "refrigerants-2021": "9f9a6664ded7ad132d603334cb90cee66da6a25dc52df868ceae5e89f0bbbdde",
}
SHIPPED = {edition.slug: edition for edition in editions.shipped()}


def tables(slug):
    return editions.tables_of([SHIPPED[slug]], [SHIPPED[slug].family])


@pytest.mark.parametrize("slug", PUBLISHED)
def test_a_published_edition_never_changes(slug):
    assert SHIPPED[slug].sha256 == PUBLISHED[slug]


def test_no_two_editions_share_a_slug_and_no_two_families_a_table():
    assert len(SHIPPED) == len(editions.shipped())
    names = [name for family in editions.families().values() for name in family.tables]
    assert len(names) == len(set(names))


@pytest.mark.parametrize("slug", SHIPPED)
def test_every_row_has_a_source_and_an_id_that_a_line_can_cite(slug):
    assert set(SHIPPED[slug].tables) <= set(tables(slug))
    for name, table in tables(slug).items():
        ids = table["id"].to_list()
        assert len(ids) == len(set(ids)), name
        assert all(row and row.split() == [row] for row in ids), name
        assert all(source and source.strip() for source in table["source"]), name


@pytest.mark.parametrize("slug", SHIPPED)
def test_every_edition_is_described_in_both_languages(slug):
    for wording in (SHIPPED[slug].title, SHIPPED[slug].notes):
        assert wording["en"] and wording["ko"]


@pytest.mark.parametrize(
    ("year", "slug"),
    [(2016, None), (2017, "fuels-2017"), (2021, "fuels-2017"), (2022, "fuels-2022")],
)
def test_a_year_takes_its_own_fuel_edition(year, slug):
    assert editions.defaults(editions.shipped(), year).get("fuels") == SHIPPED.get(slug)


def test_the_warming_potentials_are_those_of_the_globalwarmingpotentials_package():
    table = tables("gwp-ipcc-2021")["gwp"]
    published = {
        name: globalwarmingpotentials.data[f"{name}GWP100"] for name in ("SAR", "AR4", "AR5", "AR6")
    }
    assert table.drop("source").rows() == [
        (name, gases["CH4"], gases["N2O"]) for name, gases in published.items()
    ]


def test_the_price_table_misses_no_month():
    months = [f"{year}-{month:02}" for year in range(2017, 2027) for month in range(1, 13)][:-5]
    assert sorted(tables("prices-2026-07")["monthly_prices"].select("fuel", "month").rows()) == [
        (fuel, month) for fuel in ("diesel", "gasoline", "kerosene", "lpg") for month in months
    ]
