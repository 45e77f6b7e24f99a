"""Room on Python's own stack for deep calls.

CPython keeps its frames in blocks of 16 kB, which it maps as a call enters one and unmaps as that
call returns. A template or a query that works near the end of a block does so hundreds of times.
"""

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def with_room(call: Callable[..., T], *args: Any) -> T:
    return call(*args)


# A frame of just over 512 kB gets a block of 1 MB, and the calls below it use the rest.
with_room.__code__ = with_room.__code__.replace(co_stacksize=2**16)
