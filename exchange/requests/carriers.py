"""A carrier's answer as a year's TOC or HOC, with its energy and activity."""

from decimal import Decimal
from typing import Any

import polars as pl
from django.utils.translation import gettext

from exchange.models import Answer, DataRequest
from exchange.requests import wording
from exchange.requests.proposals import Proposal
from intake import problems
from intake.messages import N_, Message, Refusal
from intake.sheets import YEAR, key_of
from ledger import runs
from ledger import services as years
from ledger.sources import Context, Tables
from logistics import method, sheets, store, terms
from logistics.forms.categories import ActivityForm, CategoryForm, EnergyForm, names_of
from logistics.method import categories as register
from logistics.method.profile import profile
from logistics.models import Category, EnergyUse, Throughput
from logistics.source import SOURCE

col = pl.col

_REPORTED = ("wtw_intensity", "ttw_intensity", "intensity_unit", "data_quality", "distance_type")


def _is(column: str, name: str) -> pl.Expr:
    return key_of(col(column)) == key_of(pl.lit(name))


def _stored_category(asked: DataRequest, name: str) -> Category | None:
    rows = register.of_year(store.whole(store.CATEGORIES), asked.date.year)
    theirs = rows.filter(_is("carrier", asked.recipient), mode=asked.mode)
    if asked.category or theirs.is_empty():
        theirs = rows.filter(_is("category", name))
    if theirs.height > 1:
        raise Refusal(
            N_(
                "{carrier} has several TOCs or HOCs of this mode. A request must name one: {names}."
            ),
            carrier=asked.recipient,
            names=theirs["category"].to_list(),
        )
    return Category.objects.filter(pk__in=theirs["record"].to_list()).first()


def category_for(asked: DataRequest) -> Category:
    """The year's own row, unsaved if it is new. A row for all years is copied, never changed."""
    year = Decimal(asked.date.year)
    name = asked.category or f"{asked.recipient} · {gettext(terms.MODES.labels[asked.mode])}"
    stored = _stored_category(asked, name)
    if stored is None:
        return Category(category=name, mode=asked.mode, carrier=asked.recipient, valid_year=year)
    if stored.mode != asked.mode:
        mode = terms.MODES.labels[stored.mode]
        raise Refusal(N_("{name} is for another mode ({mode!t})."), name=stored.category, mode=mode)
    if stored.vehicles or stored.fuel_site or stored.ownership.startswith("own"):
        raise Refusal(N_("{name} is your own operation, not a carrier's."), name=stored.category)
    if stored.valid_year:
        return stored
    values = {field: getattr(stored, field) for field in names_of(sheets.CATEGORIES)}
    return Category(**values | {"valid_year": year})


def _of_year(model: Any, category: Category) -> list[Any]:
    return list(store.naming(model.of_year(int(category.valid_year)), [category.category]))


def _with_intensity(answer: Answer, category: Category) -> Proposal:
    name, proposal = category.category, Proposal([(CategoryForm, category)])
    if _of_year(EnergyUse, category):
        raise Refusal(
            N_("{name} has energy records in this year, which would be used instead of this."),
            name=name,
        )
    if category.wtw_intensity is not None:
        unit = terms.INTENSITY_UNITS.labels.get(category.intensity_unit)
        values = {"name": name, "value": float(category.wtw_intensity), "unit": unit}
        template = N_("This replaces the {value!n} {unit!t} that {name} has for this year.")
        proposal.warnings.append(Message(template, values))
    for field in _REPORTED:
        setattr(category, field, getattr(answer, field))
    return proposal


def _require_room(answer: Answer, category: Category, activity: list[Throughput]) -> None:
    """A year's energy is divided by its activity, so both must cover the same months, once."""
    asked, energy = answer.request, _of_year(EnergyUse, category)
    if any(
        row.period == YEAR or asked.date <= row.date <= asked.last_day
        for row in (*energy, *activity)
    ):
        raise Refusal(
            N_("{name} already has records for {when}. If this corrects them, delete them first."),
            name=category.category,
            when=asked.when,
        )
    planned = {"hub": "", "air": "gcd"}.get(category.mode, "sfd")
    unit = wording.activity_unit(asked)
    measured_in = (category.activity_unit or unit, category.distance_type or planned)
    if bool(energy) != bool(activity) or (activity and measured_in != (unit, answer.distance_type)):
        raise Refusal(
            N_(
                "The other months of {name} lack energy or activity, or have another unit or "
                "distance type, so this month cannot be added to them."
            ),
            name=category.category,
        )


def _with_fuel(answer: Answer, category: Category) -> Proposal:
    asked, activity = answer.request, _of_year(Throughput, category)
    _require_room(answer, category, activity)
    category.activity_unit = wording.activity_unit(asked)
    category.distance_type = answer.distance_type
    common = {"date": asked.date, "period": asked.period, "category": category.category}
    used = (
        (answer.fuel, answer.quantity, answer.unit),
        (answer.second_fuel, answer.second_quantity, answer.second_unit),
    )
    proposal = Proposal([(CategoryForm, category)])
    for fuel, quantity, unit in used:
        if fuel:
            energy = EnergyUse(fuel=fuel, quantity=quantity, unit=unit, **common)
            proposal.rows.append((EnergyForm, energy))
    carried = Throughput(
        total_activity=answer.total_activity, temperature=category.temperature, **common
    )
    proposal.rows.append((ActivityForm, carried))
    months = len({asked.date.month, *(row.date.month for row in activity)})
    if asked.period != YEAR and months < 12:
        template = N_("The intensity rests on {months} of 12 months, and serves the whole year.")
        proposal.warnings.append(Message(template, {"months": months}))
    return proposal


def _worked(tables: Tables, context: Context) -> method.Working:
    return method.work(SOURCE.prepare(tables, context), context)


def _before_and_after(proposal: Proposal, category: Category) -> tuple[method.Working, ...]:
    year = int(category.valid_year)
    context = runs.context_of(years.year_or_proposal(year))
    given = store.CATEGORIES.of([category])
    rivals = store.categories_of(given)
    others = rivals.filter(col("record") != given["record"].item())
    tables = dict(store.around(pl.concat([others, given]), year))
    before = _worked(tables | {sheets.CATEGORIES.name: rivals}, context)
    for stored in (store.ENERGY, store.ACTIVITY):
        new = stored.of(row for _, row in proposal.rows if isinstance(row, stored.model))
        tables[stored.sheet.name] = pl.concat([tables[stored.sheet.name], new])
    return before, _worked(tables, context)


def _try_out(proposal: Proposal, category: Category) -> None:
    before, after = _before_and_after(proposal, category)
    own = profile(after, category.category)
    legs = after.result.lines.filter(operation_category=category.category)
    earlier = before.result.lines.join(legs, on="record", how="semi")
    lost = after.result.problems.filter(problems.STOPS, sheet=sheets.SHIPMENTS.name).join(
        before.result.lines, on="record", how="semi"
    )
    proposal.note(own.problems or lost.head(3).to_dicts())
    if lost.height:
        template = N_("Legs that have a figure now and would be left without one: {count!n}.")
        proposal.obstacles.append(Message(template, {"count": lost["record"].n_unique()}))
    elif legs.is_empty():
        template = N_(
            "No leg of this year would use it. A leg must name {name}, or its carrier and mode."
        )
        proposal.warnings.append(Message(template, {"name": category.category}))
    proposal.effect = {
        "category": category.category,
        "intensities": own.intensities,
        "legs": legs.height,
        "before_t": earlier["wtw_t"].sum(),
        "after_t": legs["wtw_t"].sum(),
    }


def propose(answer: Answer) -> Proposal:
    category = category_for(answer.request)
    by_fuel = answer.request.kind == DataRequest.Kind.FUEL
    proposal = (_with_fuel if by_fuel else _with_intensity)(answer, category)
    _try_out(proposal, category)
    return proposal
