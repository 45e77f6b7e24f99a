"""The most specific default intensity that a case supports (GLEC modules 2 and 5), and why."""

from collections.abc import Sequence
from dataclasses import replace

from intake.messages import N_
from logistics import vehicles
from logistics.method import fuels
from logistics.method.intensity import Case, Catalogue, Intensity, NoFactor, Row
from logistics.terms import MODES

TABLE = "freight_intensities"
_ROAD_LIKE = dict.fromkeys(("diesel_b5", "diesel_b7"), "diesel")
_LIKE_FUEL = {
    "road": _ROAD_LIKE,
    "rail": _ROAD_LIKE,
    "inland_waterway": _ROAD_LIKE | {"mdo": "diesel", "mgo": "diesel"},
    "sea": {"diesel": "mdo", "mgo": "mdo", "ulsfo": "vlsfo"},
}
_USUAL_FUEL = {"road": "diesel", "sea": "marine_fuels"}
"""What lies behind the rows that name no fuel."""


def _lacks_edition() -> NoFactor:
    return NoFactor(
        "mode",
        N_("No edition of the freight factors applies. Choose one in the year's settings."),
    )


def _narrow(rows: list[Row], key: str, value: str | None) -> tuple[list[Row], bool]:
    """The rows for a value, else those for any value, else all; and whether it was matched."""
    exact = [row for row in rows if value is not None and row[key] == value]
    return exact or [row for row in rows if row[key] is None] or rows, bool(exact)


def _sized(rows: list[Row], case: Case) -> tuple[list[Row], list[str]]:
    if case.mode == "air":
        haul = case.haul_km or 0
        return [r for r in rows if (r["from_km"] or 0) <= haul < (r["to_km"] or 1e9)], []
    if case.mode != "sea" or rows[0]["size_unit"] is None:
        return rows, []
    if not (size := case.vessel_size):
        return rows, ["size_unstated"]
    return [r for r in rows if (r["size_from"] or 0) <= size < (r["size_to"] or 1e15)] or rows, []


def _best(rows: list[Row], case: Case) -> tuple[Row, list[str]]:
    """Of one class's rows, the one that matches most; between equals, the more cautious."""
    rows, why = _sized(rows, case)
    fuel = _LIKE_FUEL.get(case.mode, {}).get(case.fuel or "", case.fuel)
    choices = len({row["fuel"] for row in rows})
    rows, matched = _narrow(rows, "fuel", fuel)
    if not matched and (fuel or choices > 1):
        why.append("fuel_unmatched" if fuel else "fuel_unstated")
    by_lane = any(row["trade_lane"] for row in rows)
    rows, matched = _narrow(rows, "trade_lane", case.trade_lane)
    if by_lane and not matched:
        why.append("lane_unknown")
    rows, _ = _narrow(rows, "temperature", case.temperature or "ambient")
    rows, _ = _narrow(rows, "load_type", case.load_type)
    return min(rows, key=lambda row: (row["rank"], -row["wtw_g_per_unit"], row["id"])), why


def _uplift(catalogue: Catalogue, region: str, weight_class: str) -> tuple[Row, list[str]]:
    rows = catalogue.rows("freight_uplifts", weight_class=weight_class)
    if not rows:
        raise _lacks_edition()
    if own := next((row for row in rows if row["region"] == region), None):
        return own, []
    return max(rows, key=lambda row: row["region_factor"]), ["region_without_default"]


def uplifted(catalogue: Catalogue, found: Intensity, row: Row, case: Case) -> Intensity:
    """A road value with its regional uplift, and that for temperature where it has none yet."""
    uplift, why = _uplift(catalogue, case.region, row["weight_class"])
    rows = [uplift["cited"]]
    from_base = row.get("region", "europe") == uplift["base_region"]
    region_factor, cold_factor = (uplift["region_factor"] if from_base else 1.0), 1.0
    if case.temperature == "controlled" and row.get("temperature") != "controlled":
        if uplift["controlled_factor"] is None:
            uplift, _ = _uplift(catalogue, "europe", row["weight_class"])
            rows.append(uplift["cited"])
        cold_factor = uplift["controlled_factor"]
        why.append("temperature_uplift")
    if region_factor != 1:
        why.append("regional_uplift")
    factor = region_factor * cold_factor
    if factor == 1:
        return found.assuming(*why)
    assert found.wtw_g is not None and found.ttw_g is not None
    return replace(
        found.assuming(*why),
        wtw_g=found.wtw_g * factor,
        ttw_g=found.ttw_g * factor,
        steps=(*found.steps, "uplift"),
        factor_rows=(*found.factor_rows, *rows),
        values={**found.values, "region_factor": region_factor, "cold_factor": cold_factor},
    )


def _of_rows(catalogue: Catalogue, rows: list[Row], case: Case) -> Intensity:
    row, why = _best(rows, case)
    found = Intensity(
        "default",
        "default",
        row["activity_unit"],
        row["distance_basis"],
        row["wtw_g_per_unit"],
        row["ttw_g_per_unit"],
        fuel=row["fuel"] or _USUAL_FUEL.get(case.mode),
        vehicle_class=row["vehicle_class"],
        steps=("default",),
        factor_rows=(row["cited"],),
        assumptions=tuple(why),
        values={"base_g_per_unit": row["wtw_g_per_unit"]},
    )
    if case.mode == "road":
        return uplifted(catalogue, found, row, case)
    if case.temperature == "controlled" and row["temperature"] is None:
        return found.assuming("temperature_ignored")
    return found


def _general(rows: Sequence[Row], case: Case) -> list[Row]:
    """The class that stands for a mode when the leg names none."""
    first = min(rows, key=lambda row: row["rank"])["vehicle_class"]
    if case.temperature == "controlled" and case.mode == "road":
        cooled = [row for row in rows if row["vehicle_class"] == "refrigerated"]
        if cooled:
            return cooled
    return [row for row in rows if row["vehicle_class"] == first]


def _by_region(rows: Sequence[Row]) -> dict[str | None, list[Row]]:
    regions: dict[str | None, list[Row]] = {}
    for row in rows:
        regions.setdefault(row["region"], []).append(row)
    return regions


def _transport(catalogue: Catalogue, case: Case) -> Intensity:
    of_mode = _by_region(catalogue.rows(TABLE, mode=case.mode))
    if not of_mode:
        raise _lacks_edition()
    region = case.region
    if case.mode == "road":
        region = _uplift(catalogue, region, "heavy")[0]["base_region"]
    local = None if None in of_mode else region
    if case.vehicle_class in (None, "general"):
        classes = {key: _general(rows, case) for key, rows in of_mode.items()}
        why = [] if case.vehicle_class else [f"class_unstated_{case.mode}"]
    else:
        classes = _by_region(
            catalogue.rows(TABLE, mode=case.mode, vehicle_class=case.vehicle_class)
        )
        why = []
    if not classes:
        raise NoFactor(
            "vehicle_class",
            N_("“{name!t}” has no default for this mode ({mode!t}). Choose from: {classes}."),
            name=vehicles.CLASSES.labels[case.vehicle_class or ""],
            mode=MODES.labels[case.mode],
            classes=general_classes(catalogue, case.mode),
        )
    if local in classes:
        return _of_rows(catalogue, classes[local], case).assuming(*why)
    candidates = [*classes.values()]
    if local in of_mode:
        candidates.append(_general(of_mode[local], case))
    found = [_of_rows(catalogue, rows, case) for rows in candidates]
    found = [one for one in found if "fuel_unmatched" not in one.assumptions] or found
    return max(found, key=lambda one: one.wtw_g or 0).assuming(*why, "region_without_default")


def general_classes(catalogue: Catalogue, mode: str) -> list[str]:
    rows = catalogue.rows(TABLE, mode=mode)
    return list(dict.fromkeys(row["vehicle_class"] for row in rows if not row["industry"]))


def _electric_truck(catalogue: Catalogue, case: Case) -> Intensity:
    """Module 2 gives kWh/tkm for some weights. One between them takes the next smaller truck's."""
    known = catalogue.row(TABLE, mode="road", vehicle_class=case.vehicle_class or "hgv")
    gross_t = (known and (known["size_to"] or known["size_from"])) or 20
    rows = [
        r for r in catalogue.rows("freight_electric_trucks") if (r["gvw_from_t"] or 0) < gross_t
    ]
    if not rows:
        raise _lacks_edition()
    heaviest = max(row["gvw_from_t"] or 0 for row in rows)
    rows = [row for row in rows if (row["gvw_from_t"] or 0) == heaviest]
    load = "light" if case.load_type == "light" else "average"
    row = _narrow(rows, "load_type", load)[0][0]
    energy = dict.fromkeys(fuels.FIELDS) | {"fuel": "electricity", "unit": "kWh"}
    grid = fuels.factor(catalogue, energy, case.region)
    wtw_g = row["electricity_kwh_per_tkm"] * grid.wtw_kg * 1000
    found = Intensity(
        "electric_truck",
        "modelled",
        "tkm",
        "sfd",
        wtw_g,
        0.0,
        fuel="electricity",
        vehicle_class=case.vehicle_class,
        steps=("by_energy",),
        factor_rows=(row["cited"], *grid.factor_rows),
        assumptions=("electric_truck", *grid.assumptions),
        values={
            "energy_per_tkm": row["electricity_kwh_per_tkm"],
            "energy_unit": "kWh",
            "wtw_kg_per_energy": grid.wtw_kg,
            "base_g_per_unit": wtw_g,
        },
    )
    return uplifted(catalogue, found, row, case)


def _hub(catalogue: Catalogue, case: Case) -> Intensity:
    rows = catalogue.rows("freight_hubs", hub_type=case.hub_type or "transshipment")
    why = ["hub_unsplit"] if case.hub_type else ["hub_unsplit", "hub_type_unstated"]
    by_temperature = {row["temperature"]: row for row in rows}
    row = by_temperature.get(case.temperature or "ambient")
    if row is None:
        row = by_temperature.get("mixed")
        why.append("hub_mixed")
    if row is None:
        raise _lacks_edition()
    grams = row["co2e_kg_per_unit"] * 1000
    return Intensity(
        *("default", "default", row["activity_unit"], None, grams, grams),
        steps=("default",),
        factor_rows=(row["cited"],),
        assumptions=tuple(why),
        values={"base_g_per_unit": grams},
    )


def _read(case: Case) -> tuple[Case, list[str]]:
    """The case with its class as a code, and its temperature if only the class's name gives it."""
    if case.vehicle_class is None:
        return case, []
    vehicle = vehicles.read(case.vehicle_class)
    if vehicle is None or (vehicle.is_truck and case.mode != "road"):
        raise NoFactor(
            "vehicle_class",
            N_(
                "“{name}” is not a class of this mode ({mode!t}). Give a truck's payload, such as "
                "“5톤” or “5 t”, a class such as artic_40t or bulk_carrier, or leave it empty."
            ),
            name=case.vehicle_class,
            mode=MODES.labels[case.mode],
        )
    why = ["class_from_payload"] if vehicle.by_payload else []
    if vehicle.cooled and case.temperature is None:
        case = replace(case, temperature="controlled")
    if case.mode == "road" and vehicle.code == "container":
        return replace(case, vehicle_class="artic_40t", load_type="container"), why
    if case.mode == "road" and vehicle.code == "refrigerated":
        return replace(case, vehicle_class=None, temperature="controlled"), why
    return replace(case, vehicle_class=vehicle.code), why


def pick(catalogue: Catalogue, case: Case) -> Intensity:
    if case.mode in ("pipeline", "cable_car"):
        raise NoFactor(
            "category",
            N_(
                "This mode ({mode!t}) has no default intensity. Name a TOC that holds its energy, "
                "or its operator's intensity."
            ),
            mode=MODES.labels[case.mode],
        )
    if case.mode == "hub":
        return _hub(catalogue, case)
    case, why = _read(case)
    electric = case.mode == "road" and case.fuel == "electricity"
    return (_electric_truck if electric else _transport)(catalogue, case).assuming(*why)
