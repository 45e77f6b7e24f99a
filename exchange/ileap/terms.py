"""iLEAP's and PACT's words, and how they write numbers and times."""

import datetime
from decimal import Decimal
from typing import Any

Json = dict[str, Any]

MODES = {
    "road": "Road",
    "rail": "Rail",
    "air": "Air",
    "sea": "Sea",
    "inland_waterway": "InlandWaterway",
}
"""iLEAP 1.0 has no mode for a pipeline or a cable car."""
HUB_TYPES = {
    "transshipment": "Transshipment",
    "storage_transshipment": "StorageAndTransshipment",
    "warehouse": "Warehouse",
    "liquid_bulk_terminal": "LiquidBulkTerminal",
    "container_terminal": "MaritimeContainerTerminal",
}
TEMPERATURES = {"ambient": "ambient", "controlled": "refrigerated"}
QUALITY_NOTE = "Data quality: {}."
"""PACT has only a share of primary data, so a comment tells modelled values from defaults."""
EVENT = "org.wbcsd.pathfinder.{}.v1"
SIGNIFICANT_DIGITS = 12


def decimal(value: float) -> str:
    """A string that never has an exponent."""
    return f"{Decimal(f'{value + 0.0:.{SIGNIFICANT_DIGITS}g}'):f}"


def moment(at: datetime.datetime) -> str:
    return at.astimezone(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def midnight(day: datetime.date) -> str:
    return f"{day.isoformat()}T00:00:00Z"


def compact(value: Any) -> Any:
    """Without nulls and empty lists, at any depth: readers refuse both."""
    if isinstance(value, dict):
        return {name: compact(part) for name, part in value.items() if part not in (None, [])}
    return [compact(part) for part in value] if isinstance(value, list) else value
