"""Two data requests: a carrier's answer that waits to be checked, and a meter not yet read."""

import datetime
from decimal import Decimal

from django.core.files.base import ContentFile
from django.utils import timezone

from accounts.models import User
from combustion.models import Facility
from config.demo.freight import AIRPORT_CARRIER
from exchange.models import Answer, DataRequest
from exchange.requests import services
from intake.sheets import MONTH, YEAR


def add(year: int, sender: User) -> None:
    today = timezone.localdate()
    common = {"sender": sender, "language": "ko", "expires_on": today + datetime.timedelta(days=30)}
    DataRequest.objects.create(
        kind=DataRequest.Kind.METER,
        recipient="시설관리팀",
        facility=Facility.objects.filter(fuel="electricity").first(),
        fuel="electricity",
        date=today.replace(day=1),
        period=MONTH,
        **common,
    )
    asked = DataRequest.objects.create(
        kind=DataRequest.Kind.FUEL,
        recipient=AIRPORT_CARRIER,
        mode="road",
        date=datetime.date(year, 1, 1),
        period=YEAR,
        **common,
    )
    answer = Answer(
        request=asked,
        respondent="배차팀",
        fuel="diesel",
        quantity=Decimal(21_400),
        unit="L",
        total_activity=Decimal(168_000),
        distance_type="actual",
    )
    summary = f"{AIRPORT_CARRIER} {year}\n경유 21,400 L\n168,000 tkm\n"
    services.receive(answer, [ContentFile(summary.encode(), "주유_집계.txt")])
