import polars as pl
from polars.testing import assert_frame_equal

from ledger.storage import Shelf


def test_factors_that_differ_from_the_last_runs_are_stored_as_they_are():
    shelf = Shelf("runs/1/2025", "2025")
    for table in (
        pl.DataFrame({"price": [1500.0]}),
        pl.DataFrame({"price": [1600.0]}),
        pl.DataFrame({"price": [1600]}),
        pl.DataFrame({"cost": [1600]}),
    ):
        assert_frame_equal(shelf.get(shelf.put_factors({"own": table})["own"]).collect(), table)
