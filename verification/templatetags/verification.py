"""The parts of verification that other apps' pages show."""

from typing import Any

from django import template

from accounts.models import Membership, Permission, Role, User
from accounts.services import memberships_of
from accounts.views.base import page_url
from verification import evidence, notifications
from verification.models import Evidence, Notification

register = template.Library()


@register.simple_tag
def unread_notifications(user: User) -> int:
    # Every page asks, and this is far cheaper than working out which organisations are open.
    if not Notification.objects.filter(user=user, read=False).exists():
        return 0
    return notifications.of(user).filter(read=False).count()


@register.filter
def is_verifier(user: User) -> bool:
    return memberships_of(user).filter(role=Role.VERIFIER).exists()


@register.inclusion_tag("verification/parts/evidence_of.html", takes_context=True)
def evidence_of(context: template.Context, target: Any) -> dict[str, Any]:
    """A row's files, with a link to attach more, as far as the reader is entitled to them."""
    membership: Membership = context["membership"]
    items = Evidence.of(target)
    if Permission.EDIT in membership.permissions:
        if not evidence.targets_for(membership, type(target)).filter(pk=target.pk).exists():
            return {}
        files = [(item, page_url("evidence-file", item.pk)) for item in items]
        return {"files": files, "url": page_url("evidence", target._meta.label_lower, target.pk)}
    if Permission.AUDIT in membership.permissions and (year := context.get("reporting_year")):
        own = items.filter(pk__in=evidence.bearing_on(year).values("pk"))
        return {"files": [(i, page_url("year-evidence-file", year.year, i.pk)) for i in own]}
    return {}
