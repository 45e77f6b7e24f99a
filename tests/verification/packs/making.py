"""A year with every source in it, and its pack."""

from combustion.models import FuelLog
from factors.models import OwnPrice
from tests.offices import content_of
from tests.verification.years import filled
from verification.models import Evidence

MORE = {
    "costs": "date,site,facility,fuel,cost_krw\n2024-05,=남부 공장,'난방기,kerosene,1000000\n",
    "bills": (
        "date,end_date,site,facility,fuel,quantity,unit,instrument\n"
        "2024-01-16,2024-02-15,North,Main meter,electricity,30,MWh,ppa\n"
        "2024-06,,South,Kiln,city_gas,52,GJ,\n2024-08,,North,Chiller,r410a,12,kg,\n"
    ),
    "holdings": "site,equity_pct,operational_control,financial_control\nSouth,49,yes,no\n",
    "tocs": "category,mode,ownership,vehicles\nOur car,road,own,12가3456\n",
    "legs": (
        "shipment,date,mode,mass_t,distance_km,category\n"
        "A,2024-03,road,0.2,300,Our car\nA,2024-03,sea,20,900,\nB,2024-04,air,0.4,8700,\n"
    ),
    "refills": "date,vehicle,fuel_l\n2024-03,12가3456,95.5\n2024-01,12가3456,88\n",
}


def downloaded(person, **query):
    if person.open("api-audit-pack", 2024, **query).status_code == 202:
        person.office.work()
    return content_of(person.open("api-audit-pack", 2024, **query))


def with_every_source(office):
    filled(office)
    OwnPrice.objects.create(fuel="kerosene", month="2024-05", price_krw_per_l=1300, source="Bill")
    for name, content in MORE.items():
        job = office.manager.upload(content, f"{name}.csv")
        assert job["state"] == "done", job


def attach_evidence(office, version):
    record = FuelLog.objects.get(quantity=70000)
    Evidence.objects.create(
        target_model=record._meta.label_lower,
        target_id=record.pk,
        target_label=str(record),
        name="계량 일지.pdf",
        sha256="ab" * 32,
        size=1234,
        user=office.manager.user,
    ).versions.add(version)
