"""Units as people write them in headers and cells, and their sizes."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from intake.sheets import Vocabulary, fold


class Unit(NamedTuple):
    dimension: str
    size: float


_POUND, _MILE, _US_GALLON = 0.45359237, 1609.344, 3.785411784
_SIZES: dict[str, dict[float, str]] = {
    "length": {
        0.001: "mm 밀리미터",
        0.01: "cm 센티미터",
        1: "m 미터 metre meter",
        1000: "km 킬로미터 키로미터 kilometre kilometer",
        0.3048: "ft feet",
        _MILE: "mi mile 마일",
        1852: "nmi nm nauticalmile 해리",
    },
    "volume": {
        0.001: "cc ml cm3 시시",
        1: "l 리터 litre liter ltr lt",
        1000: "kl 킬로리터 kilolitre kiloliter m3 루베",
        _US_GALLON: "usgal usgallon",
        4.54609: "ukgal ukgallon impgal imperialgallon",
        42 * _US_GALLON: "bbl barrel 배럴",
    },
    "normal volume": {1: "nm3"},
    "mass": {
        0.001: "g 그램 gram",
        1: "kg 킬로그램 kilogram",
        1000: "t 톤 ton tonne mt metricton",
        _POUND: "lb 파운드",
        2000 * _POUND: "shortton uston",
        2240 * _POUND: "longton",
    },
    "energy": {
        1: "mj",
        1e3: "gj",
        1e6: "tj",
        0.0036: "wh",
        3.6: "kwh 킬로와트시",
        3600: "mwh",
        3.6e6: "gwh",
        4.1868: "mcal",
        4186.8: "gcal",
    },
    "transport": {
        1: "tkm 톤킬로 톤km tonkm tonnekm",
        2000 * _POUND * _MILE / 1e6: "shorttonmile",
    },
    "area": {1: "m2", 1e4: "ha", 1e6: "km2"},
    "time": {1: "h hr hour 시간 시", 24: "day 일", 8760: "year yr 년"},
    "length/time": {1000: "kmh kph", _MILE: "mph"},
    "money": {1: "krw 원 won ₩ \\"},
    "number": {
        1: "명 인 인승 석 대 개 회 건 ea seat teu veh vehicle",
        2: "feu ffe",
        0.01: "% percent 퍼센트",
    },
    # Known, so that they are refused rather than overlooked: no one size is right for them.
    "unconvertible": {
        1: "usd $ 달러 dollar eur € 유로 gbp £ jpy ¥ 엔 cny 위안 gal gallon 갤런 드럼 drum mpg"
    },
}
_UNITS = {
    spelling: Unit(dimension, size)
    for dimension, sizes in _SIZES.items()
    for size, spellings in sizes.items()
    for spelling in spellings.split()
}
MAGNITUDES = {"천만": 1e7, "백만": 1e6, "십만": 1e5, "억": 1e8, "만": 1e4, "천": 1e3}
_MULTIPLES = MAGNITUDES | {"thousand": 1e3, "million": 1e6, "1000": 1e3, "'000": 1e3, "100": 100}


def _simple(text: str) -> Unit | None:
    if found := _UNITS.get(text) or (len(text) > 2 and _UNITS.get(text.removesuffix("s"))):
        return found
    for word, multiple in _MULTIPLES.items():
        for rest in (text.removeprefix(word), text.removesuffix(word)):
            if rest != text and (unit := _simple(rest) if rest else Unit("", 1)):
                return Unit(unit.dimension, unit.size * multiple)
    return None


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit | None:
    """A bare multiple, such as 천, has no dimension."""
    text = re.sub(r"[ _]per[ _]|∕", "/", unicodedata.normalize("NFKC", text).casefold())
    text = re.sub(r"[\s_.,·^-]|co2(eq?)?", "", text)
    if not text or len(text) > 30:
        return None
    above, slash, below = text.replace("m/t", "mt").partition("/")
    top, bottom = _simple(above), _simple(below)
    if not slash:
        return top
    if top and bottom:
        return Unit(f"{top.dimension}/{bottom.dimension}", top.size / bottom.size)
    return None


def factor(written: str, wanted: str) -> float | None:
    """What to multiply by, or None if the one unit is not the other's kind."""
    if fold(written) == fold(wanted) != "":
        return 1.0
    source, target = unit_of(written), unit_of(wanted) if wanted else Unit("number", 1)
    if source and not source.dimension:
        return source.size
    if not source or not target or source.dimension == "unconvertible":
        return None
    if source.dimension == "money" and target.dimension.startswith("money/"):
        return source.size  # A price's header says 원, and leaves "per litre" understood.
    if wanted.endswith("/day") and target.dimension == f"{source.dimension}/time":
        return factor(written, wanted.removesuffix("/day"))  # So does a daily figure's "per day".
    return source.size / target.size if source.dimension == target.dimension else None


def choose(written: str, vocabulary: Vocabulary) -> tuple[str, float] | None:
    """The vocabulary's unit for what is written, and what to multiply by."""
    if "/" not in written and (code := vocabulary.codes.get(fold(written))):
        return code, 1.0
    unit = unit_of(written)
    factors = [(code, factor(written, code)) for code in vocabulary.labels]
    fitting = [(code, by) for code, by in factors if by and unit and unit.dimension]
    # A multiple, such as 천m3, keeps the unit that it names unless another is exactly it.
    named = {code for code, _ in fitting if fold(written).endswith(fold(code))}
    return min(fitting, key=lambda each: (each[1] != 1, each[0] not in named), default=None)
