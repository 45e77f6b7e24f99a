"""The cities that we list ourselves, each with its port and airport.

These are all of Korea's cities and counties, and the world's main ones under their Korean names.
"""

import re
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from logistics.places.airports import airport
from logistics.places.datasets import table
from logistics.places.locodes import locode, needs_position
from logistics.places.place import Place, fold
from logistics.places.sphere import Position
from logistics.places.towns import towns_named, towns_spelt

SAME_CITY_KM = 100
_PROVINCES = {
    "경기": "경기도 Gyeonggi",
    "강원": "강원도 강원특별자치도 Gangwon",
    "충북": "충청북도 Chungbuk Chungcheongbuk",
    "충남": "충청남도 Chungnam Chungcheongnam",
    "전북": "전라북도 전북특별자치도 Jeonbuk Jeollabuk",
    "전남": "전라남도 Jeonnam Jeollanam",
    "경북": "경상북도 Gyeongbuk Gyeongsangbuk",
    "경남": "경상남도 Gyeongnam Gyeongsangnam",
    "제주": "제주도 제주특별자치도",
}
_OTHER_NAMES = {
    "부산광역시": "Pusan",
    "인천광역시": "Inchon",
    "대구광역시": "Taegu",
    "대전광역시": "Taejon",
    "광양시": "Kwangyang",
    "군산시": "Kunsan",
    "평택시": "Pyongtaek Pyungtaek",
    "제주시": "제주도 제주특별자치도 Cheju",
}
_RANK = re.compile(r"(특별자치시|특별시|광역시|시|군)$")


class City(NamedTuple):
    name: str
    country: str
    port: str
    airport: str
    position: Position | None = None

    @property
    def place(self) -> Place:
        if self.position:
            return Place(self.name, self.country, self.position, "town")
        anchor = locode(self.port) if self.port else airport(self.airport)
        for search in (towns_named, towns_spelt):  # the second is slower, and seldom needed
            for town in (town.place for town in search(self.name) if town.country == self.country):
                if anchor is None or town.km_to(anchor) <= SAME_CITY_KM:
                    return town
        if anchor is None:
            raise needs_position(self.name)
        return anchor


def cities_named(name: str) -> list[City]:
    return list(by_name().get(fold(name), ()))


def cities_of_address(address: str) -> list[City]:
    """The city or county that a Korean address begins with: 경기도 평택시 포승읍 …."""
    words = address.replace(",", " ").split()
    if len(words) < 2:
        return []
    if found := cities_named(words[0] + words[1]):
        return [city for city in found if city.country == "KR"]
    # Without a district after it, the first word may be part of a firm's name: 부산 물류 …
    if _RANK.search(words[0]) or re.search(r"[가-힣][구읍면동로길]$", words[1]):
        found = [city for city in cities_named(words[0]) if city.country == "KR"]
        metropolitan = [city for city in found if "광역시" in city.name]
        return metropolitan if metropolitan and words[1].endswith("구") else found
    return []


@cache
def by_name() -> dict[str, list[City]]:
    index = defaultdict(list)
    for row in table("korea.csv"):
        is_metropolis = row["korean"].startswith(row["province"])
        korean = row["korean"] if is_metropolis else f"{row['province']} {row['korean']}"
        position = float(row["latitude"]), float(row["longitude"])
        city = City(f"{korean} ({row['english']})", "KR", row["port"], row["airport"], position)
        for key in {fold(name) for name in _korean_names(row)}:
            index[key].append(city)
    for row in table("world.csv"):
        city = City(row["english"], row["country"], row["port"], row["airport"])
        for key in {fold(name) for name in (row["english"], *row["names"].split("|"))}:
            index[key].append(city)
    return dict(index)


def _korean_names(row: dict[str, str]) -> list[str]:
    full, english, province = row["korean"], row["english"], row["province"]
    stem = _RANK.sub("", full)
    is_county = full.endswith("군")
    korean = [full, stem] if is_county else [full, stem, f"{stem}시"]
    latin = [english, *(english + end for end in (("gun",) if is_county else ("si", "city")))]
    names = [*korean, *latin, *_OTHER_NAMES.get(full, "").split()]
    if stem == province and province not in _PROVINCES:
        return [*names, f"{english} Metropolitan City"]
    spellings = _PROVINCES.get(province, f"{province}시 {province}광역시").split()
    for spelling in (province, *spellings):
        if spelling.isascii():
            names += [name + spelling + end for name in latin for end in ("", "do")]
        else:
            names += [spelling + name for name in korean]
    return names
