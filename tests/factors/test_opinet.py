import pytest

from factors.opinet import read_prices
from intake.messages import Refusal

HEADER = "구분,고급휘발유,보통휘발유,자동차용경유\n"


def prices(tmp_path, rows):
    path = tmp_path / "주유소_평균판매가격.csv"
    path.write_bytes((HEADER + rows).encode("cp949"))
    return read_prices(path)


def test_daily_prices_become_the_means_of_whole_months(tmp_path):
    february = "".join(f"2023년02월{day:02}일,1900,{1500 + day},0\n" for day in range(1, 29))
    read = prices(tmp_path, february + "2023년03월01일,1900,1600,0\n")
    assert read.monthly_prices[:, :4].rows() == [
        ("gasoline.2023-02", "gasoline", "2023-02", 1514.5)
    ]
    assert read.notes[0].text() == "Months with days missing were left out: 2023-03."


def test_monthly_prices_are_kept_as_they_are(tmp_path):
    read = prices(tmp_path, '2024년01월,1900,"1,569.25",1480.1\n')
    assert read.monthly_prices["fuel", "price_krw_per_l"].rows() == [
        ("diesel", 1480.1),
        ("gasoline", 1569.25),
    ]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2024년,1,1500,1400", "yearly"),
        ("2024년01월,1,1500,1400\n2024년01월,1,1510,1400", "several prices"),
        ("2024년01월,1,15.5,1400", "not a plausible price"),
        ("2024년01월1주,1,1500,1400", "not a date"),
        ("2024년01월05일,1,1500,1400", "no whole month"),
    ],
)
def test_other_downloads_are_refused_with_the_cause(tmp_path, rows, cause):
    with pytest.raises(Refusal, match=cause):
        prices(tmp_path, rows)
