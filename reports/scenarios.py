"""A scenario's measures on a year's real records: tonnes, cost, and the cost of carbon."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext

from intake.fields import label_of
from intake.figures import significant
from ledger import trace
from ledger.levers import Effect, Values
from ledger.results import Figures
from ledger.variants import Variant, all_levers
from reports import recalculations
from reports.comparison import ratio
from reports.models import Measure, Scenario


@dataclass(frozen=True)
class Outcome:
    """Of one measure, or of all of them. Every figure is a change, so a saving is negative."""

    effect: Effect
    carbon_price: float | None
    measure: Measure | None = None

    @property
    def tonnes(self) -> float:
        return self.effect.after_t - self.effect.before_t

    @property
    def cost(self) -> float | None:
        before, after = self.effect.before_krw, self.effect.after_krw
        return None if before is None or after is None else after - before

    @property
    def carbon_cost(self) -> float | None:
        return None if self.carbon_price is None else self.tonnes * self.carbon_price

    @property
    def net_cost(self) -> float | None:
        return None if self.cost is None else self.cost + (self.carbon_cost or 0)


def settings_of(measure: Measure) -> list[tuple[Any, Any]]:
    """What a measure applies to and what it changes, in words."""
    placed = [(gettext("Site"), measure.site), (gettext("Department"), measure.department)]
    own = [
        (label_of(column), significant(value) if isinstance(value, float) else value)
        for column in all_levers()[measure.lever][1].fields
        if column.name in measure.values and (value := trace.cell(column, measure.values)) != ""
    ]
    share = [(gettext("Share of it (%)"), significant(measure.share_pct))]
    return [(label, value) for label, value in placed if value] + own + share


def _values(measure: Measure, figures: Figures) -> Values:
    site = measure.site and figures.run.sites.get(str(measure.site_id), measure.site.name)
    department = measure.department and measure.department.name
    share = float(measure.share_pct)
    return measure.values | {"site": site, "department": department, "share_pct": share}


def measures_of(scenario: Scenario) -> list[Measure]:
    return list(Measure.objects.filter(scenario=scenario).select_related("site", "department"))


def of(scenario: Scenario, figures: Figures) -> dict[str, Any]:
    measures = measures_of(scenario)
    asked = [(measure.lever, _values(measure, figures)) for measure in measures]
    effects = recalculations.effects(Variant(figures), asked)
    price = scenario.carbon_price_krw_per_t
    carbon_price = None if price is None else float(price)
    whole = Outcome(sum(effects, Effect()), carbon_price)
    actual = float(figures.summary["co2e_t"].sum())
    return {
        "outcomes": [Outcome(e, carbon_price, m) for e, m in zip(effects, measures, strict=True)],
        "whole": whole,
        "actual": actual,
        "with_measures": actual + whole.tonnes,
        "change": ratio(whole.tonnes, actual),
    }
