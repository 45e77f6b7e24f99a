"""The audit log is stored as codes, and read in words."""

import pytest
from django.apps import apps
from django.utils import translation

from accounts import wording
from accounts.models import Audited, AuditEntry


def read(model, before, after, language="en"):
    with translation.override(language):
        changes = AuditEntry(model=model, before=before, after=after).changes()
        return [tuple(part and str(part) for part in change) for change in changes]


def test_every_logged_field_has_a_name_in_korean():
    def is_worded(model, field):
        with translation.override("ko"):
            return not str(wording.of_name(model, field.name).label).isascii()

    unworded = {
        f"{model.__name__}.{field.name}"
        for model in apps.get_models()
        # Sample items are made in bulk, and only their checking is logged.
        if issubclass(model, Audited) and model.__name__ != "SampleItem"
        for field in model._meta.fields
        if field.name not in ("id", "organisation", *model.unlogged) and not is_worded(model, field)
    }
    assert unworded == {"Leg.teu", "Target.scopes"}  # Korean says TEU and Scope too.


def test_of_a_years_settings_only_the_one_that_changed_is_shown():
    before = {"options": {"gwp": "AR5", "fleet_method": "distance"}}
    after = {"options": {"gwp": "AR6", "fleet_method": "distance"}}
    assert read("ledger.reportingyear", before, after) == [
        (
            "Global warming potentials",
            "IPCC Fifth Assessment Report (AR5)",
            "IPCC Sixth Assessment Report (AR6)",
        )
    ]


def test_a_drafts_cell_is_named_by_its_table_row_and_column():
    before, after = ({"fuels:diesel": {"ncv_mj_per_unit": value}} for value in (35.3, 36.0))
    label = "Calorific values and carbon factors · Diesel · Net calorific value (MJ/unit)"
    assert read("factors.draft", before, after) == [(label, "35.3", "36")]


@pytest.mark.parametrize(
    ("model", "after", "label", "text"),
    [
        ("combustion.fuellog", {"quantity": "900000.25"}, "사용량", "900,000.25"),
        ("accounts.user", {"two-factor": "reset"}, "2단계 인증", "관리자가 초기화"),
        ("regional.study", {"editions": {"gwp": "a"}}, "적용 계수 · 지구온난화지수", "a"),
        ("reports.measure", {"values": {"new_price": 950}}, "변경 후 단가", "950"),
        ("intake.importbatch", {"mappings": [{"left_out": [3, 5]}]}, "제외한 행", "3, 5"),
        ("accounts.site", {"since_removed": "x"}, "since_removed", "x"),
    ],
)
def test_a_value_is_read_in_korean(model, after, label, text):
    assert read(model, {}, after, "ko") == [(label, None, text)]


def test_a_moment_is_read_in_local_time(settings):
    settings.TIME_ZONE = "Asia/Seoul"
    after = {"removed_at": "2025-03-04 20:30:00.123456+00:00"}
    assert read("verification.evidence", {}, after) == [("Removed", None, "2025-03-05 05:30")]
