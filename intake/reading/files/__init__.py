"""A file's worksheets. Its format is told from its content, never from its name."""

import re
from pathlib import Path

from intake.messages import N_, Refusal
from intake.reading import limits
from intake.reading.files import delimited, encodings, markup, workbooks
from intake.reading.grid import Grid

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DRM = re.compile(
    rb"DRM|SECURE FILE|^SCDS|Fasoo|MarkAny|SoftCamp|DOCUMENT ?SAFER|NASCA|^\.pfile", re.IGNORECASE
)
_OTHER_FORMATS = {
    b"%PDF": "PDF",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"GIF8": "GIF",
    b"\x1f\x8b": "gzip",
    b"7z\xbc\xaf": "7-Zip",
    b"Rar!": "RAR",
    b"{\\rtf": "RTF",
    b"PAR1": "Parquet",
    b"HWP Document": "HWP",
    b"SQLite format": "SQLite",
}


def _check_is_text(head: bytes, name: str) -> None:
    for signature, kind in _OTHER_FORMATS.items():
        if head.startswith(signature):
            raise Refusal(workbooks.OTHER_FORMAT, file=name, format=kind)
    if encodings.wide(head) or len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) * 100 <= len(head):
        return
    if _DRM.search(head[:512]):
        raise Refusal(workbooks.DRM, file=name)
    raise Refusal(
        N_(
            "{file} is neither a workbook nor text. If it opens in Excel at your office, it is "
            "probably encrypted by document security (DRM): have it decrypted for export, and "
            "upload that copy."
        ),
        file=name,
    )


def open_grids(path: Path, name: str, encoding: str = "") -> list[Grid]:
    try:
        limits.check_size(path.stat().st_size, name)
        with path.open("rb") as file:
            head = file.read(4096)
    except OSError as error:
        raise Refusal(
            N_("{file} cannot be opened: {cause}"), file=name, cause=error.strerror
        ) from error
    if head.startswith(_ZIP):
        return workbooks.from_archive(path, name)
    if head.startswith(_OLE):
        return workbooks.from_compound_file(path, name)
    _check_is_text(head, name)
    data = markup.unwrapped(path.read_bytes())
    data, warnings = encodings.to_utf8(data, name, encoding)
    if markup.is_markup(data):
        return markup.grids(data.decode(), name)
    return [delimited.grid(data, name, warnings)]
