"""Which request is being served now, so that log lines and the jobs that it queues can name it."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

_trace = ContextVar("trace", default=MappingProxyType[str, str]({}))


def current() -> dict[str, str]:
    return dict(_trace.get())


def request_id() -> str:
    """The present request's id. Work that no request began gets a new one."""
    return _trace.get().get("request_id") or uuid.uuid4().hex


@contextmanager
def traced(request_id: str, **more: str) -> Iterator[None]:
    token = _trace.set(MappingProxyType({"request_id": request_id, **more}))
    try:
        yield
    finally:
        _trace.reset(token)
