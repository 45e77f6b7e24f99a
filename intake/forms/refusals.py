"""A service's refusal, shown on the form that asked for it."""

from collections.abc import Callable
from typing import Any

from django.forms import BaseForm
from django.utils.translation import gettext

from intake.messages import Refusal


def attempt(form: BaseForm, action: Callable[[], Any], field: str | None = None) -> bool:
    """Whether it was done. A refusal goes on the form, so that what was typed is kept."""
    try:
        action()
    except Refusal as refusal:
        form.add_error(field, refusal.message.text(gettext))
    return not form.errors
