"""What stands between a draft year and its submission."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils import timezone
from django.utils.translation import gettext

from accounts.views.base import page_url
from intake.figures import fixed
from intake.messages import N_, Message
from ledger import summary
from ledger.models import ReportingYear
from ledger.results import Figures
from ledger.stores import STORES
from verification import evidence
from verification.models import Finding

BLOCKS, WARNS, NOTE, PASSED = "blocks", "warns", "note", "passed"
BEHIND = N_("The figures are behind the data. Wait for the recalculation to end.")


@dataclass(frozen=True)
class Check:
    outcome: str
    message: Message
    url: str = ""

    @property
    def text(self) -> str:
        return self.message.text(gettext)


def _problems(figures: Figures) -> Iterator[Check]:
    counts, url = figures.problem_counts, page_url("problems", figures.year.year)
    if counts["problems"]:
        text = N_("Records that could not be calculated: {count!n}. Mend or delete them.")
        yield Check(BLOCKS, Message(text, {"count": counts["problems"]}), url)
    elif figures.summary.is_empty():
        yield Check(BLOCKS, Message(N_("The year has no records.")))
    else:
        yield Check(PASSED, Message(N_("Every record has been calculated.")))
    if counts["warnings"]:
        text = N_("Warnings about the records: {count!n}.")
        yield Check(WARNS, Message(text, {"count": counts["warnings"]}), url)
    else:
        yield Check(PASSED, Message(N_("No record has a warning.")))


def _gaps(figures: Figures) -> Iterator[Check]:
    for (source,), rows in summary.by(figures.summary, "source", "month").group_by(
        "source", maintain_order=True
    ):
        empty = sorted(set(range(1, 13)) - set(rows["month"]))
        if empty and not rows["month"].has_nulls():
            values = {"source": STORES[str(source)].source.title, "months": empty}
            yield Check(NOTE, Message(N_("{source!t}: no records in month {months}."), values))


def _support(figures: Figures) -> Iterator[Check]:
    year = figures.year
    if total := summary.totals(figures.summary)["co2e_t"]:
        share = {"share": fixed(100 * evidence.evidenced_tonnes_now(figures) / total, 1)}
        text = N_("{share}% of the emissions have evidence.")
        yield Check(NOTE, Message(text, share), page_url("year-evidence", year.year))
    if count := Finding.objects.filter(year=year, status=Finding.Status.OPEN).count():
        text = N_("Findings that await your answer: {count!n}.")
        yield Check(NOTE, Message(text, {"count": count}), page_url("findings", year.year))
    if not year.organisation.boundary:
        yield Check(NOTE, Message(N_("The organisation has no boundary statement.")))


def of(year: ReportingYear) -> list[Check]:
    figures = Figures.of(year)
    if figures is None or not year.is_current:
        return [Check(BLOCKS, Message(BEHIND))]
    checks = [Check(PASSED, Message(N_("The figures reflect all of the data.")))]
    checks += _problems(figures)
    if year.year >= timezone.localdate().year:
        checks.append(Check(WARNS, Message(N_("{year} has not ended yet."), {"year": year.year})))
    return [*checks, *_gaps(figures), *_support(figures)]


def having(checks: list[Check], outcome: str) -> list[Check]:
    return [check for check in checks if check.outcome == outcome]
