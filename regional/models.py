import re
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, Immutable, Permission, TenantModel
from accounts.views.base import page_url
from accounts.wording import Wording
from factors.models import family_wording
from intake.fields import QuantityField, choices_of
from intake.messages import Recalculable
from jobs.models import Job
from ledger.models import FIRST_YEAR, LAST_YEAR, Calculated
from ledger.options import GWP
from ledger.storage import Shelf
from regional.method.settings import Settings
from regional.sheets import SHEETS
from regional.terms import WEIGHTINGS

_TABLE_TITLES = {name: _(sheet.title) for name, sheet in SHEETS.items()}


def _between(low: str | int, high: int) -> list[Any]:
    return [MinValueValidator(Decimal(low)), MaxValueValidator(high)]


class Study(Calculated, Audited, TenantModel):
    """A region's road inventory for one year. It is no part of the organisation's own totals."""

    region = models.CharField(
        _("Region"),
        max_length=100,
        help_text=_("Studies with the same name are compared between years."),
    )
    year = models.PositiveSmallIntegerField(_("Year"), validators=_between(FIRST_YEAR, LAST_YEAR))
    area_km2 = QuantityField(_("Area (km²)"), validators=_between("0.1", 200_000))
    own_zones = models.TextField(
        _("The region's own zones"),
        blank=True,
        help_text=_(
            "As the flows or the table of zones write them, with commas between. The name of a "
            "province that zones are part of also serves. If empty, the region's name is used."
        ),
    )
    notes = models.TextField(
        _("Notes"), blank=True, help_text=_("Sources and remarks, shown with the results.")
    )
    radius_km = QuantityField(
        _("Radius (km)"),
        null=True,
        blank=True,
        validators=_between("0.1", 500),
        help_text=_("If empty, that of a circle with the region's area."),
    )
    weighting = models.CharField(
        _("Mileage inside the boundary"),
        max_length=20,
        choices=choices_of(WEIGHTINGS),
        default="paper",
    )
    detour = QuantityField(
        _("Detour factor"),
        default=Decimal(1),
        validators=_between(1, 3),
        help_text=_("Multiplies the straight line, where a distance comes from zone centres."),
    )
    registered_km = QuantityField(
        _("Published registered mileage (km a year)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text=_("If given, the classes' mileages are scaled to this total."),
    )
    gwp = models.CharField(
        _("Global warming potentials"),
        max_length=10,
        choices=choices_of(GWP.values),
        default=GWP.default,
    )
    editions = models.JSONField(_("Factor editions"), default=dict)  # each family's slug
    frozen = models.BooleanField(_("Frozen"), default=False)
    revision = models.PositiveBigIntegerField(default=0)
    current_run = models.OneToOneField("StudyRun", models.SET_NULL, null=True, related_name="+")

    unlogged = ("revision", "current_run")

    class Meta:
        verbose_name = _("Regional road study")
        ordering = ["region", "-year"]
        constraints = [
            models.UniqueConstraint("organisation", "region", "year", name="one_study_a_year")
        ]

    def __str__(self) -> str:
        return f"{self.region} {self.year}"

    @classmethod
    def log_wording_of_part(cls, name: str, key: str) -> Wording | None:
        return family_wording(key)

    def get_absolute_url(self) -> str:
        return page_url("study", self.pk)

    @property
    def lane(self) -> str:
        return f"study:{self.pk}"

    @property
    def table_shelf(self) -> Shelf:
        """Every state that a table has had, so that the audit log's hashes lead somewhere."""
        return Shelf(f"studies/{self.organisation_id}/{self.pk}/tables", str(self))

    @property
    def run_shelf(self) -> Shelf:
        draft = Recalculable("study-recalculate", self.pk, Permission.EDIT_ALL)
        folder = f"studies/{self.organisation_id}/{self.pk}/runs"
        return Shelf(folder, str(self), None if self.frozen else draft)

    @property
    def settings(self) -> Settings:
        zones = filter(None, map(str.strip, re.split(r"[,;\n]", self.own_zones)))
        return Settings(
            own_zones=tuple(zones) or (self.region,),
            area_km2=float(self.area_km2),
            radius_km=float(self.radius_km) if self.radius_km else None,
            weighting=self.weighting,
            detour=float(self.detour),
            registered_km=float(self.registered_km) if self.registered_km else None,
            gwp=self.gwp,
        )


class StudyTable(Audited, TenantModel):
    """One of a study's tables. Its rows are a file on the study's shelf."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="+", verbose_name=_("Study"))
    name = models.CharField(_("Name"), max_length=40)
    sha256 = models.CharField(max_length=64)
    rows = models.PositiveIntegerField(_("Rows"))

    log_wordings = {"name": Wording.of_codes(_("Name"), _TABLE_TITLES)}

    class Meta:
        verbose_name = _("Table of a study")
        constraints = [models.UniqueConstraint("study", "name", name="one_table_a_name")]

    def __str__(self) -> str:
        return f"{self.study}: {self.name}"


def _by_hash(file: "StudyFile", filename: str) -> str:
    return f"studies/{file.organisation_id}/{file.study_id}/files/{file.sha256}"


class StudyFile(Audited, TenantModel):
    """An uploaded file. Those of one upload share their job, and are imported all or none."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="+", verbose_name=_("Study"))
    name = models.CharField(_("File"), max_length=255)
    sha256 = models.CharField(max_length=64)
    file = models.FileField(upload_to=_by_hash, max_length=200)
    created_at = models.DateTimeField(_("When"), auto_now_add=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    imported = models.JSONField(_("Imported"), default=dict)  # rows by the sheet's name

    unlogged = ("file", "created_at", "job")

    class Meta:
        verbose_name = _("File of a study")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def log_wording_of_part(cls, name: str, key: str) -> Wording | None:
        return Wording(f"{_TABLE_TITLES.get(key, key)} · {_('Rows')}")


class StudyRun(Immutable, TenantModel):
    """One calculation of a study. Its files are named in `manifest`, and it never changes."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="+")
    revision = models.PositiveBigIntegerField()
    created_at = models.DateTimeField(auto_now_add=True)
    manifest: Any = models.JSONField()
    sha256 = models.CharField(max_length=64)
    co2e_t = models.FloatField(null=True)  # null when a problem left the study without a result

    def __str__(self) -> str:
        return self.sha256[:12]


class StudyVersion(Audited, TenantModel):
    """A run that was frozen. It is kept whatever happens to the study afterwards."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="+", verbose_name=_("Study"))
    number = models.PositiveIntegerField(_("Version"))
    run = models.ForeignKey(StudyRun, models.PROTECT, related_name="+", verbose_name=_("Run"))
    reason = models.TextField(_("Reason"), blank=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("Who")
    )
    created_at = models.DateTimeField(_("When"), auto_now_add=True)

    unlogged = ("created_at",)

    class Meta:
        verbose_name = _("Frozen version of a study")
        ordering = ["-number"]
        constraints = [models.UniqueConstraint("study", "number", name="one_study_version")]

    def __str__(self) -> str:
        return f"{self.study} v{self.number}"
