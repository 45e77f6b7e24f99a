"""The register of holdings: who controls and owns each site, and between which days."""

from dataclasses import replace

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import Rule
from intake.sheets import Column, Kind, Sheet, Term, Vocabulary, key_of
from ledger import boundary
from ledger.sheets import SITE

col = pl.col

_ANSWERS = Vocabulary(
    (
        Term("yes", N_("Yes"), ("예", "있음", "유", "해당", "Y", "O", "true", "1")),
        Term("no", N_("No"), ("아니오", "아니요", "무", "없음", "미해당", "N", "X", "false", "0")),
    )
)
_BEGINNINGS = Vocabulary(
    (
        Term("opened", N_("Newly opened"), ("신설", "개소", "준공", "가동개시", "new")),
        Term(
            "changed_hands",
            N_("Bought, or share changed"),
            ("인수·지분변동", "인수", "취득", "합병", "지분변동", "bought", "acquired"),
        ),
    )
)
_ENDINGS = Vocabulary(
    (
        Term("closed", N_("Closed down"), ("폐쇄", "폐업", "가동중단", "shut down")),
        Term(
            "changed_hands",
            N_("Sold, or share changed"),
            ("매각·지분변동", "매각", "처분", "분할", "지분변동", "sold", "divested"),
        ),
    )
)
HOLDINGS = Sheet(
    boundary.HOLDINGS,
    N_("Control and ownership of sites"),
    (
        replace(SITE, required=True),
        Column(
            "operational_control",
            N_("Operational control"),
            Kind.CHOICE,
            ("운영통제", "운영통제권", "운영통제 여부"),
            _ANSWERS,
            required=True,
        ),
        Column(
            "financial_control",
            N_("Financial control"),
            Kind.CHOICE,
            ("재무통제", "재무통제권", "재무통제 여부"),
            _ANSWERS,
            required=True,
        ),
        Column(
            "equity_pct",
            N_("Equity share"),
            Kind.NUMBER,
            ("지분율", "지분", "소유지분율", "equity"),
            unit="%",
            required=True,
        ),
        Column(
            "entity",
            N_("Group or investee"),
            Kind.CHOICE,
            ("연결구분", "연결여부"),
            boundary.ENTITIES,
        ),
        Column("first_day", N_("First day"), Kind.FIRST_DAY, ("시작일", "편입일", "from", "start")),
        Column("began", N_("How it began"), Kind.CHOICE, ("시작사유", "편입사유"), _BEGINNINGS),
        Column("last_day", N_("Last day"), Kind.LAST_DAY, ("종료일", "until", "to", "end")),
        Column("ended", N_("How it ended"), Kind.CHOICE, ("종료사유", "제외사유"), _ENDINGS),
    ),
    signature=(("site",), ("operational_control", "financial_control", "equity_pct")),
)

_WHY = N_(
    "Say why. A record of a site that changed hands is split by days; that of a site that opened "
    "or closed is not."
)
_RULES = (
    Rule(
        "equity_pct",
        (col("equity_pct") != 0) & ~col("equity_pct").is_between(1, 100, closed="right"),
        N_("Give a percentage above 1 and up to 100, or 0. For 40%, write 40."),
    ),
    Rule("last_day", col("last_day") < col("first_day"), N_("The last day is before the first.")),
    Rule("began", col("first_day").is_not_null() & col("began").is_null(), _WHY),
    Rule("ended", col("last_day").is_not_null() & col("ended").is_null(), _WHY),
    Rule("first_day", col("first_day").is_null() & col("began").is_not_null(), N_("Give the day.")),
    Rule("last_day", col("last_day").is_null() & col("ended").is_not_null(), N_("Give the day.")),
    Rule(
        "first_day",
        col("overlaps"),
        N_("{site} has another holding on some of these days. End one before the other begins."),
        {"site": col("site")},
    ),
)


def check(holdings: pl.DataFrame) -> pl.DataFrame:
    """The register's problems."""
    days = holdings.select("record", "first_day", "last_day", key=key_of(col("site")))
    clashing = days.join(days, on="key", suffix="_other").filter(
        col("record") != col("record_other"),
        (col("first_day") <= col("last_day_other")).fill_null(True),
        (col("first_day_other") <= col("last_day")).fill_null(True),
    )
    marked = holdings.with_columns(overlaps=col("record").is_in(clashing["record"].implode()))
    return problems.find(marked, HOLDINGS.name, _RULES)
