"""Links between pages."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from accounts import tracing
from accounts.views.base import page_url

register = template.Library()
register.simple_tag(page_url, name="page")
register.simple_tag(tracing.request_id)


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, route: str, label: str, *also: str) -> SafeString:
    """A link in the menu, marked as current on its own pages and on those of the `also` routes."""
    organisation = context.get("organisation")

    def address(name: str) -> str:
        return page_url(name) if organisation else reverse(name)

    current = context["request"].path.startswith(tuple(map(address, (route, *also))))
    mark = SafeString(' aria-current="page"' if current else "")
    return format_html('<a href="{}"{}>{}</a>', address(route), mark, label)


@register.filter
def item(mapping: Any, key: Any) -> Any:
    return mapping.get(key, "") if mapping else ""
