import re

import pytest
from django.utils import translation

from factors import citations

NUMBER = re.compile(r"\d+(?:\.\d+)?(?!자)")  # 제3자 is a third party
MONTHS = {"January": "1", "March": "3", "April": "4", "December": "12"}
IN_TITLES = {"ecoinvent", "ifeu", "infras", "globalwarmingpotentials"}


def in_korean(source):
    with translation.override("ko"):
        return citations.in_words(source)


def test_every_shipped_source_is_in_korean_with_the_same_numbers():
    for clause in citations.shipped_clauses():
        korean = in_korean(clause)
        english = set(re.findall(r"(?<![\w/.])[a-z]{3,}", korean, re.ASCII)) - IN_TITLES
        assert re.search("[가-힣]", korean) and not english, korean
        numbers = NUMBER.findall(clause) + [n for month, n in MONTHS.items() if month in clause]
        assert sorted(NUMBER.findall(korean)) == sorted(numbers), korean


@pytest.mark.parametrize(
    ("source", "korean"),
    [
        (
            "GLEC Framework v3.0, module 2, table 13; lost size class restored",
            "GLEC Framework v3.0, 모듈 2, 표 13; 빠진 규모 구분을 복원",
        ),
        ("from our own laboratory; table 3", "from our own laboratory; table 3"),
    ],
)
def test_only_what_shipped_is_translated(source, korean):
    assert in_korean(source) == korean
    with translation.override("en"):
        assert citations.in_words(source) == source
