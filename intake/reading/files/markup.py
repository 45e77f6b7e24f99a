"""What web systems save as .xls: an HTML table, a web archive, or Excel 2003's XML."""

import email
import re
from html.parser import HTMLParser

from intake.messages import N_, Refusal
from intake.reading import limits
from intake.reading.grid import TYPED, Grid, Merge, from_rows

_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_BLOCKS = ("p", "div", "caption", "h1", "h2", "h3", "h4", "table")
_UNSEEN = ("script", "style", "title", "xml", "comment", "documentproperties")


def unwrapped(data: bytes) -> bytes:
    """The pages inside a web archive (MHTML); any other file as it is."""
    if not data.lstrip()[:13].lower().startswith(b"mime-version"):
        return data
    parts = email.message_from_bytes(data.lstrip()).walk()
    pages = [part.get_payload(decode=True) for part in parts if "html" in part.get_content_type()]
    return b"".join(page for page in pages if isinstance(page, bytes))


def is_markup(data: bytes) -> bool:
    return bool(re.match(rb"\s*<(?:[!?]|html|head|meta|body|table|div|style)", data[:999], re.I))


def _count(text: str | None, default: int) -> int:
    return min(int(text), limits.MAX_ROWS + 1) if text and text.isdecimal() else default


class _Worksheet:
    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[list[str | None]] = []
        self.merges: list[Merge] = []
        self.covered: dict[int, int] = {}
        """The last row that a cell from above covers, by column."""


class _Tables(HTMLParser):
    """All of a page's tables and headings as one worksheet, as Excel shows them."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.worksheets = [_Worksheet("")]
        self.text: list[str] = []
        self.cell: int | None = None
        self.typed = False
        self.unseen = ""

    def _flush(self) -> None:
        text, rows = "".join(self.text).strip(), self.worksheets[-1].rows
        if self.cell is not None:
            rows[-1][self.cell] = text + TYPED if self.typed and "." in text else text
        elif text:
            rows.append([text])
        self.text, self.cell, self.typed = [], None, False

    def _open_cell(self, attributes: dict[str, str | None]) -> None:
        sheet = self.worksheets[-1]
        sheet.rows = sheet.rows or [[]]
        top, row = len(sheet.rows), sheet.rows[-1]
        left = max(len(row), _count(attributes.get("ss:index"), 1) - 1)
        while sheet.covered.get(left, 0) >= top:
            left += 1
        across = _count(attributes.get("colspan"), _count(attributes.get("ss:mergeacross"), 0) + 1)
        down = _count(attributes.get("rowspan"), _count(attributes.get("ss:mergedown"), 0) + 1)
        merge = Merge(top, left, top + max(down, 1) - 1, left + max(across, 1) - 1)
        limits.check_shape(top, merge.right, self.name)
        row += [None] * (merge.right + 1 - len(row))
        if down > 1:
            sheet.covered |= dict.fromkeys(range(left, merge.right + 1), merge.bottom)
        if down > 1 or across > 1:
            sheet.merges.append(merge)
        self.cell = left

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, attributes = tag.removeprefix("ss:"), dict(attrs)
        if tag in _UNSEEN:
            self.unseen = self.unseen or tag
        elif tag == "worksheet":
            self.text = []
            self.worksheets.append(_Worksheet(attributes.get("ss:name") or ""))
        elif tag in _ROWS:
            self._flush()
            rows = self.worksheets[-1].rows
            number = max(_count(attributes.get("ss:index"), 0), len(rows) + 1)
            limits.check_shape(number, 1, self.name)
            rows += [[] for _ in range(number - len(rows))]
        elif tag in _CELLS:
            self._flush()
            self._open_cell(attributes)
        elif tag == "data":
            self.typed = attributes.get("ss:type") == "Number"
        elif tag == "br" or tag in _BLOCKS:
            self.text.append(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag == self.unseen:
            self.unseen = ""
        elif tag in (*_CELLS, *_ROWS, "table") or (tag in _BLOCKS and self.cell is None):
            self._flush()

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.text.append(data)


def grids(text: str, name: str) -> list[Grid]:
    if not re.search(r"<(?:ss:)?(?:td|th|cell)\b", text, re.IGNORECASE):
        raise Refusal(
            N_("{file} is a web page or XML file with no table in it. Save it as XLSX or CSV."),
            file=name,
        )
    parser = _Tables(name)
    parser.feed(text + "</table>")
    return [
        Grid(sheet.name, from_rows(sheet.rows, name), sheet.merges) for sheet in parser.worksheets
    ]
