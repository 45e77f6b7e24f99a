"""What one client may fetch: iLEAP's data types inside PACT's ProductFootprint (iLEAP, 7.2)."""

import datetime
import uuid
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from urllib.parse import quote

import polars as pl

from exchange.ileap import terms
from exchange.ileap.serving import extensions
from exchange.ileap.serving.energy import Energy
from exchange.ileap.serving.legs import REASONS, SERVED, Carried
from exchange.ileap.terms import Json, decimal
from exchange.models import Client
from logistics.method.intensity import Row

PACT_VERSION = "2.1.0"
LOGISTICS_CPC = "83117"
MOST_EXEMPTED_PERCENT = 5.0
"""The most that PACT lets a footprint state. The description has the true amount."""
_SCHEMAS = {"shipment": "shipment-footprint", "toc": "toc", "hoc": "hoc"}

Entry = tuple[str, Json]
"""An item, after the cursor that a page ending with it hands on."""


def _percent(part: float, whole: float) -> float:
    return round(100 * part / whole, 6) if whole else 0.0


def _exemptions(served: Sequence[Row], others: Sequence[Row]) -> Json:
    """Legs that may be another customer's are mentioned without their figures."""
    sentences, left_t = [], 0.0
    for reason, why in REASONS.items():
        if legs := [leg for leg in others if leg["left_out"] == reason]:
            tonnes = 0 if reason == "no_customer" else sum(leg["wtw_t"] or 0 for leg in legs)
            amount = f" ({decimal(round(tonnes * 1000, 3))} kg CO2e WTW)" if tonnes else ""
            counted = "1 leg" if len(legs) == 1 else f"{len(legs)} legs"
            sentences.append(f"Left out: {counted}{amount}. {why}")
            left_t += tonnes
    share = _percent(left_t, left_t + sum(leg["wtw_t"] for leg in served))
    return {
        "exemptedEmissionsPercent": min(share, MOST_EXEMPTED_PERCENT),
        "exemptedEmissionsDescription": " ".join(sentences),
    }


def _pcf(wtw_kg: float, first: datetime.date, until: datetime.date, primary: float) -> Json:
    return {
        "declaredUnit": "ton kilometer",
        "unitaryProductAmount": "1",
        "pCfExcludingBiogenic": decimal(wtw_kg),
        "fossilGhgEmissions": decimal(wtw_kg),
        "fossilCarbonContent": "0",
        "biogenicCarbonContent": "0",
        "characterizationFactors": "AR6",
        "ipccCharacterizationFactorsSources": ["AR6"],
        # PACT 2 requires one of three standards, and ISO 14083 is not among them.
        "crossSectoralStandardsUsed": ["GHG Protocol Product standard"],
        "boundaryProcessesDescription": "Well-to-wheel, by ISO 14083 and the GLEC Framework.",
        "referencePeriodStart": terms.midnight(first),
        "referencePeriodEnd": terms.midnight(until),
        "exemptedEmissionsPercent": 0.0,
        "exemptedEmissionsDescription": "",
        "packagingEmissionsIncluded": False,
        "primaryDataShare": primary,
    }


class Footprints:
    """An item is written only when a page reaches it. Categories come before shipments."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self.carried = Carried.of(client.customer)
        self.years = self.carried.years if self.carried else {}
        self._energy = {year: Energy(figures) for year, figures in self.years.items()}

    @cached_property
    def legs(self) -> pl.DataFrame:
        return extensions.with_category_ids(self.carried.legs) if self.carried else pl.DataFrame()

    @property
    def places(self) -> extensions.Places:
        return self.carried.places if self.carried else {}

    def _id(self, kind: str, name: str) -> str:
        return str(uuid.uuid5(self.client.client_id, f"{kind}:{name}"))

    @cached_property
    def _writers(self) -> dict[str, Callable[[], Json]]:
        """By cursor: 0 for a category or 1 for a shipment, then the footprint's id."""
        if not self.carried:
            return {}
        chains = (
            self.legs.with_row_index()
            .group_by("shipment_id")
            .agg(pl.col("index").min(), pl.len(), served=SERVED.any())
            .filter("served")
        )
        writers = {
            "0" + self._id("category", found["category_id"]): partial(self._category, found)
            for found in extensions.categories_of(self.legs)
        } | {
            "1" + self._id("shipment", name): partial(self._shipment, start, count)
            for name, start, count, _ in chains.rows()
        }
        return dict(sorted(writers.items()))

    def _wrapped(self, kind: str, name: str, data: Json, pcf: Json, years: set[int]) -> Json:
        runs = [self.years[year].run for year in years]
        organisation = self.client.organisation
        own_urn = f"urn:pathfinder:company:customcode:vendor-assigned:{organisation.slug}"
        title = f"{'Shipment' if kind == 'shipment' else kind.upper()} {name}"
        editions = {e["slug"] for run in runs if (e := run.manifest["editions"].get("freight"))}
        sources = [{"name": "GLEC Framework", "version": slug} for slug in sorted(editions)]
        extension = {
            "specVersion": "2.0.0",
            "dataSchema": f"https://api.ileap.sine.dev/{_SCHEMAS[kind]}.json",
            "documentation": "https://sine-fdn.github.io/ileap-extension/",
            "data": data,
        }
        footprint = {
            "id": self._id(kind if kind == "shipment" else "category", name),
            "specVersion": PACT_VERSION,
            "version": sum(run.revision for run in runs),
            "created": terms.moment(max(run.created_at for run in runs)),
            "status": "Active",
            "companyName": organisation.name,
            "companyIds": [self.client.company_urn or own_urn],
            "productDescription": f"Logistics emissions: {title}",
            "productIds": [
                f"urn:pathfinder:product:customcode:vendor-assigned:{kind}:{quote(name, safe='@')}"
            ],
            "productCategoryCpc": LOGISTICS_CPC,
            "productNameCompany": title,
            "comment": pcf["exemptedEmissionsDescription"],
            "pcf": pcf | {"secondaryEmissionFactorSources": sources},
            "extensions": [extension],
        }
        return terms.compact(footprint)

    def _category(self, found: Row) -> Json:
        year, quality, is_hub = found["year"], found["data_quality"], found["mode"] == "hub"
        period = datetime.date(year, 1, 1), datetime.date(year + 1, 1, 1)
        pcf = _pcf(found["wtw_kg"], *period, 100.0 if quality == "primary" else 0.0)
        if is_hub:
            pcf |= {"declaredUnit": "kilogram", "unitaryProductAmount": "1000"}
        data = extensions.category(found, self._energy[year])
        footprint = self._wrapped(
            "hoc" if is_hub else "toc", found["category_id"], data, pcf, {year}
        )
        return footprint | {"comment": terms.QUALITY_NOTE.format(quality)}

    def _shipment(self, start: int, count: int) -> Json:
        every = self.legs.slice(start, count).to_dicts()
        legs = [leg for leg in every if not leg["left_out"]]
        wtw_t = sum(leg["wtw_t"] for leg in legs)
        primary_t = sum(leg["wtw_t"] for leg in legs if leg["data_quality"] == "primary")
        period = min(leg["date"] for leg in legs), max(leg["until"] for leg in legs)
        pcf = _pcf(wtw_t * 1000, *period, _percent(primary_t, wtw_t)) | _exemptions(legs, every)
        pcf["unitaryProductAmount"] = decimal(sum(leg["tkm"] or 0 for leg in legs))
        data = extensions.shipment(legs, self.places)
        years = {leg["year"] for leg in every}
        return self._wrapped("shipment", data["shipmentId"], data, pcf, years)

    def one(self, footprint_id: str) -> Json | None:
        found = (self._writers.get(rank + footprint_id.lower()) for rank in "01")
        return next((write() for write in found if write), None)

    def listed(self, after: str = "") -> Iterator[Entry]:
        return ((cursor, write()) for cursor, write in self._writers.items() if cursor > after)

    def activities(self, after: str = "") -> Iterator[Entry]:
        if self.carried:
            cursor = pl.col("record").cast(pl.String).str.zfill(20).alias("cursor")
            legs = extensions.with_both_places(self.legs, self.places).with_columns(cursor)
            for leg in legs.filter(pl.col("cursor") > after).sort("cursor").iter_rows(named=True):
                yield leg["cursor"], extensions.activity(leg, self.places)
