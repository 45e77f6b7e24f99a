"""A job that changes records for someone goes ahead only if they still may."""

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils.translation import gettext

from accounts import services
from accounts.models import Membership, Permission
from jobs import problems
from jobs.models import Job


def admit(job: Job, permission: Permission = Permission.EDIT) -> Membership:
    assert job.user is not None
    job.user.present_since = job.created_at
    try:
        if job.user.is_active:
            return services.admit(job.user, job.organisation.slug, permission)
    except (Http404, PermissionDenied):
        pass
    problem = problems.stored(
        lambda: gettext("Whoever started this has since lost their access. Nothing was changed.")
    )
    raise problems.JobFailedError([problem])
