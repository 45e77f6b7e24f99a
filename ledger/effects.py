"""A draft's effect on the whole installation. It names no organisation, site or record."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django_scopes import scope

from accounts.models import AuditEntry, Organisation
from factors.models import Draft
from ledger import trials
from ledger.models import ReportingYear
from ledger.trials import Movement

FEWEST_FOR_TONNES = 3
"""With fewer, a sum in tonnes is one organisation's own figure, or gives away the other's."""


@dataclass
class Effect:
    years: int = 0
    frozen: int = 0
    missing: int = 0
    waiting: int = 0
    failed: int = 0
    compared: int = 0
    moved: int = 0
    losing: int = 0
    shows_tonnes: bool = False
    total: Movement = field(default_factory=Movement)
    by_source: dict[str, Movement] = field(default_factory=dict)

    @property
    def done(self) -> int:
        return self.years - self.waiting


def _years(draft: Draft) -> Iterator[ReportingYear]:
    """The years that have records and could take the draft, each inside its own scope."""
    content = draft.content
    for organisation in Organisation.objects.all():
        with scope(organisation=organisation):
            for year in ReportingYear.objects.select_related("current_run"):
                chosen = draft.last_year == 0 and draft.parent.slug in year.editions.values()
                empty = year.is_current and not year.current_run.manifest["parts"]  # type: ignore[union-attr]
                if (content.covers(year.year) or chosen) and not empty:
                    yield year


def request(draft: Draft) -> None:
    for year in _years(draft):
        if not year.frozen:
            trials.request(year, draft)
    draft.log(AuditEntry.Action.CHANGED, {}, {"effect_previewed": draft.content.sha256})


def of(draft: Draft) -> Effect:
    effect, rows, moved = Effect(), list[Any](), set()
    for year in _years(draft):
        if year.frozen:
            effect.frozen += 1
            continue
        effect.years += 1
        if (trial := trials.latest(year, draft)) is None:
            effect.missing += 1
        elif not trial.finished:
            effect.waiting += 1
        elif trial.problems:
            effect.failed += 1
        else:
            rows += trial.tonnes
            effect.compared += 1
            effect.losing += bool(trial.lost)
            effect.moved += trials.moves(trial)
            moved |= {year.organisation_id} if trials.moves(trial) else set()
    effect.shows_tonnes = len(moved) >= FEWEST_FOR_TONNES
    effect.total, effect.by_source = trials.total(rows), trials.by(rows, "source")
    return effect
