from typing import Any

from django import template

from intake import samples
from reports import guide

register = template.Library()


@register.inclusion_tag("reports/parts/guide.html", takes_context=True)
def first_report_guide(context: template.Context) -> dict[str, Any]:
    steps = guide.steps(context["membership"], context.get("figures"))
    return {
        "steps": steps,
        "done": sum(step.done for step in steps),
        "next": next((step for step in steps if step.url and not step.done), None),
        "has_samples": samples.imported().exists(),
        "can": context["can"],
    }
