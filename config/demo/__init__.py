"""`jangbu serve --demo`: two invented organisations, one with three years of records."""

import json
import secrets
from typing import Any

from django.conf import settings
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone
from django_scopes import scope

from accounts.audit import acting_as
from accounts.models import ApiToken, Membership, Organisation, Role, Site, User
from config import paths
from config.demo import company, energy, freight, requests, steering, verification
from exchange.models import Client
from intake import services as imports
from jobs import services as jobs
from jobs.models import Job
from ledger.services import recalculation
from regional import services as studies
from reports.models import Denominator

ORGANISATIONS = {"demo": "장부데모산업", "second": "새빈상사 (데모)"}
ACCOUNTS = {
    "staff": ("demo", Role.MANAGER),
    "verifier": ("demo", Role.VERIFIER),
    "admin": (None, None),
    "other_staff": ("second", Role.MANAGER),
}
Logins = dict[str, dict[str, Any]]


def _accounts() -> Logins:
    organisations = {
        slug: Organisation.objects.create(slug=slug, name=name)
        for slug, name in ORGANISATIONS.items()
    }
    logins: Logins = {}
    for username, (slug, role) in ACCOUNTS.items():
        password = secrets.token_urlsafe(12)
        user = User.objects.create_user(
            username,
            f"{username}@demo.invalid",
            password,
            is_superuser=not slug,
            is_factor_admin=not slug,
        )
        token = ApiToken(user=user, name="demo").issue()
        logins[username] = {"username": username, "password": password, "token": token}
        if slug and role:
            logins[username]["organisation"] = slug
            with scope(organisation=organisations[slug]):
                Membership.objects.create(user=user, role=role)
    return logins


def _records(membership: Membership) -> None:
    """They go in as a user's would: as files, through the importer."""
    last = timezone.localdate().year - 1
    years = range(last - 2, last + 1)
    for name, sector in company.SITES.items():
        Site.objects.create(name=name, sector=sector)
    for year, name, value, unit in company.measures(years):
        Denominator.objects.create(year=year, name=name, value=value, unit=unit)
    steering.add(years)
    made = (*company.files(years), *energy.files(years), *freight.files(years))
    files = [ContentFile(content, name) for name, content in made]
    studies.add_example()
    job = imports.receive(files, membership, preview=False)
    jobs.run_waiting(imports.save_upload)
    job.refresh_from_db()
    if job.state != Job.State.DONE:
        raise RuntimeError(f"The demo's own files were refused: {job.problems[:3]}")


def _ileap_client() -> dict[str, str]:
    client = Client(customer=freight.HOME_CUSTOMER)
    return {"client_id": str(client.client_id), "client_secret": client.issue()}


def prepare() -> str:
    """Make the demo unless it is there already, and say how to sign in."""
    path = settings.DATA_DIR / "demo-accounts.json"
    if not (path.exists() and Organisation.objects.filter(slug="demo").exists()):
        if User.objects.exists():
            raise SystemExit(
                f"jangbu: {settings.DATA_DIR} holds an installation with users of its own. For the "
                "demo, set JANGBU_DATA_DIR to another folder."
            )
        with transaction.atomic():
            logins = _accounts()
            organisation = Organisation.objects.get(slug="demo")
            with scope(organisation=organisation):
                membership = Membership.objects.get(user__username="staff")
                with acting_as(membership.user):
                    _records(membership)
                    logins["ileap"] = _ileap_client()
                    this_year = timezone.localdate().year
                    requests.add(this_year - 1, membership.user)
                    verification.add(verified=this_year - 3, in_review=this_year - 2)
                    # What else is queued, such as documents, is left to the worker.
                    jobs.run_waiting(recalculation)
            paths.write_private(path, json.dumps(logins, indent=1))
    logins = json.loads(path.read_text(encoding="utf-8"))
    rows = [
        f"  {logins[name]['username']:12} {logins[name]['password']:18} "
        + (f"{role} of “{slug}”" if slug else "factor tables and installation")
        for name, (slug, role) in ACCOUNTS.items()
    ]
    return "\n".join([f"Demo logins, also in {path}:", *rows])
