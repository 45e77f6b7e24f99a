import datetime

import polars as pl
import pytest

from combustion.models import FuelLog
from intake import bulk

SCHEMA = pl.Schema(
    {"worksheet": pl.String, "date": pl.Date, "quantity": pl.Float64, "row": pl.Int64}
)
DAY = datetime.date(2025, 3, 4)


def stored_and_read(office, rows):
    frame = pl.DataFrame(rows, schema=SCHEMA, orient="row")
    bulk.insert_frame(
        FuelLog, frame.with_columns(organisation_id=office.organisation.pk, period=pl.lit("day"))
    )
    return bulk.read_frame(FuelLog.objects.order_by("pk"), SCHEMA.names(), SCHEMA).rows()


def test_awkward_text_and_numbers_come_back_as_they_went_in(office):
    texts = ['a "b", c', "two\nlines", "100%s", "한글", "\\N", " ", None]
    numbers = [0.000000001, 123456789012.345, 0.0, 5.0, 0.1, 1e13, None]
    rows = [(text, DAY, number, None) for text, number in zip(texts, numbers, strict=True)]
    assert stored_and_read(office, rows) == rows


def test_awkward_text_in_a_rare_column_comes_back_too(office, monkeypatch):
    monkeypatch.setattr(bulk, "_SAMPLED_ROWS", 1)
    texts = [None, 'a "b", c', None, "two\nlines", '""', "100%s", "한글", None]
    rows = [(text, DAY, None, None) for text in texts]
    assert stored_and_read(office, rows) == rows


@pytest.mark.parametrize("sampled", [1, 10])
@pytest.mark.parametrize("text", ["a\x1eb", "\x1f", "\x1e\x1f"])
def test_text_that_holds_a_separator_shifts_no_cell(office, monkeypatch, sampled, text):
    monkeypatch.setattr(bulk, "_SAMPLED_ROWS", sampled)
    rows = [(None, DAY, None, None), (text, DAY, 1.5, 2), ("last", DAY, 3.0, 4)]
    assert stored_and_read(office, rows) == rows


def test_a_column_that_only_a_late_row_fills_is_not_lost(office):
    rows = [(None, DAY, None, None)] * 2500 + [("late", DAY, 1.5, 7)]
    assert stored_and_read(office, rows) == rows
