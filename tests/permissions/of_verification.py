"""2020 is submitted, and "engaged" is its verifier. They are engaged for 2025 as well."""

import datetime
from decimal import Decimal

from django.core.files.base import ContentFile

from accounts.models import Role
from combustion.store import STORE
from fleet.models import DrivingLog
from ledger.models import ReportingYear
from tests.permissions.matrix import (
    AUDITORS,
    EDITORS,
    ENGAGED,
    ENGAGED_YEARS,
    FORM,
    MANAGERS,
    POST,
    SIGNED_IN,
    UNLIMITED,
    UNLIMITED_EDITORS,
    Route,
    thing,
)
from tests.verification.years import stored, submitted
from verification import evidence, fieldwork, findings, submissions
from verification.models import Engagement, Finding

YEAR, VERSION = (2020,), (2020, 2)
ROUTES = {
    "queue": Route(SIGNED_IN),
    "notifications": Route(SIGNED_IN),
    "verification": Route(UNLIMITED, YEAR),
    "submit": Route(MANAGERS, YEAR, FORM),
    "api-submit": Route(MANAGERS, YEAR, POST),
    "correction": Route(MANAGERS, YEAR, FORM),
    "year-changes": Route(UNLIMITED, YEAR),
    "engagement-new": Route(MANAGERS, YEAR, FORM),
    "engagement-edit": Route(MANAGERS, (2020, thing("engagement")), FORM),
    "evidence": Route(EDITORS, ("fleet.drivinglog", thing("driving")), FORM),
    "evidence-file": Route(EDITORS, (thing("evidence"),)),
    "evidence-remove": Route(EDITORS, (thing("evidence"),), POST),
    "year-evidence": Route(AUDITORS, (2025,)),
    "year-evidence-file": Route(AUDITORS, (2025, thing("evidence"))),
    "source-file": Route(AUDITORS, (2020, "combustion", thing("submitted_record"))),
    "findings": Route(AUDITORS, YEAR),
    "finding": Route(AUDITORS, (2020, 1)),
    "finding-reply": Route(UNLIMITED_EDITORS | ENGAGED, (2020, 1), POST),
    "finding-new": Route(ENGAGED, VERSION, FORM),
    "version": Route(UNLIMITED, VERSION),
    "version-lines": Route(UNLIMITED, VERSION),
    "version-line": Route(UNLIMITED, (*VERSION, "combustion", thing("submitted_record"))),
    "version-changes": Route(UNLIMITED, VERSION),
    "version-document": Route(UNLIMITED, (*VERSION, "submitted")),
    "audit-pack": Route(AUDITORS, YEAR),
    "api-audit-pack": Route(AUDITORS, YEAR),
    "review": Route(AUDITORS, VERSION),
    "review-start": Route(ENGAGED, VERSION, POST),
    "changes-request": Route(ENGAGED, VERSION, POST),
    "opinion": Route(ENGAGED, VERSION, FORM),
    "sample": Route(AUDITORS, VERSION),
    "sample-draw": Route(ENGAGED, VERSION, POST),
    "sample-item": Route(AUDITORS, (*VERSION, 1)),
    "sample-check": Route(ENGAGED, (*VERSION, 1), POST),
}


def populate(office, things):
    manager = office.manager.user
    office.manager.upload(f"date,site,fuel,quantity,unit\n2020-05,{things.near_site},diesel,5,L\n")
    things.submitted_record = STORE.model.of_year(2020).get().pk
    for prefix, mark in (("", things.mark), ("far_", things.far_mark)):
        log = DrivingLog.objects.get(pk=getattr(things, f"{prefix}driving"))
        attached = evidence.attach(log, ContentFile(mark.encode(), f"{mark}.txt"), manager)
        setattr(things, f"{prefix}evidence", attached.pk)
    submitted(office, 2020)
    submissions.reopen(stored(2020), things.mark)
    version = submitted(office, 2020)
    things.people["engaged"] = verifier = office.hire(Role.VERIFIER)
    for year in ReportingYear.objects.filter(year__in=ENGAGED_YEARS):
        engagement = Engagement.objects.create(
            year=year, verifier=verifier.user, body=things.mark, ends_on=datetime.date.max
        )
    things.engagement = engagement.pk
    fieldwork.draw(engagement, version, 1, 1, Decimal(0))
    findings.raise_on(engagement, version, Finding(title=things.mark))
