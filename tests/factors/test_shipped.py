"""The factor tables that ship with Jangbu."""

import globalwarmingpotentials
import pytest

from factors import editions

# A published edition never changes, since stored runs cite it. A correction is a new edition.
PUBLISHED = {
    "fuels-2017": "34956b99e4187ec3f3d2bed712074f2269ff221f174b9b7e1fb128e4f6f67e31",
    "fuels-2022": "6253e68f4ef11bc8a4dd9f4d46c5372d7712e8a3bf07e03e8459e424c85903f6",
    "gwp-ipcc-2021": "601220512330eb981ef008feb26e3e0f9154508e22881815fac7e414d99b5fc2",
    "prices-2026-07": "0b2bdf4e70d62917fd47381f38d20f9c1ebf0aeaeef37e31614c8a0da61e8444",
    "uncertainty-2026": "X",
    "road-wincl-2024": "01b911d217ba3fcb052abfa70328102d76e12679a795bfadfcc7ad4d220d8209",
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
