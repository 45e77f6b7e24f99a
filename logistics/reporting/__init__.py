"""The ISO 14083 report and its KPIs, from a run's lines."""
