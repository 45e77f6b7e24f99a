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


class Schema(AutoSchema):
    def _words(self) -> list[str]:
        within = re.sub(r"^/api/v1/(organisations/\{slug\}/)?", "", self.path)
        return re.findall(r"[a-z0-9]+", within.replace("{", "by-"))

    def get_operation_id(self) -> str:
        return "_".join([self.method.lower(), *self._words()])

    def get_description(self) -> str:  # type: ignore[override]
        """The method's own. A base class's would be repeated on every route."""
        return inspect.getdoc(getattr(self.view, self.method.lower())) or ""

    def get_tags(self) -> list[str]:
        return self._words()[:1]


def with_errors(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    result["components"]["schemas"]["Error"] = _ERROR
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for address, operations in result["paths"].items():
        for operation in operations.values() if address.startswith(PREFIX) else ():
            operation["responses"]["4XX"] = {"description": "Refused.", "content": content}
    return result


@lru_cache(maxsize=4)
def _document(language: str) -> dict[str, Any]:
    return SchemaGenerator().get_schema(public=True)


class Generator(SchemaGenerator):
    """Anyone may ask for the document, which is slow to make and differs only by language."""

    def get_schema(self, request: Any = None, public: bool = False) -> dict[str, Any]:
        return _document(get_language())
