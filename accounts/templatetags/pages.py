"""Links between pages, and the menu."""

from typing import Any

from django import template
from django.conf import settings
from django.templatetags.static import static
from django.urls import NoReverseMatch, reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from accounts import services, tracing
from accounts.views.base import last_visited, page_url

register = template.Library()
register.simple_tag(page_url, name="page")
register.simple_tag(tracing.request_id)
register.simple_tag(services.has_admin)

_CURRENT = SafeString(' aria-current="page"')


@register.simple_tag(takes_context=True)
def menu_owner(context: template.Context) -> dict[str, Any] | None:
    """The organisation whose menu shows. It stays on pages that are outside any organisation."""
    membership = context.get("membership") or last_visited(context["request"])
    if not membership:
        return None
    return {
        "organisation": membership.organisation,
        "can": dict.fromkeys(membership.permissions, True),
        "years": sorted(membership.years or (), reverse=True),
    }


@register.simple_tag
def icon(name: str) -> SafeString:
    """One of the drawings in `static/icons.svg`, beside words that say the same."""
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', static("icons.svg"), name
    )


@register.simple_tag(takes_context=True)
def nav_link(
    context: template.Context, route: str, label: str, *also: str, symbol: str = ""
) -> SafeString:
    """A link in the menu, marked as current on its own pages and on those of the `also` routes."""

    def address(name: str) -> str:
        try:
            return reverse(name, args=[getattr(context.get("organisation"), "slug", "")])
        except NoReverseMatch:
            return reverse(name)

    current = context["request"].path.startswith(tuple(map(address, (route, *also))))
    return format_html(
        '<a href="{}"{}>{}{}</a>',
        address(route),
        _CURRENT if current else "",
        symbol and icon(symbol),
        label,
    )


@register.simple_block_tag
def nav_group(content: SafeString, label: str, symbol: str) -> str:
    """Links folded under a heading, which is open when one of them is current."""
    return format_html(
        '<details name="menu"{}><summary>{}{}</summary>{}</details>',
        " open" if _CURRENT in content else "",
        icon(symbol),
        label,
        content,
    )


@register.simple_tag
def oidc_name() -> str:
    """What people call the identity provider, if there is one."""
    configured: Any = settings.SOCIALACCOUNT_PROVIDERS["openid_connect"]["APPS"]
    return configured[0]["name"] if configured else ""


@register.filter
def item(mapping: Any, key: Any) -> Any:
    return mapping.get(key, "") if mapping else ""
