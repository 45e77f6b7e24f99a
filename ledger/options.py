"""The settings of a calculation: a reporting year's, or `--set` on the command line."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from intake.messages import N_, Refusal
from intake.sheets import Term, Vocabulary


@dataclass(frozen=True)
class Option:
    name: str
    label: str
    values: Vocabulary
    """The default comes first."""
    help: str
    requires: Mapping[str, Mapping[str, str]] = field(default_factory=dict, compare=False)
    """For some of its values, the values that other options then take, whatever was chosen."""

    @property
    def default(self) -> str:
        return self.values.terms[0].code


GWP = Option(
    "gwp",
    N_("Global warming potentials"),
    Vocabulary(
        (
            Term("AR5", N_("IPCC Fifth Assessment Report (AR5)")),
            Term("SAR", N_("IPCC Second Assessment Report (SAR)")),
            Term("AR4", N_("IPCC Fourth Assessment Report (AR4)")),
            Term("AR6", N_("IPCC Sixth Assessment Report (AR6)")),
        )
    ),
    N_("The 100-year values that turn methane and nitrous oxide into CO2e."),
)
PRICES = Option(
    "prices",
    N_("Fuel prices"),
    Vocabulary(
        (
            Term("monthly", N_("National monthly means")),
            Term("methodology", N_("WinCL's fixed prices")),
        )
    ),
    N_("Used to turn a cost into litres when neither the record nor the organisation has a price."),
)
BOUNDARY = Option(
    "boundary",
    N_("Organisational boundary"),
    Vocabulary(
        (
            Term("operational_control", N_("Operational control")),
            Term("financial_control", N_("Financial control")),
            Term("equity_share", N_("Equity share")),
        )
    ),
    N_("Decides how much of each site is counted. A site with no holding is counted whole."),
)
REGIME = Option(
    "regime",
    N_("Reporting regime"),
    Vocabulary((Term("ghg_protocol", N_("GHG Protocol")), Term("k_ets", N_("K-ETS guideline")))),
    N_(
        "K-ETS takes its own fuel and electricity factors, SAR warming potentials, operational "
        "control and the fuel method for vehicles, whatever else is chosen here."
    ),
    requires={"k_ets": {"gwp": "SAR", "fleet_method": "fuel", "boundary": "operational_control"}},
)


def resolve(options: Iterable[Option], chosen: Mapping[str, str]) -> dict[str, str]:
    """Every option's value: the chosen one, else its default."""
    known = {option.name: option for option in options}
    values = {name: option.default for name, option in known.items()}
    for name, value in chosen.items():
        if name not in known:
            template = N_("There is no setting “{name}”. The settings are: {names}.")
            raise Refusal(template, name=name, names=list(known))
        codes = {code.casefold(): code for code in known[name].values.labels}
        if value.casefold() not in codes:
            template = N_("“{value}” is not a value of {name}. Choose from: {values}.")
            raise Refusal(template, name=name, value=value, values=list(codes.values()))
        values[name] = codes[value.casefold()]
    for option in known.values():
        required = option.requires.get(values[option.name], {})
        values |= {name: value for name, value in required.items() if name in known}
    return values
