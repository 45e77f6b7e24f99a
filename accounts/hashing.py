"""The audit log's hash chain. It needs no Django, so that a pack's log is checked offline too.

Stored logs and issued packs rest on these definitions, so they never change.
"""

import datetime
import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Final

START: Final = "0" * 64
FIELDS: Final = (
    *("number", "at", "actor_id", "actor_name", "action"),
    *("model", "object_id", "label", "before", "after"),
)


def canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=False)


def moment(at: datetime.datetime) -> str:
    return at.astimezone(datetime.UTC).isoformat(timespec="milliseconds")


def digest(entry: Mapping[str, Any]) -> str:
    return hashlib.sha256(canonical([entry[name] for name in FIELDS]).encode()).hexdigest()


def link(previous: str, entry_digest: str) -> str:
    """The digest is hashed apart, so that a chain can be checked with some entries withheld."""
    return hashlib.sha256((previous + entry_digest).encode()).hexdigest()


@dataclass(frozen=True)
class Checked:
    entries: int
    """How many, from the first, are intact."""
    head: str
    """The last intact entry's hash. It stands for that entry and all before it."""
    broken_at: int | None = None


def check(links: Iterable[tuple[int, str, str]]) -> Checked:
    """`links` has each entry's number, digest and stored hash, in order."""
    count, head = 0, START
    for number, entry_digest, stored in links:
        if number != count + 1 or link(head, entry_digest) != stored:
            return Checked(count, head, broken_at=count + 1)
        count, head = number, stored
    return Checked(count, head)
