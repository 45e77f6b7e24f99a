"""A year whose categories' legs are calculated in parts."""

from polars.testing import assert_frame_equal
from pytest import approx

from ledger import runs, stores
from ledger.models import ReportingYear
from ledger.results import Figures
from logistics.source import SOURCE
from tests.logistics.test_pages import DIESEL_T_PER_L, FLEET, imported
from tests.reports.workbook.engine import opened, recalculated, total, workbook_of

CATEGORIES = """category,mode,vehicles,carrier,wtw_intensity,intensity_unit
Trunk,road,,,,
Own,road,80나1234,,,
Cheap,road,,Haulier,5,g/tkm
Idle,road,,,,
"""
ENERGY = """date,category,fuel,quantity,unit,applies_to
2024,Trunk,diesel,100,L,
2024,Trunk,diesel,10,L,controlled
2024,Idle,diesel,7,L,
"""
# The first part has only actual distances, and Trunk as a whole does not.
LEGS = """shipment,date,mode,category,carrier,mass_t,distance_km,distance_type,temperature
A,2024-03,road,Trunk,,10,100,actual,
B,2024-03,road,Own,,1,50,actual,
E,2024-03,road,Own,,3,50,actual,
C,2024-03,road,trunk,,5,300,sfd,controlled
D,2024-03,road,,Haulier,8,200,,
F,2024-03,road,,Haulier,2,70,,
G,2024-03,road,Trunk,,4,90,,controlled
"""


def figures():
    year = ReportingYear.objects.get(year=2024)
    return Figures(year, runs.recalculate(year))


def outcome(found):
    return found.lines_of(SOURCE.name).collect(), found.problems().collect()


def test_parts_give_the_lines_problems_and_workbook_of_the_whole(manager, monkeypatch):
    imported(manager, FLEET, CATEGORIES, ENERGY, LEGS)
    whole_lines, whole_problems = outcome(figures())
    monkeypatch.setattr(stores, "PARTITION_RECORDS", 3)
    split = figures()
    lines, problems = outcome(split)

    parts = list(split.partitions(SOURCE.name))
    assert [part["shipments"].height for part in parts] == [0, 3, 3, 1]
    assert_frame_equal(lines, whole_lines, rel_tol=1e-12, abs_tol=0)
    assert_frame_equal(problems, whole_problems)
    said = " ".join(problems["template"])
    assert said.count("far below the default") == said.count("falls on no freight") == 1
    for name, litres in (("Trunk", 110), ("Own", 100)):
        tonnes = lines.filter(operation_category=name)["wtw_t"].sum()
        assert tonnes == approx(litres * DIESEL_T_PER_L)
    content, _ = workbook_of(SOURCE, parts, runs.context_of(split.year))
    assert total(recalculated(opened(content)))[:2] == approx([lines["co2e_t"].sum()] * 2)
