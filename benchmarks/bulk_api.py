"""Shipments in one bulk call, against importing the same as a file.

python -m benchmarks.bulk_api [SHIPMENTS]

Both go through the HTTP layer into an empty organisation, and end once the year is recalculated.
"""

import datetime
import json
import math
import sys
from typing import Any

import polars as pl

from benchmarks import harness

# isort: split
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from accounts.models import ApiToken, Membership, Role, User, current_organisation
from jobs import services as jobs

YEAR = 2025
MODES = ("rail", "sea", "air", "road")


def _shipments(count: int) -> list[dict[str, Any]]:
    return [
        {
            "shipment": f"S-{n}",
            "date": str(datetime.date(YEAR, 1, 1) + datetime.timedelta(n % 365)),
            "mode": MODES[n % 4],
            "vehicle_class": "artic_40t" if MODES[n % 4] == "road" else None,
            "mass_t": 1 + n % 1999 / 100,
            "distance_km": 50 + n % 977,
            "customer": f"Customer {n % 40}",
        }
        for n in range(count)
    ]


def _client() -> Client:
    user, is_new = User.objects.get_or_create(username=current_organisation().slug)
    if is_new:
        Membership.objects.create(user=user, role=Role.MANAGER)
    token = ApiToken(user=user, name="benchmark").issue()
    return Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})


def send(route: str, content: bytes) -> float:
    """The year's tonnes."""
    client, slug = _client(), current_organisation().slug
    url = reverse(route, args=[slug])
    if route == "api-imports":
        answer = client.post(url, {"file": SimpleUploadedFile("shipments.csv", content)})
    else:
        answer = client.post(url, content, "application/json")
    assert answer.status_code < 300, answer.content
    jobs.run_waiting()
    return client.get(reverse("api-year", args=[slug, YEAR])).json()["totals"]["co2e_t"]


def main(count: int) -> None:
    shipments = _shipments(count)
    records = [each | {"external_id": each["shipment"]} for each in shipments]
    csv, body = pl.DataFrame(shipments).write_csv().encode(), json.dumps({"records": records})
    file = harness.measure(send, "api-imports", csv, slug="file")
    call, retry = (harness.measure(send, "api-leg-bulk", body.encode()) for _ in range(2))
    print(f"{count:,} shipments\n  file  {file}\n  call  {call}\n  retry {retry}")
    ratio = call.seconds / file.seconds
    harness.conclude(
        {
            f"the call takes at most twice the file's time ({ratio:.2f})": ratio <= 2,
            "both give the same tonnes": math.isclose(call.result, file.result) and file.result > 0,
            "the retry adds nothing": retry.result == call.result,
        }
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
