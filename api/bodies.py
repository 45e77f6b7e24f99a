"""Reading a request's JSON."""

import json
import re
from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext
from rest_framework.exceptions import APIException, ParseError
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.utils.json import strict_constant

_SUSPECT = re.compile(r"\\u(?:0000|d[89a-f])", re.IGNORECASE)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class TooLarge(APIException):
    status_code = 413


def _unstorable(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_unstorable, (*value, *value.values())))
    if isinstance(value, list):
        return any(map(_unstorable, value))
    return isinstance(value, str) and bool(_UNSTORABLE.search(value))


class ObjectParser(BaseParser):
    """A JSON object of bounded size, with no text that a database would refuse."""

    media_type = "application/json"
    most_bytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE

    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        content = stream.read(self.most_bytes + 1)
        if len(content) > self.most_bytes:
            text = gettext("The request is over {most} bytes. Send it in parts.")
            raise TooLarge(text.format(most=f"{self.most_bytes:,}"))
        try:
            text = content.decode("utf-8-sig")
            value = json.loads(text, parse_constant=strict_constant)
            unstorable = _SUSPECT.search(text) and _unstorable(value)
        except (ValueError, RecursionError) as error:
            text = gettext("This is not JSON in UTF-8: {cause}")
            raise ParseError(text.format(cause=error)) from error
        if unstorable:
            raise ParseError(gettext("A text holds a null character or half of a surrogate pair."))
        if not isinstance(value, dict):
            raise ParseError(gettext("Send a JSON object."))
        return value


class LargeObjectParser(ObjectParser):
    most_bytes = 32 * 1024**2


def body_of(request: Request) -> Mapping[str, Any]:
    """A form's values count too, each by its last."""
    data: Any = request.data
    return data.dict() if hasattr(data, "dict") else data
