"""An invented carrier's JSON, and what importing it does."""

import json

from django.core.files.uploadedfile import SimpleUploadedFile

from ledger.models import ReportingYear
from ledger.results import Figures
from tests.offices import text_of


def footprint(data, primary=100, **more):
    pcf = {
        "referencePeriodStart": "2025-01-01T00:00:00Z",
        "referencePeriodEnd": "2026-01-01T00:00:00Z",
        "primaryDataShare": primary,
    }
    return {"status": "Active", "pcf": pcf, "extensions": [{"data": data}], **more}


def toc(name="t40", wtw="0.09", primary=100, **more):
    data = {"tocId": name, "mode": "Road", "transportActivityUnit": "tkm"}
    return footprint(data | {"co2eIntensityWTW": wtw, "co2eIntensityTTW": "0.07"} | more, primary)


def tce(name="a", **more):
    """10 t over 300 km at the TOC's 90 g."""
    return {
        "tceId": name,
        "tocId": "t40",
        "mass": "10000",
        "distance": {"actual": "300"},
        "departureAt": "2025-03-04T01:00:00Z",
        "co2eWTW": "270",
        "co2eTTW": "210",
    } | more


def shipment(name, *tces, **more):
    return footprint({"shipmentId": name, "tces": list(tces or [tce()])}, **more)


def deliver(person, *items, carrier="Blue Line", content=None, **more):
    """The text of the page that says how it went."""
    file = SimpleUploadedFile("blue.json", content or json.dumps({"data": items}).encode())
    url = person.submit("ileap-import", file=file, carrier=carrier, **more)["Location"]
    person.office.work()
    return text_of(person.get(url))


def ledger(year=2025):
    """Each line's shipment, mode, kilograms and data quality."""
    figures = Figures.of(ReportingYear.objects.filter(year=year).first())
    lines = figures and figures.lines_of("freight")
    rows = [] if lines is None else lines.collect().to_dicts()
    return sorted(
        (row["asset"], row["mode"], round(row["co2e_t"] * 1000, 6), row["data_quality"])
        for row in rows
    )
