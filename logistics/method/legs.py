"""A shipment's rows as transport chain elements (TCEs): mode, load and distance, checked."""

import polars as pl

from factors.editions import Factors, cited
from intake.messages import N_
from intake.problems import NO_FACTOR, WARNING, Rule
from intake.sheets import key_of
from ledger.sheets import number_rules
from logistics import vehicles
from logistics.method.categories import IS_HUB, KEY
from logistics.method.stated import MILE_KM, SHORT_TON_T
from logistics.sheets import SHIPMENTS
from logistics.terms import MODES

col, lit = pl.col, pl.lit

TONNES = {"mass_t": 1.0, "mass_kg": 1e-3, "mass_lb": 0.45359237e-3, "mass_short_ton": SHORT_TON_T}
KILOMETRES = {"distance_km": 1.0, "distance_mi": MILE_KM, "distance_nmi": 1.852}
HEAVIEST_T_PER_TEU = 35
"""A loaded 20 ft container weighs at most about 30 t."""
INHERITED = ("ownership", "carrier", "region", "vehicle_class", "hub_type", "fuel", "temperature")
"""What a leg takes from its category unless it says otherwise."""


def _sizes(units: dict[str, float]) -> list[pl.Expr]:
    return [col(name) * size for name, size in units.items()]


def _disagree(units: dict[str, float]) -> pl.Expr:
    return pl.max_horizontal(_sizes(units)) > pl.min_horizontal(_sizes(units)) * 1.01


GIVEN_KM = pl.coalesce(_sizes(KILOMETRES))
GIVEN_T = pl.coalesce(_sizes(TONNES))
_NAME = {"name": col("category")}

RULES = (
    *number_rules(SHIPMENTS),
    Rule(
        "category",
        col("key").is_not_null() & col("category_mode").is_null(),
        N_("There is no TOC or HOC named “{name}” in this year. Add it, or mend the name."),
        _NAME,
        NO_FACTOR,
    ),
    Rule("mode", col("mode").is_null(), N_("Give the mode of transport.")),
    Rule(
        "category",
        col("mode") != col("category_mode"),
        N_("{name} is for another mode ({mode!t})."),
        _NAME | {"mode": MODES.label("category_mode")},
    ),
    Rule("mass_t", _disagree(TONNES), N_("The masses in this row disagree. Keep one.")),
    Rule("distance_km", _disagree(KILOMETRES), N_("The distances in this row disagree. Keep one.")),
    Rule(
        "mass_t",
        GIVEN_T.is_null() & pl.all_horizontal(col("teu", "containers", "items").is_null()),
        N_("Give a mass, a number of TEU or containers, or a number of items."),
    ),
    Rule(
        "distance_km",
        ~IS_HUB & (GIVEN_KM == 0) & (key_of(col("origin")) != key_of(col("destination"))),
        N_("{origin} and {destination} are not 0 km apart. Leave it empty to have it measured."),
        {"origin": col("origin"), "destination": col("destination")},
        only=GIVEN_KM == 0,
    ),
    Rule(
        "round",
        col("round").is_not_null() & col("key").is_null(),
        N_("A round belongs to a TOC. Name the TOC that holds its fuel."),
    ),
    Rule(
        "mass_t",
        (col("teu") > 0) & (GIVEN_T / col("teu") > HEAVIEST_T_PER_TEU),
        N_("{mass!n} t does not fit in {teu!n} TEU. Check that the mass is not in kilograms."),
        {"mass": GIVEN_T, "teu": col("teu")},
        WARNING,
    ),
)


def _with_carriers_category(legs: pl.DataFrame, categories: pl.DataFrame) -> pl.DataFrame:
    """A carrier with one category in a mode: that one serves its legs that name none."""
    only = (
        categories.filter(col("carrier").is_not_null())
        .select("mode", "key", "temperature", carrier_key=key_of(col("carrier")))
        .unique(["mode", "carrier_key"], keep="none")
        .rename({"key": "carriers_key", "temperature": "carriers_temperature"})
    )
    if only.is_empty():
        return legs.with_columns(by_carrier=lit(False))
    suits = col("temperature").fill_null("ambient") == col("carriers_temperature").fill_null(
        "ambient"
    )
    by_carrier = col("key").is_null() & col("carriers_key").is_not_null() & suits
    return (
        legs.with_columns(carrier_key=key_of(col("carrier")))
        .join(only, on=["mode", "carrier_key"], how="left", maintain_order="left")
        .with_columns(
            by_carrier=by_carrier, key=pl.when(by_carrier).then("carriers_key").otherwise("key")
        )
        .drop("carrier_key", "carriers_key", "carriers_temperature")
    )


def described(shipments: pl.DataFrame, categories: pl.DataFrame) -> pl.DataFrame:
    """Each leg with its category's `key` and attributes, and its mode where others imply it."""
    names = shipments["vehicle_class"].unique().drop_nulls()
    trucks = [name for name in names if (vehicle := vehicles.read(name)) and vehicle.is_truck]
    implied = (
        pl.when(col("hub_type").is_not_null())
        .then(lit("hub"))
        .when(col("vehicle_class").is_in(trucks))
        .then(lit("road"))
    )
    legs = shipments.with_columns(KEY, mode=pl.coalesce("mode", implied))
    legs = _with_carriers_category(legs, categories)
    if categories.is_empty():
        return legs.with_columns(category_mode=lit(None, pl.String))

    def of_category(name: str) -> pl.Expr:
        return col("key").replace_strict(categories["key"], categories[name], default=None)

    return legs.with_columns(
        *(
            pl.coalesce(name, of_category(name))
            for name in (*INHERITED, "mode")
            if categories[name].count()
        ),
        category=pl.coalesce(of_category("category"), "category"),
        category_mode=of_category("mode"),
    )


def _lookup(key: pl.Expr, table: pl.DataFrame, value: pl.Expr) -> pl.Expr:
    return key.replace_strict(table["id"], table.select(value).to_series(), default=None)


def with_load(legs: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """Add the mass in tonnes and the TEU, each from the other where it is not given."""
    sizes, masses = factors["freight_container_sizes"], factors["freight_teu_masses"]
    weight = col("load_type").replace("container", "average").fill_null("average")
    from_containers = col("teu").is_null() & col("containers").is_not_null()
    legs = legs.with_columns(
        teu_per_container=_lookup(col("container_size"), sizes, col("teu")),
        t_per_teu=_lookup(weight, masses, col("mass_t_per_teu")),
        teu_mass_row=_lookup(weight, masses, cited("freight_teu_masses")),
        size_row=_lookup(col("container_size"), sizes, cited("freight_container_sizes")),
    ).with_columns(
        teu=pl.coalesce("teu", col("containers") * col("teu_per_container")),
        teu_from_containers=from_containers & col("teu_per_container").is_not_null(),
    )
    return legs.with_columns(
        mass_t=pl.coalesce(GIVEN_T, col("teu") * col("t_per_teu")),
        mass_from_teu=GIVEN_T.is_null() & col("teu").is_not_null(),
        other_units=pl.any_horizontal(
            col("mass_lb", "mass_short_ton", "distance_mi", "distance_nmi").is_not_null()
        ),
        distance_km=pl.when(~IS_HUB).then(GIVEN_KM),
    ).drop(*list(TONNES)[1:], *list(KILOMETRES)[1:])
