"""How a source restates its lines as a spreadsheet's formulas. Nothing here needs Django.

The run has made the choices: which figure of a record counts, and which factor rows apply. The
formulas redo the arithmetic, from the cells of the inputs and of the factors.
"""

from ledger.formulas.book import Book, Cells, Formulas, Line
from ledger.formulas.terms import Term, at_least, at_most, from_threshold, number

__all__ = [
    "Book",
    "Cells",
    "Formulas",
    "Line",
    "Term",
    "at_least",
    "at_most",
    "from_threshold",
    "number",
]
