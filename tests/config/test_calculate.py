import csv
import io
import json
import subprocess
import sys

import pytest

from config.cli import main
from tests.servers import ROOT

EXAMPLES = [
    str(ROOT / "examples" / name) for name in ("vehicles.csv", "driving.csv", "boilers.csv")
]
# The published cases that the examples are made of, in the order of their rows.
CO2_T = [2.249874, 1.885078 * 7 / 15, 1.885078 * 8 / 15, 0.965520, 13.001578, 0, 1.876192]


@pytest.fixture
def call(capsys):
    def run(*arguments):
        try:
            status = main(["calculate", *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_the_examples_give_the_published_figures_in_row_order(call):
    status, out, err = call(*EXAMPLES, "--year", "2025", "--format", "json")
    result = json.loads(out)
    assert (status, result["problems"]) == (0, [])
    assert "Records outside 2025, left out: 1." in err
    assert [line["co2_t"] for line in result["lines"]] == pytest.approx(CO2_T, abs=1e-6)
    assert [(line["file"], line["row"]) for line in result["lines"]][3:5] == [
        ("driving.csv", 5),
        ("boilers.csv", 2),
    ]
    for name in ("scope", "source", "site", "data_quality"):
        assert sum(result[f"co2e_t_by_{name}"].values()) == pytest.approx(
            result["totals"]["co2e_t"]
        )


def test_without_a_year_each_row_takes_its_own_years_factors(call):
    result = json.loads(call(*EXAMPLES, "--format", "json")[1])
    assert result["totals"]["co2_t"] == pytest.approx(sum(CO2_T) + 1.014122, abs=1e-5)


def test_settings_apply(call):
    out = call(*EXAMPLES, "--set", "fleet_method=fuel", "--set", "gwp=ar6", "--format", "csv")[1]
    truck = next(row for row in csv.DictReader(io.StringIO(out)) if row["asset"] == "85다1234")
    assert float(truck["co2e_t"]) == pytest.approx(
        2.600316 + 0.0353 * 3.9e-3 * (27.9 + 273), abs=1e-6
    )


def test_a_bad_row_exits_with_1_and_the_others_are_still_calculated(call, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("date,fuel,quantity,unit\n2025,diesel,5000,kL\n2025,coffee,1,L\n")
    status, out, err = call(path)
    assert status == 1
    assert "13,044.468" in out
    assert "Incomplete" in out
    assert err.startswith("a.csv, row 3, fuel: error:")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.csv"], "is not a file"),
        ([EXAMPLES[2], EXAMPLES[2]], "counted twice"),
        ([EXAMPLES[2], "--set", "gwp=AR9"], "AR5, SAR, AR4, AR6"),
        ([EXAMPLES[2], "--set", "colour=red"], "no setting"),
        ([EXAMPLES[2], "--set", "gwp"], "NAME=VALUE"),
        ([EXAMPLES[2], "--year", "25"], "from 1900"),
    ],
)
def test_a_wrong_call_exits_with_2(call, arguments, cause):
    status, out, err = call(*arguments)
    assert (status, out) == (2, "")
    assert cause in err


def test_it_loads_no_django_and_writes_no_data(tmp_path):
    program = (
        "import sys; from config.cli import main; main(sys.argv[1:]); "
        "sys.exit('django' in sys.modules)"
    )
    environment = {"JANGBU_DATA_DIR": str(tmp_path / "data"), "LC_ALL": "C"}
    command = [sys.executable, "-c", program, "calculate", *EXAMPLES]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=True)
    assert "공장" in done.stdout.decode()
    assert not (tmp_path / "data").exists()


def test_a_name_in_the_csv_is_never_a_formula(call, tmp_path):
    (file := tmp_path / "a.csv").write_text("date,site,fuel,quantity,unit\n2025,=1+1,diesel,1,L\n")
    [line] = csv.DictReader(io.StringIO(call(file, "--format", "csv")[1]))
    assert line["site"] == "'=1+1"
