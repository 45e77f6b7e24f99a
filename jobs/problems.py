"""A job's problems: stored in every language, since the reader's is not known yet."""

import errno
import logging
import os
from collections.abc import Callable, Iterable, Mapping
from functools import singledispatch
from typing import Any

import psycopg
from django import db
from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext, gettext_noop

logger = logging.getLogger(__name__)
Problem = dict[str, Any]


def stored(text: Callable[[], str], severity: str = "error", **where: Any) -> Problem:
    """`where` may give the `file`, `worksheet`, `row` and `column`."""
    messages = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            messages[language] = text()
    place = {"file": None, "row": None, "column": None} | where
    return place | {"severity": severity, "message": messages}


def shown(problems: Iterable[Mapping[str, Any]]) -> list[Problem]:
    language = translation.get_supported_language_variant(translation.get_language() or "en")
    return [{**problem, "message": problem["message"][language]} for problem in problems]


class JobFailedError(Exception):
    """Ends a job with problems that the user can act on."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(f"{len(problems)} problems")
        self.problems = problems


# COPY goes past Django, and raises psycopg's own.
_OF_THE_DATABASE = (db.OperationalError, db.InterfaceError, psycopg.OperationalError)


def is_passing(error: Exception) -> bool:
    """Whether the fault lies with the database, a disk or the network, and may soon be over."""
    return isinstance(error, (*_OF_THE_DATABASE, OSError))


def cause_of(error: Exception) -> str:
    """A passing fault in words, without its paths and addresses."""
    if isinstance(error, _OF_THE_DATABASE):
        return gettext("The database did not answer.")
    number = getattr(error, "errno", 0)
    reason = os.strerror(number) if number in errno.errorcode else type(error).__name__
    return gettext("The file storage or another service failed ({reason}).").format(reason=reason)


@singledispatch
def of_error(error: Exception) -> list[Problem]:
    """What to tell the user. Apps register the errors that they can explain."""
    logger.error("A job failed", exc_info=error)
    if is_passing(error):
        advice = gettext_noop("Nothing was left half done. Try again, or tell your administrator.")
        return [stored(lambda: f"{cause_of(error)} {gettext(advice)}")]
    text = gettext_noop(
        "This failed unexpectedly ({error}). Nothing was changed; the server's log has the details."
    )
    return [stored(lambda: gettext(text).format(error=type(error).__name__))]


@of_error.register
def _(error: JobFailedError) -> list[Problem]:
    return error.problems
