"""Pages and API lists in a year of a million records, against those in a year of ten thousand.

python -m benchmarks.pages [RECORDS]

Each request goes through the whole Django stack, to one organisation and then to the other, with
an address that varies. No page keeps figures in memory, so every view is as a first one.
"""

import gc
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from benchmarks import harness, recalculation
from benchmarks.records import YEAR

# isort: split
from django.db import connection
from django.test import Client
from django.urls import reverse
from django_scopes import scope

from accounts.models import ApiToken, Membership, Role, Site, User
from combustion.models import Facility, FuelLog
from fleet.models import DrivingLog, Vehicle
from jobs import services as jobs
from ledger import runs
from ledger.models import ReportingYear
from logistics.models import Leg

SMALL = 10_000
VIEWS = 8
_FEW = {"per_page": 8}
"""The small year has no more facilities than these, and both pages should be as long."""


def _spread(model: Any) -> list[Any]:
    """A few of its rows, from the first to the last."""
    rows = model.objects.order_by("pk")
    first, last = rows.first(), rows.last()
    if first is None:
        return []
    steps = (first.pk + (last.pk - first.pk) * step // VIEWS for step in range(VIEWS))
    return [rows.filter(pk__gte=pk).first() for pk in steps]


class Visitor:
    """A manager of one organisation, and a member who is limited to one of its sites."""

    def __init__(self, slug: str) -> None:
        self.slug = slug
        with scope(organisation=harness.organisation(slug)):
            kinds = (Vehicle, Facility, DrivingLog, FuelLog, Leg)
            self.rows = {model: _spread(model) for model in kinds}
            # A site without records would give an empty page, which is no baseline.
            used = Vehicle.objects.values("site")
            self.sites = list(Site.objects.filter(pk__in=used)[:2] or Site.objects.all()[:2])
            self.manager = self._signed_in(Role.MANAGER, [])
            self.member = self._signed_in(Role.STAFF, self.sites[:1])

    def _signed_in(self, role: str, sites: list[Site]) -> Client:
        user = User.objects.get_or_create(username=f"{self.slug}-pages-{role}")[0]
        member = Membership.objects.get_or_create(user=user, role=role, limited=bool(sites))[0]
        member.sites.set(sites)
        token = ApiToken(user=user, name="pages").issue()
        client = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})
        client.force_login(user)
        return client

    def get(self, route: str, *args: Any, limited: bool = False, **query: Any) -> Any:
        client = self.member if limited else self.manager
        return client.get(reverse(route, args=[self.slug, *args]), query, follow=True)

    def post(self, route: str, *args: Any, **values: Any) -> Any:
        return self.manager.post(f"{reverse(route, args=[self.slug, *args])}?preview", values)


Visit = Callable[[Visitor, int], Any]
"""One of a page's addresses, by the view's number."""


def _one(choices: Any, view: int) -> Any:
    return choices[view % len(choices)]


def _links(visitor: Visitor, view: int) -> dict[str, Any]:
    """As the dashboard's totals have them."""
    site, month = _one(visitor.sites, view).name, view + 1
    links = [{"site": site}, {"source": "fleet", "month": month}, {"scope": 1}, {"month": month}]
    links += [{"fuel": "diesel"}, {"data_quality": "primary"}, {"compared": 1}, {"site": site}]
    return _one(links, view)


def _year() -> Iterator[tuple[str, Visit]]:
    yield "home", lambda v, n: v.get("overview")
    for tab in ("dashboard", "analysis", "freight", "k-ets", "verification", "api-year"):
        yield tab, lambda v, n, tab=tab: v.get(tab, YEAR)  # type: ignore[misc]
    yield "dashboard, one site's member", lambda v, n: v.get("dashboard", YEAR, limited=True)
    yield "lines", lambda v, n: v.get("lines", YEAR, page=n % 3 + 1)
    yield "lines, dashboard's links", lambda v, n: v.get("lines", YEAR, **_links(v, n))
    sorts = ("date", "-date", "asset", "-asset", "site", "fuel", "co2e_t", "-scope")
    yield "lines, sorted", lambda v, n: v.get("lines", YEAR, sort=_one(sorts, n))
    yield (
        "lines, one site's member",
        lambda v, n: v.get("lines", YEAR, limited=True, **_links(v, n)),
    )
    yield "problems", lambda v, n: v.get("problems", YEAR, page=n % 3 + 1)
    yield "api lines", lambda v, n: v.get("api-lines", YEAR, **_one([{}, {"source": "fleet"}], n))
    yield "api problems", lambda v, n: v.get("api-problems", YEAR)
    yield "imports", lambda v, n: v.get("imports")


def _log(name: str, source: str, model: Any, sorts: tuple[str, ...]) -> Iterator[tuple[str, Visit]]:
    def filters(visitor: Visitor, view: int) -> dict[str, Any]:
        record, site = visitor.rows[model][view], visitor.sites[0].pk
        usual = [{"year": YEAR}, {"year": YEAR, "month": view}, {"month": view}, {"site": site}]
        if model is DrivingLog:
            usual.append({"plate": visitor.rows[Vehicle][-1].plate})
        elif model is FuelLog:
            usual += [{"facility": record.facility_id}, {"fuel": record.fuel}]
        else:
            usual.append({"mode": record.mode})
        return _one(usual, view)

    route = f"{name}-list"
    yield name, lambda v, n: v.get(route, page=n + 1)
    yield f"{name}, filtered", lambda v, n: v.get(route, **filters(v, n))
    yield f"{name}, sorted", lambda v, n: v.get(route, sort=_one(sorts, n))
    yield f"{name}, one site's member", lambda v, n: v.get(route, limited=True, page=n % 3 + 1)
    yield f"{name} trace", lambda v, n: v.get("line", YEAR, source, v.rows[model][n].pk)
    yield f"{name} form", lambda v, n: v.get(f"{name}-edit", v.rows[model][n].pk)
    yield f"api {name}", lambda v, n: v.get(f"api-{route}", **_one([{}, {"year": YEAR}], n))


def _driving() -> Iterator[tuple[str, Visit]]:
    def preview(visitor: Visitor, view: int) -> Any:
        record = visitor.rows[DrivingLog][view]
        typed = {"when": record.when, "vehicle": record.vehicle_id, "distance_km": 100 + view}
        return visitor.post("driving-edit", record.pk, **typed)

    sorts = ("date", "vehicle", "-vehicle", "-distance_km", "distance_km", "-fuel_l", "-cost_krw")
    yield from _log("driving", "fleet", DrivingLog, sorts)
    yield "driving preview", preview
    yield "driving completeness", lambda v, n: v.get("driving-completeness", year=YEAR)
    yield "vehicles", lambda v, n: v.get("vehicle-list", sort=_one(("plate", "-site"), n))


def _fuel() -> Iterator[tuple[str, Visit]]:
    def preview(visitor: Visitor, view: int) -> Any:
        record = visitor.rows[FuelLog][view]
        typed = {"when": record.when, "facility": record.facility_id, "fuel": record.fuel}
        return visitor.post("fuel-edit", record.pk, **typed, quantity=100 + view, unit="L")

    yield from _log("fuel", "combustion", FuelLog, ("date", "facility", "-quantity", "quantity"))
    yield "fuel preview", preview
    yield "fuel completeness", lambda v, n: v.get("fuel-completeness", year=YEAR, **_FEW)
    yield "facilities", lambda v, n: v.get("facility-list", sort=_one(("name", "-site"), n), **_FEW)


def _freight() -> Iterator[tuple[str, Visit]]:
    yield from _log("leg", "freight", Leg, ("date", "shipment", "-shipment"))
    yield "chain", lambda v, n: v.get("chain", v.rows[Leg][n].pk)


@dataclass
class _Views:
    seconds: list[float] = field(default_factory=list)
    queries: int = 0
    """The most that a view took."""

    def add(self, visit: Visit, visitor: Visitor, view: int) -> None:
        asked: list[str] = []

        def counting(execute: Any, sql: str, *rest: Any) -> Any:
            asked.append(sql)
            return execute(sql, *rest)

        with connection.execute_wrapper(counting):
            start = time.perf_counter()
            response = visit(visitor, view)
            self.seconds.append(time.perf_counter() - start)
        if response.status_code != 200:
            raise RuntimeError(f"{response.request['PATH_INFO']} gave {response.status_code}")
        self.queries = max(self.queries, len(asked))

    @property
    def p95(self) -> float:
        return statistics.quantiles(self.seconds, n=20, method="inclusive")[-1]


def _settle(visitor: Visitor) -> None:
    """Let the workers finish what follows a run, and the statement that its tab asks them for."""
    visitor.get("k-ets", YEAR)
    with scope(organisation=harness.organisation(visitor.slug)):
        jobs.run_waiting()


def pages_of(visitor: Visitor) -> dict[str, Visit]:
    kinds = {DrivingLog: _driving, FuelLog: _fuel, Leg: _freight}
    held = (pages() for model, pages in kinds.items() if visitor.rows[model])
    return {name: visit for pages in (_year(), *held) for name, visit in pages}


def targets(small: str, large: str) -> dict[str, bool]:
    """Of two organisations, by their slugs, whose year is filled and calculated."""
    visitors = Visitor(small), Visitor(large)
    for visitor in visitors:
        _settle(visitor)
    gc.freeze()  # Or a collection of all that is loaded falls on one page, and decides its p95.
    ratios, grown = {}, []
    print(f"{'p95, ms':32}{'small':>7}{'large':>7}{'ratio':>7}{'first':>7}{'queries':>10}")
    for name, visit in pages_of(visitors[1]).items():
        visit(visitors[0], 0)  # It loads the page's code and templates.
        few, many = both = _Views(), _Views()
        for view in range(VIEWS):
            for views, visitor in zip(both, visitors, strict=True):
                views.add(visit, visitor, view)
        ratios[name] = many.p95 / few.p95
        grown += [name] * (many.queries > few.queries)
        print(
            f"  {name:30}{few.p95 * 1e3:7.0f}{many.p95 * 1e3:7.0f}{ratios[name]:7.2f}"
            f"{many.seconds[0] * 1e3:7.0f}{few.queries:6}{many.queries:4}"
        )
    worst = max(ratios, key=lambda name: ratios[name])
    return {
        f"each page's p95 at most twice (worst: {worst}, {ratios[worst]:.2f})": ratios[worst] <= 2,
        f"no page makes more queries ({', '.join(grown) or 'none does'})": not grown,
    }


def filled(count: int) -> None:
    recalculation.fill(count)
    runs.recalculate(ReportingYear.objects.get(year=YEAR))


def main(count: int = 1_000_000) -> None:
    harness.measure(filled, SMALL, slug="small")
    harness.measure(filled, count, slug="large")
    harness.conclude(targets("small", "large"))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
