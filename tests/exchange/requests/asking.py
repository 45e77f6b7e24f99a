"""Asking, answering and accepting through the pages."""

from urllib.parse import urlsplit

from django.core.files.uploadedfile import SimpleUploadedFile

from combustion.models import Facility
from exchange.models import Answer, DataRequest
from tests.offices import Person, text_of

LEGS = (
    "shipment,date,mode,mass_t,distance_km,distance_type,vehicle_class,region,carrier\n"
    "A,2024-03-04,road,10,400,sfd,artic_40t,europe,Hanbit Haulage\n"
    "B,2024-05-06,road,10,600,sfd,artic_40t,europe,hanbit haulage\n"
    "C,2024-05-06,road,10,100,sfd,artic_40t,europe,Secret Rival\n"
    "D,2023-05-06,road,10,100,sfd,artic_40t,europe,Hanbit Haulage\n"
)
METERS = "date,site,facility,fuel,quantity,unit,basis\n" + "".join(
    f"2024-0{month},{site},{site} meter,electricity,4800,kWh,metered\n"
    for month in (1, 2)
    for site in ("North", "South")
)
INTENSITY = {
    "wtw_intensity": "80",
    "ttw_intensity": "62",
    "intensity_unit": "g_per_tkm",
    "data_quality": "primary",
    "distance_type": "sfd",
}
FUEL = {
    "fuel": "diesel",
    "quantity": "20,000",
    "unit": "kg",
    "total_activity": "1,000,000",
    "distance_type": "sfd",
}
READINGS = {
    "first_reading": "1,200.5",
    "last_reading": "1,320.5",
    "multiplier": "40",
    "unit": "kWh",
}
_USUAL = {"language": "en", "days": 14}


def link_in(response):
    assert "secret" in response.context, response.context["form"].errors
    return urlsplit(response.context["secret"]).path


def carrier_form(staff, kind="intensity", **values):
    usual = _USUAL | {"recipient": "Hanbit Haulage", "mode": "road", "when": "2024", "kind": kind}
    return staff.submit("request-carrier", **usual | values)


def ask_carrier(staff, kind="intensity", **values):
    return link_in(carrier_form(staff, kind, **values))


def meter_form(staff, facility="North meter", **values):
    facility = Facility.objects.get(name=facility).pk
    usual = _USUAL | {"recipient": "Plant office", "facility": facility, "when": "2024-03"}
    return staff.submit("request-meter", **usual | values)


def ask_meter(staff, **values):
    return link_in(meter_form(staff, **values))


def invoice(content=b"an invoice"):
    return SimpleUploadedFile("청구서.pdf", content)


def answer(link, figures, **more):
    return Person().post(link, {"respondent": "Dispatch", "uploads": invoice()} | figures | more)


def latest():
    return DataRequest.objects.latest("pk")


def review(staff):
    return staff.open("request", latest().pk).context


def decide(staff, route, given=None, **values):
    given = given or Answer.objects.latest("pk")
    return staff.post(staff.office.url(route, given.request_id, given.pk), values, follow=True)


def accept(staff, given=None):
    return text_of(decide(staff, "request-accept", given))
