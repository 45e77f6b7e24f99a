"""PACT's events. Each is noted for the managers, and a request for footprints is answered."""

import uuid
from itertools import islice
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from exchange.ileap import remote, terms
from exchange.ileap.serving.filters import UnsupportedError
from exchange.ileap.serving.footprints import Footprints
from exchange.ileap.terms import Json
from exchange.models import Client, Event
from jobs import services as jobs
from jobs.models import Job

REQUESTED = terms.EVENT.format("ProductFootprintRequest.Created")
FULFILLED = terms.EVENT.format("ProductFootprintRequest.Fulfilled")
REJECTED = terms.EVENT.format("ProductFootprintRequest.Rejected")
PUBLISHED = terms.EVENT.format("ProductFootprint.Published")
KEPT = 50
MOST_ANSWERED = 1000
_CONTENT = {
    REQUESTED: ("pf", dict),
    FULFILLED: ("pfs", list),
    REJECTED: ("error", dict),
    PUBLISHED: ("pfIds", list),
}


def _check(event: Any) -> None:
    if not isinstance(event, dict) or event.get("specversion") != "1.0":
        raise ValueError("The body must be a CloudEvent with specversion 1.0.")
    for name in ("id", "source", "type"):
        text = event.get(name)
        if not (isinstance(text, str) and 0 < len(text) <= 200 and text.isprintable()):
            raise ValueError(f"The event needs its {name}, of at most 200 characters.")
    if event["type"] not in _CONTENT:
        raise UnsupportedError("This type of event is not known.")
    name, kind = _CONTENT[event["type"]]
    if not (isinstance(event.get("data"), dict) and isinstance(event["data"].get(name), kind)):
        raise ValueError(f"The event needs data.{name}.")


def _products(event: Json) -> list[str]:
    wanted = event["data"]["pf"].get("productIds")
    if not isinstance(wanted, list) or not all(str(urn).isprintable() for urn in wanted):
        raise ValueError("The request needs data.pf.productIds.")
    return [str(urn) for urn in wanted]


@transaction.atomic
def receive(client: Client, event: Any) -> None:
    """Raises ValueError or UnsupportedError. An event's `source` is never contacted."""
    _check(event)
    if event["type"] == REQUESTED:
        products = _products(event)
        if client.host_id is None:
            raise UnsupportedError("No host is set up to send you answers. Use /2/footprints.")
        answer.enqueue("ileap-events", client=client.pk, event=event["id"], products=products)
    Event.objects.create(client=client, event_id=event["id"], kind=event["type"])
    old = Event.objects.filter(client=client).values_list("pk", flat=True)[KEPT:]
    Event.objects.filter(pk__in=list(old)).delete()


@jobs.kind("ileap.answer", _("Answering a request for footprints"))
def answer(job: Job) -> None:
    client = Client.objects.filter(pk=job.params["client"]).first()
    if client is None or client.host is None:
        return
    wanted = set(job.params["products"])
    matching = (each for _, each in Footprints(client).listed() if wanted & {*each["productIds"]})
    found = list(islice(matching, MOST_ANSWERED))
    error = {"code": "NoSuchFootprint", "message": "No footprint has these product ids."}
    event = {
        "specversion": "1.0",
        "type": FULFILLED if found else REJECTED,
        "id": str(uuid.uuid5(client.client_id, job.params["event"])),
        "source": f"{settings.BASE_URL}/2/events",
        "time": terms.moment(timezone.now()),
        "data": {"requestEventId": job.params["event"]}
        | ({"pfs": found} if found else {"error": error}),
    }
    remote.Session(client.host).send(event)
