"""A run's verification status, in the sentence that a disclosure gives."""

from django.utils import timezone
from django.utils.translation import gettext

from ledger.models import Run
from verification.models import Opinion, Submission


def opinion_on(run: Run) -> Opinion | None:
    return Opinion.objects.filter(version__run=run).first()


def sentence(version: Submission | None, opinion: Opinion | None = None) -> str:
    if version is None:
        return gettext("Draft, not verified by a third party")
    if opinion is None:
        text = gettext("Version %(number)s, submitted on %(date)s; not yet verified")
        return text % {"number": version.number, "date": timezone.localdate(version.submitted_at)}
    text = (
        gettext("Version %(number)s, verified by %(body)s on %(date)s. %(opinion)s; %(level)s")
        if opinion.assures
        else gettext("Version %(number)s, not verified. %(opinion)s, by %(body)s on %(date)s")
    )
    return text % {
        "number": version.number,
        "body": opinion.body,
        "date": timezone.localdate(opinion.given_at),
        "opinion": opinion.get_kind_display(),
        "level": opinion.get_assurance_display(),
    }


def of_run(run: Run) -> str:
    return sentence(Submission.objects.filter(run=run).first(), opinion_on(run))
