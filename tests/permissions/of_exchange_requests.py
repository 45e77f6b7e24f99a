import datetime

from django.core.files.base import ContentFile

from combustion.models import Facility
from exchange.models import Answer, DataRequest, RequestLink
from exchange.requests import services
from tests.permissions.matrix import ANYONE, EDITORS, FORM, POST, UNLIMITED_EDITORS, Route, thing

_REQUEST = (thing("request"),)
ROUTES = {
    "request-answer": Route(ANYONE, (thing("request_secret"),), FORM),
    "request-list": Route(EDITORS),
    "request-carrier": Route(UNLIMITED_EDITORS, methods=FORM),
    "request-meter": Route(EDITORS, methods=FORM),
    "request": Route(EDITORS, _REQUEST),
    "request-link": Route(EDITORS, _REQUEST, POST),
    "request-withdraw": Route(EDITORS, _REQUEST, POST),
    "request-delete": Route(EDITORS, _REQUEST, POST),
    "request-accept": Route(EDITORS, (*_REQUEST, thing("answer")), POST),
    "request-send-back": Route(EDITORS, (*_REQUEST, thing("answer")), POST),
    "request-file": Route(EDITORS, (*_REQUEST, thing("answer_file"))),
}


def populate(office, things):
    common = {
        "date": datetime.date(2025, 2, 1),
        "period": "month",
        "language": "en",
        "expires_on": datetime.date.max,
        "sender": office.manager.user,
    }
    for prefix, mark in (("", things.mark), ("far_", things.far_mark)):
        facility = Facility.objects.get(pk=getattr(things, f"{prefix}facility"))
        asked = DataRequest.objects.create(
            kind="meter", recipient=f"{mark} keeper", facility=facility, fuel="diesel", **common
        )
        answer = Answer(request=asked, respondent=mark, first_reading=1, last_reading=9, unit="L")
        services.receive(answer, [ContentFile(mark.encode(), "photo.txt")])
        made = {"request": asked, "answer": answer, "answer_file": answer.files.get()}
        for name, row in made.items():
            setattr(things, prefix + name, row.pk)
    # A carrier's request is at no site, so limited staff must not see it.
    DataRequest.objects.create(kind="fuel", recipient=things.far_mark, mode="road", **common)
    unanswered = DataRequest.objects.create(kind="fuel", recipient="Haulier", mode="rail", **common)
    things.request_secret = RequestLink(request=unanswered).issue()
