import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.tables import FigureColumn
from intake.figures import fixed
from regional.models import Study


class StudyTable(tables.Table):
    region = tables.Column(linkify=True)
    frozen = tables.Column(_("Status"))
    co2e_t = tables.Column("t CO2e", "current_run__co2e_t", attrs=FigureColumn.attrs)

    class Meta:
        model = Study
        fields = ["region", "year", "frozen", "co2e_t"]

    def render_frozen(self, value: bool) -> str:
        return gettext("Frozen") if value else gettext("Draft")

    def render_co2e_t(self, value: float, record: Study) -> str:
        return fixed(value, 1) if record.is_current else gettext("Behind its data")
