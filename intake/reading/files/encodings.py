"""Text in any usual encoding, as UTF-8."""

import codecs
import re

from intake.messages import N_, Message, Refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_DECLARED = re.compile(rb"""^\s*<.*?(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I | re.S)
_KOREAN_NAMES = ("euc-kr", "ks_c_5601-1987", "x-windows-949", "ms949")
_SAMPLE = 200_000


def wide(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the mark or, without one, by where the zero bytes fall."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return None if mark == codecs.BOM_UTF8 else encoding
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    if max(even, odd) * 10 > len(head[:4096]) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decodes(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (UnicodeError, LookupError):
        return None


def _looks_korean(text: str) -> bool:
    """Other code pages often decode as CP949 too, but to Hanja and syllables that nobody uses."""
    foreign = re.findall(r"[^\x00-\x7f]", text)
    codes = [character.encode("cp949", "replace") for character in foreign]
    usual = sum(len(code) == 2 and 0xA1 <= code[0] <= 0xC8 and code[1] >= 0xA1 for code in codes)
    return usual >= 0.8 * len(codes)


def _decode(data: bytes, encoding: str, name: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except LookupError as error:
        raise Refusal(N_("“{value}” is not a text encoding."), value=encoding) from error
    except UnicodeDecodeError as error:
        raise Refusal(
            N_(
                "Line {line!n} of {file} is not valid {encoding}, as the rest is. The file is "
                "damaged or mixes encodings: save it again as CSV UTF-8 or XLSX."
            ),
            line=data.count(b"\n", 0, error.start) + 1,
            file=name,
            encoding=encoding.removesuffix("-sig").upper(),
        ) from error


def _legacy(data: bytes, name: str) -> tuple[bytes, list[Message]]:
    sample = b"\n".join(re.findall(rb"[\x80-\xff][^\n]*", data[: 50 * _SAMPLE]))[:_SAMPLE] or data
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return _decode(data, "utf-8", name), []
    if _looks_korean(sample.decode("cp949", "replace")):
        return _decode(data, "cp949", name), []
    # Western text has an accent here and there; other scripts have nothing but high bytes.
    if not re.search(rb"[\x80-\xff]{4}", sample) and (text := _decodes(data, "cp1252")):
        guessed = N_(
            "The file is neither UTF-8 nor Korean, so it was read as Western European "
            "(Windows-1252). Check names that have accents."
        )
        return text.encode(), [Message(guessed)]
    raise Refusal(
        N_(
            "The text encoding of {file} is not UTF-8, UTF-16, CP949 or Western European. Save it "
            "as CSV UTF-8 or XLSX."
        ),
        file=name,
    )


def to_utf8(data: bytes, name: str, encoding: str = "") -> tuple[bytes, list[Message]]:
    if marked := "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else wide(data) or encoding:
        return _decode(data, marked, name), []
    if data.isascii() or _decodes(data, "utf-8") is not None:
        return data, []
    if declared := _DECLARED.match(data[:2048]):
        label = declared[1].decode().lower()
        if text := _decodes(data, "cp949" if label in _KOREAN_NAMES else label):
            return text.encode(), []
    return _legacy(data, name)
