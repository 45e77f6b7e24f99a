"""A delivery held against the stored legs, tried with the method, and saved as an import."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import polars as pl
from django.db.models import Count

from exchange.ileap.receiving.categories import Register, Values
from exchange.ileap.receiving.matching import Change, Leg, Matcher, name_key
from exchange.ileap.receiving.reading import Received
from exchange.models import Delivery
from intake import bulk, problems
from intake.messages import N_, Message, Refusal
from intake.models import ImportBatch
from intake.sheets import key_of
from ledger import runs, services, undoing
from ledger.models import FIRST_YEAR, LAST_YEAR, ReportingYear
from logistics import models, store
from logistics.method import categories, legs
from logistics.sheets import SHIPMENTS
from logistics.source import SOURCE
from logistics.terms import MODES

col = pl.col
_ORIGINS = pl.Schema({"record": pl.Int64, "batch": pl.Int64, "external_id": pl.String})


@dataclass(frozen=True)
class Outcome:
    """How many legs, or categories, met each end."""

    added: int
    replaced: int
    unchanged: int
    frozen: int
    categories: int


def _stored_legs(received: Received) -> dict[str, list[Leg]]:
    names = {
        name_key(n) for each in received.shipments.values() for n in (each.name, *each.aliases)
    }
    rows = models.Leg.objects.exclude(shipment="").order_by()
    found = store.LEGS.read(rows).filter(key_of(col("shipment")).is_in(list(names)))
    register = store.whole(store.CATEGORIES).with_columns(categories.KEY).unique("key")
    effective = legs.described(found, register).select(
        effective_mode="mode", effective_ownership="ownership"
    )
    origins = bulk.read_frame(rows, ["id", "batch_id", "external_id"], _ORIGINS)
    carriers = dict(Delivery.objects.values_list("batch", "carrier"))
    by_name = defaultdict(list)
    for leg in found.hstack(effective).join(origins, on="record", how="left").to_dicts():
        carrier = carriers.get(leg["batch"])
        by_name[name_key(leg["shipment"])].append(
            leg | {"delivered": carrier and name_key(carrier)}
        )
    return by_name


def _frame(changes: Sequence[Change]) -> pl.DataFrame:
    schema = {**store.LEGS.of([]).schema, "external_id": pl.String()}
    rows = [
        {name: leg.get(name) for name in schema} | {"change": number}
        for number, change in enumerate(changes)
        for leg in change.new
    ]
    frame = pl.DataFrame(rows, schema={**schema, "change": pl.Int64})
    return frame.with_columns(was="record", record=pl.int_range(1, pl.len() + 1, dtype=pl.Int64))


def _stopped(changes: Sequence[Change], register: Register) -> dict[int, Message]:
    """The changes with a leg that the method could not calculate, each with the reason."""
    frame, found = _frame(changes), {}
    unsaved = store.CATEGORIES.of(models.Category(**row) for row in register.of_legs.values())
    known = store.categories_of(frame).join(unsaved, on="category", how="anti")
    for (year,), of_year in frame.group_by(col("date").dt.year()):
        context = runs.context_of(services.year_or_proposal(year))
        given = of_year.drop("change", "was", "external_id")
        tables = store.with_categories(given, pl.concat([known, unsaved]), [year])
        wrong = SOURCE.run(tables, context).problems.filter(problems.STOPS, sheet=SHIPMENTS.name)
        for problem in wrong.join(frame.select("record", "change"), on="record").to_dicts():
            found[problem["change"]] = problems.message_of(problem)
    return found


def _changes(received: Received, register: Register, mode: str) -> Iterator[Change]:
    matcher = Matcher(register, _stored_legs(received), mode)
    for shipment in received.shipments.values():
        try:
            change = matcher.change_for(shipment)
            for year in change.years - set(range(FIRST_YEAR, LAST_YEAR + 1)):
                template = N_("The year {year} is outside {first}–{last}.")
                raise Refusal(template, year=year, first=FIRST_YEAR, last=LAST_YEAR)
            for element in shipment.elements.values():
                if (element.ttw_kg or 0) > (element.wtw_kg or 0):
                    raise Refusal(
                        N_("TTW is a part of WTW. Give a WTW value that is at least as large.")
                    )
            yield change
        except Refusal as refusal:
            received.left_out.append((shipment.name, refusal.message))


def _save_categories(rows: Iterable[Values]) -> int:
    stored = {(name_key(c.category), c.valid_year): c for c in models.Category.objects.all()}
    latest = {(name_key(row["category"]), row["valid_year"]): row for row in rows}
    saved = 0
    for key, row in latest.items():
        category = stored.get(key) or models.Category()
        if category.pk is None or any(getattr(category, n) != value for n, value in row.items()):
            for name, value in row.items():
                setattr(category, name, value)
            category.save()
            saved += 1
    return saved


def _save_legs(changes: Sequence[Change], batch: ImportBatch) -> None:
    frame, old = _frame(changes), [leg for change in changes for leg in change.old]
    # Undoing an earlier delivery would take away the categories that this one's legs share.
    sharing = models.Leg.objects.filter(batch__in=Delivery.objects.values("batch"))
    used = set(frame["category"].drop_nulls())
    pairs = sharing.order_by().values_list("batch", "category").distinct()
    earlier = {pk for pk, name in pairs if name in used} | {leg["batch"] for leg in old}
    batch.overlapped.set(earlier - {None})
    undoing.remove(batch, {models.Leg: pl.Series([leg["record"] for leg in old], dtype=pl.Int64)})
    ReportingYear.require_open(SHIPMENTS.years(frame))
    rows = frame.rename({"was": "id", "site": "site_id", "department": "department_id"})
    rows = rows.drop("record", "change").with_columns(
        organisation_id=batch.organisation_id, batch_id=batch.pk
    )
    # A leg that takes another's place keeps its id, and with that its evidence and its links.
    bulk.insert_frame(models.Leg, rows.drop_nulls("id"))
    bulk.insert_frame(models.Leg, rows.filter(col("id").is_null()))
    services.mark_changed({year for change in changes for year in change.years})


def _unserved(carrier: str, frozen: set[int]) -> Iterator[Message]:
    """A carrier's only category of a mode serves its legs that name none. Two serve none."""
    key, register = name_key(carrier), store.whole(store.CATEGORIES)
    register = register.filter(key_of(col("carrier")) == key)
    unnamed = models.Leg.objects.filter(category="").exclude(carrier="").order_by()
    groups = unnamed.values_list("carrier", "date__year", "mode").distinct()
    for year, mode in sorted({(y, m) for c, y, m in groups if name_key(c) == key and m}):
        if year not in frozen and categories.of_year(register, year).filter(mode=mode).height > 1:
            yield Message(
                N_(
                    "{carrier} has several TOCs or HOCs for {year} ({mode!t}), so its legs that "
                    "name none use the default. Name one on those legs."
                ),
                {"carrier": carrier, "year": year, "mode": MODES.labels[mode]},
            )


def _unmatched(carrier: str, added: Sequence[Change]) -> Iterator[Message]:
    """Our own records of the same transport, under other numbers, would now count twice."""
    months = {leg["date"].replace(day=1) for change in added for leg in change.new}
    ours = models.Leg.objects.exclude(batch__in=Delivery.objects.values("batch"))
    groups = (
        ours.exclude(carrier="").order_by().values_list("carrier", "date").annotate(Count("pk"))
    )
    key = name_key(carrier)
    if count := sum(
        n for c, day, n in groups if name_key(c) == key and day.replace(day=1) in months
    ):
        yield Message(
            N_(
                "Shipments were added in months in which {count!n} of your own legs with {carrier} "
                "match none. If they are the same transport, it is counted twice: undo this, and "
                "give those legs the carrier's shipment numbers."
            ),
            {"count": count, "carrier": carrier},
        )


def save(received: Received, batch: ImportBatch, carrier: str, mode: str = "") -> Outcome:
    """Inside the caller's transaction. What cannot be taken is added to `received.left_out`."""
    register, frozen = Register(carrier, received), ReportingYear.frozen_years()
    every = list(_changes(received, register, mode))
    different = [change for change in every if not change.is_nothing]
    changes = [change for change in different if not change.years & frozen]
    stopped = _stopped(changes, register)
    received.left_out += [(changes[number].name, why) for number, why in stopped.items()]
    changes = [change for number, change in enumerate(changes) if number not in stopped]
    used = {leg.get("category") for change in changes for leg in change.new}
    stated = [row for row in register.stated() if row["valid_year"] not in frozen]
    Delivery.objects.create(batch=batch, carrier=carrier)
    with undoing.noting_changes(batch):
        saved = _save_categories([*stated, *(r for n, r in register.of_legs.items() if n in used)])
        if changes:
            _save_legs(changes, batch)
    received.notes += _unserved(carrier, frozen)
    received.notes += _unmatched(carrier, [change for change in changes if not change.old])
    return Outcome(
        added=sum(len(change.new) for change in changes if not change.old),
        replaced=sum(len(change.new) for change in changes if change.old),
        unchanged=sum(len(change.new) for change in every if change.is_nothing),
        frozen=sum(len(change.new) for change in different if change.years & frozen),
        categories=saved,
    )
