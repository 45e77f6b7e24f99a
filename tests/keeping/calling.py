"""Calling the commands, and the data set that every version must restore."""

from pathlib import Path
from types import SimpleNamespace

from config.cli import main

STORED = Path(__file__).parent / "stored" / "0.1.0.zip"
"""Never replaced. What follows is what the version that made it gave."""
USERNAME, TOKEN = "acme-manager-0", "the-stored-data-sets-token"
VERSION_SHA256 = "0664838786dfde277e12dcb422697d43d7b0a3e55fbaff345ed1245f08111255"
YEARS = {
    2024: {
        "totals": {
            "co2_t": 278.7202535362518,
            "ch4_t": 0.01086576926137492,
            "n2o_t": 0.0023948804800076056,
            "co2e_t": 305.74449840277225,
        },
        "co2e_t_by_scope": {"1": 289.1193264027723, "2": 13.621812, "3": 3.00336},
        "co2e_t_by_source": {
            "combustion": 302.13783034174054,
            "fleet": 0.603308061031745,
            "freight": 3.00336,
        },
    },
    2025: {
        "totals": {
            "co2_t": 4.93931136636732,
            "ch4_t": 0.00013631778187349247,
            "n2o_t": 6.355260914051679e-05,
            "co2e_t": 4.959969705682014,
        },
        "co2e_t_by_scope": {"1": 2.794806705682014, "2": 2.165163},
        "co2e_t_by_source": {"combustion": 4.774378652289251, "fleet": 0.185591053392764},
    },
}
STUDY_CO2E_T = 19062169.136684682


def jangbu(capsys, *arguments):
    capsys.readouterr()
    status = main(list(map(str, arguments)))
    printed = capsys.readouterr()
    return SimpleNamespace(status=status, out=printed.out, err=printed.err)
