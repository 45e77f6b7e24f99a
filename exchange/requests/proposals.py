"""What accepting an answer would write, and what the methods make of it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from accounts.forms import TenantForm
from intake import problems
from intake.messages import Message
from ledger.trace import Trace


@dataclass
class Proposal:
    rows: list[tuple[type[TenantForm], Any]]
    """Each unsaved row, with the form that it goes through."""
    superseded: list[Any] = field(default_factory=list)
    obstacles: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    effect: dict[str, Any] = field(default_factory=dict)
    """For a carrier: its category's intensities, and its legs' tonnes before and after."""
    trace: Trace | None = None
    """For a meter: the line that its record would make."""

    def note(self, found: Iterable[Mapping[str, Any]]) -> None:
        """A problem that would leave a record without a figure stands in the way."""
        for problem in found:
            notes = self.warnings if problem["severity"] == problems.WARNING else self.obstacles
            if (message := problems.message_of(problem)) not in notes:
                notes.append(message)
