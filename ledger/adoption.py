"""Telling managers of a new edition, and their adopting it for a year."""

from collections import defaultdict
from typing import Any
from urllib.parse import urljoin

from django.conf import settings
from django.core.mail import send_mass_mail
from django.db import transaction
from django.template.loader import render_to_string
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_scopes import scope

from accounts.models import Membership, Organisation, Role
from accounts.views.base import page_url
from factors import services as factors
from factors.models import Edition
from factors.wording import in_each_language
from intake.messages import N_, Refusal
from jobs import services as jobs
from jobs.models import Job
from ledger import services, trials
from ledger.models import EditionChoice, ReportingYear, Trial


def offers() -> dict[Edition, list[ReportingYear]]:
    """The open years whose default is now another edition, on which nobody has decided."""
    years = list(ReportingYear.objects.filter(status=ReportingYear.Status.DRAFT).order_by("year"))
    editions = {edition.slug: edition for edition in Edition.objects.defer("tables")}
    decided = set(EditionChoice.objects.values_list("year", "edition"))
    left = set(EditionChoice.objects.filter(adopted=True).values_list("year", "previous"))
    found = defaultdict(list)
    for year, pins in zip(years, factors.default_pins_of(y.year for y in years), strict=True):
        for family, slug in pins.items():
            edition = editions[slug]
            # A shipped edition of a family that the year lacks is pinned without asking.
            in_use = year.editions.get(family, None if edition.parent_id else slug)
            if in_use != slug and (year.pk, edition.pk) not in decided | left:
                found[edition].append(year)
    return dict(found)


def difference(year: ReportingYear, edition: Edition, *, again: bool = False) -> Trial:
    """The trial of the year's data as it stands, which is started if there is none."""
    trial = trials.latest(year, edition)
    if trial and not again and (trial.revision == year.revision or not trial.finished):
        return trial
    return trials.request(year, edition)


@transaction.atomic
def decide(year: ReportingYear, edition: Edition, seen: str, *, adopt: bool) -> None:
    """`seen` is the id of the trial that the manager was shown."""
    ReportingYear.require_open([year.year])
    year.refresh_from_db()
    trial = trials.latest(year, edition)
    if not (trial and str(trial.pk) == seen and trial.revision == year.revision) or (
        trial.tonnes is None
    ):
        raise Refusal(
            N_("The year's data or settings have changed. Look at the new difference first.")
        )
    whole = trials.total(trial.tonnes)
    EditionChoice.objects.create(
        year=year,
        edition=edition,
        previous=Edition.objects.filter(slug=year.editions.get(edition.family)).first(),
        adopted=adopt,
        before_t=whole.before,
        after_t=whole.after,
    )
    if adopt:
        services.configure(year, year.options, year.editions | {edition.family: edition.slug})


@jobs.kind("edition_mail", _("Telling managers of a new edition"))
def _mail(job: Job) -> None:
    edition = Edition.objects.get(slug=job.params["edition"])
    links = [
        (year, urljoin(job.params["address"], page_url("adoption", year.year, edition.slug)))
        for year in offers().get(edition, ())
    ]
    context = {"edition": edition, "organisation": job.organisation, "links": links}
    subject = " / ".join(in_each_language(lambda: gettext("New edition of factors")))
    body = "\n".join(in_each_language(lambda: render_to_string("ledger/edition_mail.txt", context)))
    managers = Membership.objects.filter(role=Role.MANAGER, limited=False, user__is_active=True)
    addresses = managers.exclude(user__email="").values_list("user__email", flat=True)
    if links:
        send_mass_mail([(f"[Jangbu] {subject}", body, None, [to]) for to in addresses])


def on_published(edition: Edition, address: str, **kwargs: Any) -> None:
    for organisation in Organisation.objects.all() if settings.EMAIL_URL else ():
        with scope(organisation=organisation):
            _mail.enqueue("mail", edition=edition.slug, address=address)
