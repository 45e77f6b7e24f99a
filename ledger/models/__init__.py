from ledger.models.editions import EditionChoice, Trial
from ledger.models.plans import Change, Partition, Plan
from ledger.models.records import (
    ActivityRecord,
    Holding,
    Input,
    OfYear,
    optional_link,
    record_models,
    year_index,
    year_of,
)
from ledger.models.years import (
    FIRST_YEAR,
    FROZEN,
    LAST_YEAR,
    Calculated,
    ReportingYear,
    Run,
    Summary,
)

__all__ = [
    "FIRST_YEAR",
    "FROZEN",
    "LAST_YEAR",
    "ActivityRecord",
    "Calculated",
    "Change",
    "EditionChoice",
    "Holding",
    "Input",
    "OfYear",
    "Partition",
    "Plan",
    "ReportingYear",
    "Run",
    "Summary",
    "Trial",
    "optional_link",
    "record_models",
    "year_index",
    "year_of",
]
