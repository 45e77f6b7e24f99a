"""Serving a file that a user sent, so that no browser runs it."""

from typing import Any

from django.http import FileResponse

_PICTURES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


def inert(file: Any, name: str) -> FileResponse:
    """A photo is shown, if its bytes say that it is one. Anything else is only downloaded."""
    head = file.read(8)
    file.seek(0)
    picture = next((kind for start, kind in _PICTURES.items() if head.startswith(start)), None)
    return FileResponse(
        file,
        as_attachment=picture is None,
        filename=name,
        content_type=picture or "application/octet-stream",
        headers={
            "Content-Security-Policy": "default-src 'none'; sandbox",
            "Cache-Control": "private, no-store",
        },
    )
