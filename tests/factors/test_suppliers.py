import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Site
from factors.models import SupplierFactor
from ledger import services
from ledger.models import ReportingYear
from ledger.results import Figures
from tests.offices import text_of
from verification import submissions

HEAD = "date,site,facility,fuel,quantity,unit,basis\n"
CERTIFIED = {
    "fuel": "diesel",
    "supplier": "Refinery",
    "first_month": "2025-01",
    "last_month": "2025년 6월",
    "ncv_mj_per_unit": "36",
    "carbon_t_per_tj": "20",
    "source": "Certificate 17",
}


def co2(ncv, carbon):
    """Of 1,000 litres."""
    return pytest.approx(ncv / 1000 * carbon * 44 / 12)


def add(manager, **values):
    return manager.submit("supplier-factor-new", **CERTIFIED | values)


def lines(manager):
    manager.office.work()
    return Figures.of(ReportingYear.objects.get(year=2025)).lines().collect().to_dicts()


def test_it_replaces_the_national_values_in_its_months_and_a_sites_own_goes_first(manager):
    places = ("06,Ulsan", "07,Ulsan", "06,Busan")
    manager.upload(HEAD + "".join(f"2025-{p},Boiler,diesel,1000,L,metered\n" for p in places))
    add(manager)
    add(manager, site=Site.objects.get(name="Busan").pk, ncv_mj_per_unit="34", carbon_t_per_tj="")
    june, july, busan = found = lines(manager)
    assert [line["co2_t"] for line in found] == [co2(36, 20), co2(35.3, 20.09), co2(34, 20.09)]
    assert ["supplier_fuel" in line["assumptions"] for line in found] == [True, False, True]
    national = ["fuels:diesel" in line["factor_rows"].split() for line in (june, july, busan)]
    assert national == [False, True, True]
    assert "Certificate 17" in text_of(manager.open("line", 2025, "combustion", june["record"]))
    manager.submit("supplier-factor-delete", SupplierFactor.objects.get(site=None).pk)
    assert lines(manager)[0]["co2_t"] == co2(35.3, 20.09)


@pytest.mark.parametrize(
    ("last", "expected", "code"),
    [
        ("2025-12", co2(36, 20), "supplier_fuel"),
        ("2025-06", co2(35.3, 20.09), "supplier_fuel_unused"),
    ],
)
def test_a_yearly_record_takes_it_only_if_it_covers_the_year(manager, last, expected, code):
    manager.upload(HEAD + "2025,Ulsan,Boiler,diesel,1000,L,metered\n")
    add(manager, last_month=last)
    (line,) = lines(manager)
    assert line["co2_t"] == expected
    assert code in line["assumptions"].split()


def test_vehicles_use_it_under_the_fuel_method(manager):
    manager.upload("date,vehicle_type,size,fuel,fuel_l\n2025-03,truck,medium,diesel,1000\n")
    year = ReportingYear.objects.get(year=2025)
    services.configure(year, {"fleet_method": "fuel"}, year.editions)
    add(manager)
    (line,) = lines(manager)
    assert line["co2_t"] == co2(36, 20)
    assert "supplier_fuel" in line["assumptions"].split()


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"first_month": "2025-06", "last_month": "2025-09"}, "first_month"),
        ({"first_month": "2026-06", "last_month": "2026-01"}, "last_month"),
        ({"fuel": "kerosene", "first_month": "2025"}, "first_month"),
        ({"fuel": "kerosene", "ncv_mj_per_unit": "8,150"}, "ncv_mj_per_unit"),
        ({"fuel": "kerosene", "carbon_t_per_tj": "73.1"}, "carbon_t_per_tj"),
        ({"fuel": "kerosene", "ncv_mj_per_unit": "", "carbon_t_per_tj": ""}, "ncv_mj_per_unit"),
        ({"fuel": "kerosene", "source": ""}, "source"),
    ],
)
def test_overlaps_and_values_in_other_units_are_refused(manager, values, field):
    add(manager)
    assert list(add(manager, **values).context["form"].errors) == [field]


def test_it_can_be_extended_past_a_submitted_year_but_not_changed_within_it(manager):
    manager.upload(HEAD + "2025-03,Ulsan,Boiler,diesel,1000,L,metered\n")
    add(manager, last_month="2025-12")
    manager.office.work()
    submissions.submit(ReportingYear.objects.get(year=2025), manager.user, "Checked")
    pk, longer = SupplierFactor.objects.get().pk, CERTIFIED | {"last_month": "2026-12"}
    manager.submit("supplier-factor-edit", pk, **longer)
    manager.submit("supplier-factor-edit", pk, **longer | {"ncv_mj_per_unit": "34"})
    stored = SupplierFactor.objects.get()
    assert (stored.last_month, stored.ncv_mj_per_unit) == ("2026-12", 36)


def test_its_certificate_is_attached_and_shown_on_its_page(manager):
    add(manager)
    pk, file = SupplierFactor.objects.get().pk, SimpleUploadedFile("assay.pdf", b"%PDF-1.7")
    manager.submit("evidence", "factors.supplierfactor", pk, uploads=file)
    assert "assay.pdf" in text_of(manager.open("supplier-factor-edit", pk))
