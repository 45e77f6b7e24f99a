"""What an XLSX file says of its cells and the workbook library leaves out.

The library gives an error value, or a formula that was never calculated, as an empty cell, and
60% as 0.6. It also fills the whole rectangle between a worksheet's cells, however far apart.
"""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final
from xml.etree import ElementTree

from intake.reading import limits
from intake.reading.grid import TYPED, position, shown

UNCALCULATED: Final = "#FORMULA!"

_CELL = rb'<(?:\w+:)?c r="([A-Z]+\d+)"'
_ERROR = re.compile(_CELL + rb'[^>]*? t="e"[^>]*>(?:(?!</c>).)*?<(?:\w+:)?v>([^<]*)', re.S)
_NO_RESULT = re.compile(
    _CELL + rb'(?![^>]* t="str")[^>]*><f\b[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_FAR_COLUMN = re.compile(rb'c r="([A-Z]{2,3})\d+"[^>/]*>')
_VALUED_ROW = re.compile(rb'(?s:.*)c r="[A-Z]+(\d+)"[^>/]*>')
_PERCENT_FORMATS = {"9", "10"}


@dataclass
class Marks:
    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    percentages: dict[int, list[int]] = field(default_factory=dict)

    @property
    def last_row(self) -> int:
        return max(self.texts, default=0)

    def applied(self, row: int, cells: list[str | None]) -> list[str | None]:
        for index, text in self.texts.get(row, {}).items():
            cells += [None] * (index + 1 - len(cells))
            cells[index] = text
        for index in self.percentages.get(row, ()):
            number = shown(cells[index]) if index < len(cells) else ""
            if re.fullmatch(r"-?\d+(\.\d+)?(e-\d+)?", number):
                cells[index] = f"{float(number) * 100:.15g}%{TYPED}"
        return cells


def _parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = targets.get(link, "")
        part = target[1:] if target.startswith("/") else f"xl/{target}"
        if part in archive.namelist():
            yield sheet.get("name", ""), part


def _percent_styles(archive: zipfile.ZipFile) -> list[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _PERCENT_FORMATS | {
        each.get("numFmtId")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", each.get("formatCode", ""))
    }
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [b"%d" % index for index, style in used if style.get("numFmtId") in formats]


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The part's XML in pieces that end between rows."""
    rest = b""
    with archive.open(part) as file:
        while data := file.read(8 * 1024**2):
            whole, end, rest = (rest + data).rpartition(b"row>")
            yield whole + end
    yield rest


def _scan(chunks: Iterator[bytes], percent_styles: list[bytes], name: str) -> Marks:
    found, height, width = Marks(), 0, 26
    percent = re.compile(_CELL + rb'[^>]*? s="(?:%b)"[^>/]*>' % b"|".join(percent_styles))
    for chunk in chunks:
        if last := _VALUED_ROW.match(chunk):
            height = max(height, int(last[1]))
        for letters in set(_FAR_COLUMN.findall(chunk)):
            width = max(width, position(f"{letters.decode()}1")[1] + 1)
        limits.check_shape(height, width, name)
        texts = _ERROR.findall(chunk) if b't="e"' in chunk else []
        if b"<f" in chunk:
            texts += [(cell, UNCALCULATED.encode()) for cell in _NO_RESULT.findall(chunk)]
        for cell, text in texts:
            row, index = position(cell.decode())
            found.texts.setdefault(row, {})[index] = text.decode()
        for cell in percent.findall(chunk) if percent_styles else ():
            row, index = position(cell.decode())
            found.percentages.setdefault(row, []).append(index)
    return found


def marks(archive: zipfile.ZipFile, name: str) -> dict[str, Marks]:
    styles = _percent_styles(archive)
    return {sheet: _scan(_chunks(archive, part), styles, name) for sheet, part in _parts(archive)}
