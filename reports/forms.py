from django.db.models import QuerySet

from accounts.forms import TenantForm
from reports.models import Denominator


class DenominatorForm(TenantForm):
    unique_name = "name"

    class Meta(TenantForm.Meta):
        model = Denominator
        fields = ["year", "name", "value", "unit"]

    def rivals(self) -> QuerySet[Denominator]:
        return Denominator.objects.filter(year=self.cleaned_data.get("year") or 0)
