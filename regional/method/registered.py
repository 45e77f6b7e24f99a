"""Equation 1: the kilometres that the region's registered vehicles drive, anywhere."""

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import Rule
from ledger.sources import Tables
from regional.method.checks import CLASS, CLASS_LABELS, passed, problem, share_rule, with_total
from regional.method.settings import DAYS, Settings
from regional.sheets import MILEAGE, REGISTRATIONS

col = pl.col

_SURVEYED = ("vehicle_type", "survey_size")


def _with_survey_size(rows: pl.DataFrame, survey: pl.DataFrame, *by: str) -> pl.DataFrame:
    """The survey's rows for a class are those of its size, else those with no size."""
    sizes = survey.select(*_SURVEYED, *by, size="survey_size").unique()
    return rows.join(sizes, on=["vehicle_type", "size", *by], how="left", maintain_order="left")


def _by_fuel(registrations: pl.DataFrame, survey: pl.DataFrame) -> pl.DataFrame:
    """Split the registrations that name no fuel by the inspected vehicles' fuel shares."""
    whole = _with_survey_size(registrations.filter(col("fuel").is_null()), survey)
    shares = survey.join(whole, on=_SURVEYED, how="semi", nulls_equal=True, maintain_order="left")
    shares = with_total(shares, "fuel_share", _SURVEYED)
    rules = (
        Rule(
            "fuel_share",
            col("fuel_share").is_null(),
            N_("Give this fuel's share: the class is registered without its fuels."),
        ),
        share_rule(
            "fuel_share",
            _SURVEYED,
            N_("The fuel shares of {type!t}, {size!t} sum to {total!n}, not to 1 (or 100%)."),
            **CLASS_LABELS,
        ),
    )
    passed(problems.find(shares, MILEAGE.name, rules))
    split = whole.drop("fuel").join(
        shares.select(*_SURVEYED, "fuel", share=col("fuel_share") / col("fuel_share_total")),
        on=_SURVEYED,
        how="left",
        nulls_equal=True,
        maintain_order="left_right",
    )
    split = split.with_columns(col("vehicles") * col("share").fill_null(1.0))
    stated = registrations.filter(col("fuel").is_not_null())
    return pl.concat([stated, split.select(stated.columns)]).sort("record", maintain_order=True)


def _with_mileage(rows: pl.DataFrame, survey: pl.DataFrame) -> pl.DataFrame:
    rows = _with_survey_size(rows, survey, "fuel").join(
        survey.select(*_SURVEYED, "fuel", "economy_km_per_l", surveyed_km="daily_km"),
        on=[*_SURVEYED, "fuel"],
        how="left",
        nulls_equal=True,
        maintain_order="left",
    )
    rows = rows.with_columns(daily_km=pl.coalesce("daily_km", "surveyed_km"))
    rules = (
        Rule(
            "fuel",
            col("fuel").is_null(),
            N_("No fuel shares are given for {type!t}, {size!t}. Add them to the mileage table."),
            CLASS_LABELS,
        ),
        Rule(
            "daily_km",
            col("daily_km").is_null(),
            N_(
                "No daily mileage is given for {type!t}, {size!t}, {fuel!t}. Add it to the "
                "mileage table."
            ),
            CLASS_LABELS,
        ),
    )
    passed(problems.find(rows, REGISTRATIONS.name, rules))
    return rows


def registered_mileage(tables: Tables, settings: Settings) -> pl.DataFrame:
    """A row for each class and fuel, with `vehicles`, `surveyed_km` and `registered_km`."""
    survey = tables[MILEAGE.name].with_columns(survey_size="size")
    rows = _by_fuel(tables[REGISTRATIONS.name].filter(col("vehicles") > 0), survey)
    classes = (
        _with_mileage(rows.filter(col("vehicles") > 0), survey)
        .group_by(CLASS, maintain_order=True)
        .agg(
            col("record").first(),
            col("vehicles").sum(),
            col("economy_km_per_l").first(),
            surveyed_km=(DAYS * col("vehicles") * col("daily_km")).sum(),
        )
        .with_columns(daily_km=col("surveyed_km") / DAYS / col("vehicles"))
    )
    total = classes["surveyed_km"].sum()
    if not total:
        passed(problem(REGISTRATIONS.name, N_("The registered vehicles drive no distance at all.")))
    scale = settings.registered_km / float(total) if settings.registered_km else 1.0
    return classes.with_columns(registered_km=col("surveyed_km") * scale)
