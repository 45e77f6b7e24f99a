"""What the OpenAPI document says of every route alike."""

import inspect
import re
from functools import lru_cache
from typing import Any

from django.utils.translation import get_language
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema

from api.errors import CODES, PREFIX

_ERROR = {
    "type": "object",
    "required": ["detail", "code", "errors"],
    "properties": {
        "detail": {"type": "string"},
        "code": {"type": "string", "enum": [*CODES.values(), "server_error"]},
        "errors": {
            "type": "array",
            "items": {
                "type": "object",
                "required": ["field", "message"],
                "properties": {
                    "field": {"type": "string", "nullable": True, "example": "records.3.mode"},
                    "message": {"type": "string"},
                },
            },
        },
    },
}

_GROUPS = {
    "organisations": "Start here: your organisations, and the `slug` that most routes need.",
    "years": "A year's totals, ledger lines, documents, sign-off and verification.",
    "imports": "Upload a spreadsheet of any kind.",
    "jobs": "Follow the work that a 202 has started.",
    "calculate": "Quote a shipment's emissions without storing it.",
    "sites": "Plants, offices and other sites.",
    "departments": "The departments that records are reported by.",
    "holdings": "How much of a site is held, and when it was bought or sold.",
    "vehicles": "The register of vehicles.",
    "driving": "Vehicles' distances, fuel and costs.",
    "facilities": "Boilers, meters and other facilities.",
    "fuel": "Facilities' fuel, electricity, heat and refrigerants.",
    "shipments": "Freight, one record a leg.",
    "places": "Your own places, for shipments' distances.",
    "freight": "TOCs and HOCs, with their energy, refrigerants and activity.",
    "regional": "Studies of a municipality's road emissions.",
    "prices": "Your own fuel prices.",
    "supplier-factors": "Suppliers' calorific values and emission factors.",
    "editions": "The published factor tables.",
    "drafts": "New editions in the making, for factor admins.",
    "export": "All of an organisation's data, as one archive.",
}
"""In the order in which a newcomer needs them."""


def _within(path: str) -> str:
    return re.sub(r"^/api/v1/(organisations/\{slug\}/)?", "", path)


class Schema(AutoSchema):
    def _words(self) -> list[str]:
        return re.findall(r"[a-z0-9]+", _within(self.path).replace("{", "by-"))

    def get_operation_id(self) -> str:
        return "_".join([self.method.lower(), *self._words()])

    def get_description(self) -> str:  # type: ignore[override]
        """The method's own. A base class's would be repeated on every route."""
        return inspect.getdoc(getattr(self.view, self.method.lower())) or ""

    def get_tags(self) -> list[str]:
        return [re.split(r"[/.]", _within(self.path))[0]]


def with_errors(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    result["components"]["schemas"]["Error"] = _ERROR
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for address, operations in result["paths"].items():
        for operation in operations.values() if address.startswith(PREFIX) else ():
            operation["responses"]["4XX"] = {"description": "Refused.", "content": content}
    return result


def with_groups(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    result["tags"] = [{"name": name, "description": text} for name, text in _GROUPS.items()]
    return result


@lru_cache(maxsize=4)
def _document(language: str) -> dict[str, Any]:
    return SchemaGenerator().get_schema(public=True)


class Generator(SchemaGenerator):
    """Anyone may ask for the document, which is slow to make and differs only by language."""

    def get_schema(self, request: Any = None, public: bool = False) -> dict[str, Any]:
        return _document(get_language())
