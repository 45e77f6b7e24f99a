"""What a log line looks like, and what may never be in one."""

import datetime
import json
import logging
import os
import re
from typing import Any
from urllib.parse import unquote

from accounts import tracing

HIDDEN = "[hidden]"
LEVELS = ("debug", "info", "warning", "error", "critical")
_NAMED = r"[\w-]*(?:token|secret|password|passwd|cookie|sessionid|signature|credential)\w*"
_URL_PASSWORD = r"(\b[a-z][\w+.-]{0,30}://[^\s:/]*:)([^\s/]+)(?=@)"
# Each keeps its first group. Libraries put addresses and headers into their messages.
_SECRETS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"((?:/|%2F)(?:invitations|answer|key)(?:/|%2F))[\w-]{20,}",
        _URL_PASSWORD,
        r"(\b(?:Bearer|Basic) )[\w.~+/=-]{16,}",
        r"([?&](?:code|state|key)=)[^\s&'\"]+",
        rf"((?<![\w-]){_NAMED}=)(?:'[^']*'|\"[^\"]*\"|[^\s&;'\"]+)",
        rf"((['\"]){_NAMED}\2: )(?:'[^']*'|\"[^\"]*\")",
    )
]
_SHORTEST_SECRET = 8  # Hiding a shorter one wherever it occurs would garble ordinary words.
_CHATTY = ("celery", "kombu", "amqp", "weasyprint", "fontTools", "PIL", "waitress", "asyncio")
_SPILLING = ("botocore", "boto3", "s3transfer", "urllib3", "oauthlib", "django.db.backends")


def _configured_secrets() -> list[str]:
    found = set()
    for name, value in os.environ.items():
        if re.search("SECRET|PASSWORD", name):
            found |= {value, *value.split(",")}
        elif name.endswith("_URL") and (inside := re.match(_URL_PASSWORD, value)):
            found |= {inside[2], unquote(inside[2])}
    return sorted((each for each in found if len(each) >= _SHORTEST_SECRET), key=len, reverse=True)


class _Formatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__()
        self.secrets = _configured_secrets()

    def cleaned(self, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        for secret in self.secrets:
            value = value.replace(secret, HIDDEN)
        for pattern in _SECRETS:
            value = pattern.sub(rf"\1{HIDDEN}", value)
        return value

    def fields(self, record: logging.LogRecord) -> dict[str, Any]:
        at = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        told = {"message": record.getMessage(), **getattr(record, "fields", {})}
        if record.exc_info:
            told["exception"] = self.formatException(record.exc_info)
        return {
            "time": at.isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "request_id": None,
            **tracing.current(),
            **{name: self.cleaned(value) for name, value in told.items()},
        }


class JsonFormatter(_Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(self.fields(record), default=str)


class TextFormatter(_Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = self.fields(record)
        # A line break in someone's text must not start what looks like a line of ours.
        message = re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda c: repr(c[0])[1:-1], fields["message"])
        line = (
            f"{self.formatTime(record)} {record.levelname} {record.name} "
            f"[{fields['request_id'] or '-'}] {message}"
        )
        return "\n    ".join([line, *fields.get("exception", "").splitlines()])


def _has_traceback(record: logging.LogRecord) -> bool:
    return bool(record.exc_info)


def configuration(level: str, style: str) -> dict[str, Any]:
    """Django's `LOGGING`."""
    threshold = logging.getLevelNamesMapping()[level.upper()]
    quiet = {"level": max(threshold, logging.WARNING)}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonFormatter}, "text": {"()": TextFormatter}},
        "handlers": {"console": {"class": "logging.StreamHandler", "formatter": style}},
        "root": {"handlers": ["console"], "level": threshold},
        "loggers": {
            **dict.fromkeys(_SPILLING if level == "debug" else _SPILLING + _CHATTY, quiet),
            "django": {"handlers": [], **quiet},
            # Without a traceback, it only repeats the access line.
            "django.request": {"level": "ERROR", "filters": [_has_traceback]},
            "waitress.queue": {"level": "ERROR"},
        },
    }
