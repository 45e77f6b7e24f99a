from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

import polars as pl
from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from accounts.models import Site
from intake import problems
from intake.fields import PeriodField, choices_of
from ledger import previews
from ledger.models import FIRST_YEAR, FROZEN, LAST_YEAR, ReportingYear
from ledger.stores import Store, all_options
from ledger.trace import Trace, trace


class CheckedForm(TenantForm):
    """A form whose values are judged by the same rules as a file's rows."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.cautions: list[str] = []

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if not self.errors:
            self.take(self.find_problems().iter_rows(named=True))

    def take(self, found: Iterable[Mapping[str, Any]]) -> None:
        for problem in found:
            text = problems.message_of(problem).text(gettext)
            if problem["severity"] == problems.ERROR:
                self.add_error(
                    problem["column"] if problem["column"] in self.fields else None, text
                )
            else:
                self.cautions.append(text)

    def find_problems(self) -> pl.DataFrame:
        """The problems of `self.instance`, which holds the form's values by now."""
        raise NotImplementedError


class RecordForm(CheckedForm):
    """An activity record, with its emissions as one types. `Meta.fields` leaves the date out."""

    store: ClassVar[Store]
    when = PeriodField()
    preview_template = "ledger/record_preview.html"
    field_order = ["when"]
    preview: Trace | None = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._stored_year = self.instance.date.year if self.instance.pk else None
        if self.instance.pk:
            self.initial["when"] = self.instance.when

    @property
    def frozen_year(self) -> int | None:
        """The stored record's year, if it can no longer be changed."""
        year = self._stored_year
        return year if year and ReportingYear.frozen_years() & {year} else None

    def clean_when(self) -> Any:
        self.instance.date, self.instance.period = when = self.cleaned_data["when"]
        if not FIRST_YEAR <= self.instance.date.year <= LAST_YEAR:
            text = gettext("The year {year} is outside {first}–{last}.")
            raise forms.ValidationError(
                text.format(year=when[0].year, first=FIRST_YEAR, last=LAST_YEAR)
            )
        if ReportingYear.frozen_years() & {when[0].year}:
            raise forms.ValidationError(gettext(FROZEN).format(year=when[0].year))
        return when

    def effective_site(self) -> Site | None:
        return super().effective_site() or getattr(
            self.cleaned_data.get(self.store.asset), "site", None
        )

    def find_problems(self) -> pl.DataFrame:
        (number,), result = previews.calculate_with(
            self.store, self.instance.date.year, [self.instance]
        )
        own = pl.col("record") == number
        for line in result.lines.filter(own).iter_rows(named=True):
            self.preview = trace(self.store.source, line)
        # A disagreement is reported on the period's first record, which may be another one.
        alongside = result.lines.filter(pl.col("date").dt.month() == self.instance.date.month)[
            "record"
        ]
        nearby = pl.col("record").is_in(alongside.implode()) & ~problems.STOPS
        return result.problems.filter(own | nearby, pl.col("sheet") == self.store.log.sheet.name)


class OpenYearForm(forms.Form):
    year = forms.IntegerField(label=_("Year"), min_value=FIRST_YEAR, max_value=LAST_YEAR)


class YearSettingsForm(forms.Form):
    def __init__(self, *args: Any, year: ReportingYear, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for option in all_options():
            self.fields[option.name] = forms.ChoiceField(
                label=gettext(option.label),
                help_text=gettext(option.help),
                choices=choices_of(option.values),
                initial=year.options.get(option.name, option.default),
            )

    @property
    def options(self) -> dict[str, str]:
        return {option.name: self.cleaned_data[option.name] for option in all_options()}
