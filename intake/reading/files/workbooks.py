"""XLSX, XLSB, XLS and ODS."""

import datetime
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from intake.messages import N_, Refusal
from intake.reading import limits
from intake.reading.files import xlsx
from intake.reading.grid import TYPED, Grid, Merge, from_rows

DRM = N_(
    "{file} is encrypted by document security software (DRM), so only your office's computers can "
    "open it. Have it decrypted for export in that software, or ask your security team to, and "
    "upload the plain XLSX or CSV copy."
)
OTHER_FORMAT = N_("{file} is a {format} file, not a table. Upload the table as XLSX or CSV.")
_PASSWORD = N_(
    "{file} is protected by a password. Remove it in Excel (File, Info, Protect Workbook, Encrypt "
    "with Password), save a copy, and upload that."
)
_DAMAGED = N_("{file} is damaged or incomplete. Open it in Excel, and save it again as XLSX.")
_DOCUMENTS = {"word/": "Word", "ppt/": "PowerPoint", "Contents/": "HWPX", "Index/": "Numbers"}


def _text(value: Any) -> str | None:
    if isinstance(value, str):
        return value or None
    if isinstance(value, float):
        text = f"{value:.15g}"
        return text + TYPED if "." in text else text
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value)


def _rows(worksheet: Any, marks: xlsx.Marks) -> Iterator[list[str | None]]:
    # The library starts at the first row of the worksheet, but at its first column with a value.
    margin: list[str | None] = [None] * worksheet.start[1] if worksheet.start else []
    number = 0
    for number, values in enumerate(worksheet.iter_rows() if worksheet.start else (), 1):
        yield marks.applied(number, margin + [_text(value) for value in values])
    for beyond in range(number + 1, marks.last_row + 1):
        yield marks.applied(beyond, [])


def _grids(path: Path, name: str, marks: dict[str, xlsx.Marks]) -> list[Grid]:
    import python_calamine as calamine

    grids = []
    try:
        with path.open("rb") as file, calamine.CalamineWorkbook.from_filelike(file) as book:
            for about in book.sheets_metadata:
                if about.typ != calamine.SheetTypeEnum.WorkSheet:
                    continue
                worksheet = book.get_sheet_by_name(about.name)
                cells = from_rows(_rows(worksheet, marks.get(about.name, xlsx.Marks())), name)
                merges = [
                    Merge(top + 1, left, bottom + 1, right)
                    for (top, left), (bottom, right) in worksheet.merged_cell_ranges or ()
                ]
                hidden = about.visible != calamine.SheetVisibleEnum.Visible
                grids.append(Grid(about.name, cells, merges, hidden))
    except calamine.PasswordError as error:
        raise Refusal(_PASSWORD, file=name) from error
    except BaseException as error:
        # A panic in the library's Rust is not an `Exception`, and has no importable class.
        if isinstance(error, calamine.CalamineError) or type(error).__name__ == "PanicException":
            raise Refusal(_DAMAGED, file=name) from error
        raise
    return grids


def _check_archive(archive: zipfile.ZipFile, size: int, name: str) -> None:
    members = archive.infolist()
    limits.check_expansion(size, sum(member.file_size for member in members), name)
    names = archive.namelist()
    manifest = "META-INF/manifest.xml"
    if any(member.flag_bits & 1 for member in members) or (
        manifest in names and b"encryption-data" in archive.read(manifest)
    ):
        raise Refusal(_PASSWORD, file=name)
    if not any(member.startswith("xl/") or member == "content.xml" for member in names):
        kinds = (kind for folder, kind in _DOCUMENTS.items() for n in names if n.startswith(folder))
        raise Refusal(OTHER_FORMAT, file=name, format=next(kinds, "ZIP"))


def from_archive(path: Path, name: str) -> list[Grid]:
    try:
        with zipfile.ZipFile(path) as archive:
            _check_archive(archive, path.stat().st_size, name)
            marks = xlsx.marks(archive, name) if "xl/workbook.xml" in archive.namelist() else {}
    except (
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        EOFError,
        KeyError,
        NotImplementedError,
        OSError,
        ValueError,
    ) as error:
        raise Refusal(_DAMAGED, file=name) from error
    return _grids(path, name, marks)


def from_compound_file(path: Path, name: str) -> list[Grid]:
    """XLS, or whatever else uses its container: the names of its streams tell."""
    data = path.read_bytes()

    def holds(stream: str) -> bool:
        return stream.encode("utf-16-le") in data

    if holds("DRMEncrypted") or holds("DRMContent"):
        raise Refusal(DRM, file=name)
    if holds("EncryptedPackage"):
        raise Refusal(_PASSWORD, file=name)
    if not holds("Workbook") and not holds("Book"):
        for stream, kind in (("WordDocument", "Word"), ("HwpSummary", "HWP")):
            if holds(stream):
                raise Refusal(OTHER_FORMAT, file=name, format=kind)
    return _grids(path, name, {})
