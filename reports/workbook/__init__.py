"""The calculation workbook: a run's lines as live formulas over its inputs and factors."""
