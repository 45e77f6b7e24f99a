"""Fifty people use a real server during a large import, and another organisation imports too.

python -m benchmarks.crowd [ROWS]

The baseline is the same small import, among the same people, before the large one begins.
"""

import datetime
import random
import secrets
import socket
import statistics
import subprocess
import sys
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count as numbers
from math import isclose

import polars as pl
from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db.models import Sum
from django.urls import reverse
from django_scopes import scope, scopes_disabled

from benchmarks import harness  # It starts Django, which the next imports need.

# isort: split
from accounts.models import ApiToken, Membership, Role, User
from benchmarks.visitors import Browser, Script
from fleet.models import DrivingLog, Vehicle
from intake.models import Stage
from jobs.models import Job
from ledger.models import ReportingYear

PEOPLE = 50
PAUSE_SECONDS = (3, 15)
SAVING_SHARE = 0.15
SIGN_IN_EVERY_SECONDS = 10
BASELINE_JOBS = 10
SMALL_ROWS = 50
TYPED_KM = 7
YEAR = 2025
T_PER_KM = 2.254933 / 15_000  # WinCL's worked example: a medium gasoline car in town
LARGE, SMALL = "importing", "neighbour"


def _log(rows: int, prefix: str) -> pl.DataFrame:
    """Daily driving at twenty sites, by cars that are new to the register."""
    number, cars = pl.int_range(rows), max(rows // 200, 1)
    return pl.select(
        date=pl.lit(datetime.date(YEAR, 1, 1)) + pl.duration(days=number // cars % 365),
        vehicle=pl.format(prefix + "-{}", number % cars),
        site=pl.format("Site {}", number % cars % 20),
        vehicle_type=pl.lit("passenger"),
        size=pl.lit("medium"),
        fuel=pl.lit("gasoline"),
        distance_km=(number.hash(1) % 200 + 20).cast(pl.Int64),
    )


def _answers(url: str) -> bool:
    with suppress(OSError):
        return bool(Browser(url).open("/healthz"))
    return False


@contextmanager
def _serving() -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    command = [sys.executable, "-m", "config", "serve", "--port", str(port)]
    with subprocess.Popen(command, cwd=harness.ROOT, stdout=subprocess.DEVNULL) as server:
        try:
            while not _answers(url):
                if server.poll() is not None:
                    raise SystemExit("The server did not start.")
                time.sleep(0.5)
            yield url
        finally:
            server.terminate()


class Crowd:
    """Half of the people work in each organisation."""

    def __init__(self, url: str) -> None:
        self.url, self.password = url, secrets.token_urlsafe()
        self.stopping = threading.Event()
        self.errors: list[str] = []
        self.seconds: defaultdict[str, list[float]] = defaultdict(list)
        self.entered: dict[str, list[int]] = {LARGE: [], SMALL: []}
        """The kilometres of each file and form that the server has accepted."""
        self.files = numbers()
        hashed = make_password(self.password)
        self.scripts = {slug: self._staffed(slug, hashed) for slug in self.entered}

    def _staffed(self, slug: str, hashed: str) -> Script:
        with scope(organisation=harness.organisation(slug)):
            for number in range(PEOPLE // 2):
                name = f"{slug}-{number}"
                user = User.objects.create(
                    username=name, email=f"{name}@example.org", password=hashed
                )
                Membership.objects.create(user=user, role=Role.STAFF)
        return Script(self.url, slug, ApiToken(user=user, name="benchmark").issue())

    def import_rows(self, slug: str, rows: int) -> float:
        log = _log(rows, f"F{next(self.files)}")
        poll = 0.1 if rows == SMALL_ROWS else 1
        seconds = self.scripts[slug].import_file(log.write_csv().encode(), poll)
        self.entered[slug].append(int(log["distance_km"].sum()))
        return seconds

    def attempt(self, kind: str, work: Callable[[], float]) -> None:
        try:
            seconds = work()
            self.seconds[kind].append(seconds)
        except Exception as error:
            self.errors.append(f"{kind}: {error!r}")

    def sign_in(self, browser: Browser, name: str) -> float:
        return browser.submit(reverse(settings.LOGIN_URL), login=name, password=self.password)

    def work(self, browser: Browser, slug: str, vehicle: int, chance: random.Random) -> None:
        lists = ("driving-list", "vehicle-list", "imports")
        pages = [reverse("dashboard", args=[slug, YEAR]), *(reverse(n, args=[slug]) for n in lists)]

        def look() -> float:
            start = time.perf_counter()
            browser.open(chance.choice(pages))
            return time.perf_counter() - start

        def save() -> float:
            day = f"{YEAR}-12-{chance.randint(1, 28):02}"
            form = reverse("driving-new", args=[slug])
            seconds = browser.submit(form, when=day, vehicle=vehicle, distance_km=TYPED_KM)
            self.entered[slug].append(TYPED_KM)
            return seconds

        while not self.stopping.wait(chance.uniform(*PAUSE_SECONDS)):
            self.attempt(*(("save", save) if chance.random() < SAVING_SHARE else ("page", look)))

    def come_and_go(self) -> None:
        while not self.stopping.wait(SIGN_IN_EVERY_SECONDS):
            self.attempt("sign-in", partial(self.sign_in, Browser(self.url), f"{SMALL}-0"))

    @contextmanager
    def working(self) -> Iterator[None]:
        tasks: list[Callable[[], None]] = [self.come_and_go]
        for slug in self.entered:
            self.import_rows(slug, SMALL_ROWS)
            with scope(organisation=harness.organisation(slug)):
                vehicle = Vehicle.objects.get().pk
            for number in range(PEOPLE // 2):
                browser, name = Browser(self.url), f"{slug}-{number}"
                self.sign_in(browser, name)
                tasks.append(partial(self.work, browser, slug, vehicle, random.Random(name)))
        with ThreadPoolExecutor(len(tasks)) as people:
            started = [people.submit(task) for task in tasks]
            try:
                yield
            finally:
                self.stopping.set()
        for each in started:
            each.result()

    def is_right(self, slug: str) -> bool:
        """Whether the records and the year's total hold exactly what was accepted."""
        with scope(organisation=harness.organisation(slug)):
            while Job.objects.filter(finished_at=None).exists():
                time.sleep(0.5)
            self.errors += [str(job.problems) for job in Job.objects.filter(state="failed")]
            stored = DrivingLog._base_manager.filter(organisation__slug=slug)
            km = float(stored.aggregate(km=Sum("distance_km"))["km"])
            is_current = ReportingYear.objects.get(year=YEAR).is_current
        tonnes = self.scripts[slug].call(f"organisations/{slug}/years/{YEAR}/")["totals"]["co2e_t"]
        entered = sum(self.entered[slug])
        return is_current and km == entered and isclose(tonnes, km * T_PER_KM, rel_tol=1e-6)


def _is_saving() -> bool:
    with scopes_disabled():
        return Stage.objects.filter(open=True).exists()


def _spread(seconds: list[float]) -> str:
    if not seconds:
        return "none"
    usual, p95 = statistics.median(seconds), sorted(seconds)[int(0.95 * len(seconds))]
    return f"{len(seconds):4}: median {usual:5.2f} s, p95 {p95:5.2f} s, worst {max(seconds):5.2f} s"


def _targets(count: int) -> dict[str, bool]:
    with _serving() as url:
        crowd = Crowd(url)
        small_job = partial(
            crowd.attempt, "small job", partial(crowd.import_rows, SMALL, SMALL_ROWS)
        )
        with crowd.working(), ThreadPoolExecutor(1) as importer:
            for _ in range(BASELINE_JOBS):
                time.sleep(1)
                small_job()
            before, crowd.seconds = crowd.seconds, defaultdict(list)
            large, while_saving = importer.submit(crowd.import_rows, LARGE, count), 0
            while not large.done():
                began_saving = _is_saving()
                small_job()
                while_saving += began_saving and _is_saving()
                time.sleep(0.5)
        right = [crowd.is_right(slug) for slug in crowd.entered]
    with scope(organisation=harness.organisation(LARGE)):
        imported = DrivingLog.objects.filter(batch__rows=count).count()
    print(f"{PEOPLE} people, and {count:,} rows imported and calculated in {large.result():.1f} s")
    for kind in ("small job", "page", "save", "sign-in"):
        print(f"  {kind:9} before {_spread(before[kind])}")
        print(f"  {'':9} during {_spread(crowd.seconds[kind])}")
    for error, times in Counter(crowd.errors).items():
        print(f"  {times} × {error}")
    worst, usual = (max(each["small job"], default=0) for each in (crowd.seconds, before))
    return {
        f"{PEOPLE} people meet no error meanwhile ({len(crowd.errors)})": not crowd.errors,
        f"every row and edit is counted once ({imported:,} rows)": imported == count and all(right),
        f"small jobs begin and end while it is being saved ({while_saving})": while_saving > 0,
        (
            f"the slowest small job loses at most a tenth of the import's time "
            f"({worst:.1f} s against {usual:.1f} s, beside {large.result():.0f} s)"
        ): worst - usual <= large.result() / 10,
    }


def targets(count: int) -> dict[str, bool]:
    """In an installation of its own, whose worker finds no other benchmark's jobs."""
    return harness.apart(_targets, count)


def main(count: int = 1_000_000) -> None:
    harness.conclude(_targets(count))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
