"""What a run rests on: its settings, editions and assumptions, and its problems."""

from typing import Any

import polars as pl
from django.utils.translation import gettext

from factors.editions import families
from factors.models import Edition
from intake import problems
from intake.fields import in_language
from intake.figures import significant
from ledger.options import GWP
from regional import terms
from regional.runs import Results
from regional.sheets import ASSUMPTION, SHEETS

MOST_PROBLEMS_SHOWN = 50
MOST_ASSUMPTIONS_SHOWN = 30


def settings(results: Results) -> list[tuple[str, str]]:
    stated = results.settings
    rows = [
        (gettext("The region's own zones"), ", ".join(stated.own_zones)),
        (gettext("Area (km²)"), significant(stated.area_km2)),
        (gettext("Radius (km)"), significant(stated.radius, 4)),
        (
            gettext("Mileage inside the boundary"),
            gettext(terms.WEIGHTINGS.labels[stated.weighting]),
        ),
        (gettext("Detour factor"), significant(stated.detour)),
        (gettext("Global warming potentials"), gettext(GWP.values.labels[stated.gwp])),
    ]
    if stated.registered_km:
        label = gettext("Published registered mileage (km a year)")
        rows.append((label, significant(stated.registered_km)))
    return rows


def editions(results: Results) -> list[dict[str, Any]]:
    slugs = [edition["slug"] for edition in results.manifest["editions"].values()]
    return [
        {
            "family": in_language(families()[edition.family].title),
            "edition": edition,
            "covers": edition.content.covers(results.manifest["year"]),
        }
        for edition in Edition.objects.filter(slug__in=slugs)
    ]


def assumptions(results: Results) -> list[dict[str, Any]]:
    """What the tables' own rows say is assumed, with how many of their rows say it."""
    found = []
    for name, sheet in SHEETS.items():
        if ASSUMPTION in sheet.columns and name in results.manifest["inputs"]:
            said = results.input(name).drop_nulls(ASSUMPTION.name)
            counted = said.group_by(ASSUMPTION.name, maintain_order=True).len()
            found += [
                {"table": gettext(sheet.title), "text": gettext(text), "rows": rows}
                for text, rows in counted.head(MOST_ASSUMPTIONS_SHOWN).rows()
            ]
    return found


def listed_problems(results: Results) -> list[dict[str, Any]]:
    """Errors first, each with the file and row that its record came from."""
    first = results.problems.sort(~problems.STOPS, maintain_order=True).head(MOST_PROBLEMS_SHOWN)
    inputs = {name: results.input(name) for name in first.drop_nulls("record")["sheet"].unique()}
    listed = []
    for row in first.iter_rows(named=True):
        if row["record"]:
            place = inputs[row["sheet"]].filter(pl.col("record") == row["record"])
            row |= place.select("file", "row").row(0, named=True)
        title = gettext(SHEETS[row["sheet"]].title) if row["sheet"] in SHEETS else ""
        listed.append(row | {"table": title, "message": problems.message_of(row).text(gettext)})
    return listed


def of(results: Results) -> dict[str, Any]:
    notes = results.manifest["notes"]
    return {
        "notes": notes and gettext(notes),
        "settings": settings(results),
        "editions": editions(results),
        "assumptions": assumptions(results),
    }
