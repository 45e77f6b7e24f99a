"""The inventory report of a year of a million records, against one of a thousand.

python -m benchmarks.report [RECORDS]

Each has a year before it of the same size, under other warming potentials, so that the report
holds a waterfall and a restated base year. The work that follows a run is done first, untimed.
"""

import sys

from benchmarks import harness, records
from jobs import documents
from jobs import services as jobs
from ledger import services
from reports import disclosure
from reports.models import BaseYear, Target

REPEATS = 3
