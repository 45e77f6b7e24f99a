"""What a shipment's page and its editor's preview show of its calculated legs."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext

from intake import problems
from ledger.trace import trace
from logistics import maps, services
from logistics.services import Calculated
from logistics.source import SOURCE

_PARTS = ("wtw_t", "ttw_t", "wtt_t", "tkm")


def _sums(legs: Sequence[Calculated]) -> dict[str, float]:
    sums = {name: sum(leg.line[name] or 0 for leg in legs if leg.line) for name in _PARTS}
    measured = all(
        leg.line["tkm"] is not None or leg.line["mode"] == "hub" for leg in legs if leg.line
    )
    return sums | (
        {"wtw_g_per_tkm": sums["wtw_t"] / sums["tkm"] * 1e6} if measured and sums["tkm"] else {}
    )


def _notes(leg: Calculated) -> list[str]:
    return [problems.message_of(problem).text(gettext) for problem in leg.problems]


def _measured(leg: Calculated) -> str:
    if not (leg.line and leg.route and leg.line["distance_source"]):
        return ""
    note = {"template": leg.route["note_template"], "params": leg.route["note_params"]}
    return problems.message_of(note).text(gettext)


def results(legs: Sequence[Calculated], expected: int, map_size: tuple[int, int]) -> dict[str, Any]:
    return {
        "results": [
            {
                "leg": leg,
                "trace": leg.line and trace(SOURCE, leg.line),
                "notes": _notes(leg),
                "measured": _measured(leg),
            }
            for leg in legs
        ],
        "sums": _sums(legs),
        "calculated": sum(leg.line is not None for leg in legs),
        "expected": expected,
        "map": maps.drawn((leg.route for leg in legs), map_size),
    }


def compared(legs: Sequence[Calculated]) -> dict[str, Any]:
    """The whole chain's figures, with its longest leg by each mode."""
    movers = [leg for leg in legs if leg.line and leg.line["tkm"]]
    if not movers or any(leg.line is None for leg in legs):
        return {}
    main = max(movers, key=lambda leg: leg.line["distance_km"] if leg.line else 0)
    rest, recorded = [leg for leg in legs if leg is not main], _sums(legs)
    rows: list[dict[str, Any]] = [{"name": gettext("As recorded"), "line": main.line, **recorded}]
    impossible = []
    for name, instead in services.alternatives(main).items():
        if instead[0].line is None:
            impossible.append({"name": gettext(name), "reason": " ".join(_notes(instead[0]))})
        else:
            sums = _sums([*rest, *instead])
            change = sums["wtw_t"] / recorded["wtw_t"] - 1 if recorded["wtw_t"] else None
            rows.append({"name": gettext(name), "line": instead[0].line, "change": change, **sums})
    most = max(row["wtw_t"] for row in rows) or 1
    ranked = [row | {"share": row["wtw_t"] / most} for row in rows]
    return {"main": main.line, "compared": ranked, "impossible": impossible}
