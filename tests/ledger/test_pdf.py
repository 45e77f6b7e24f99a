import io
import socket

import pytest
from PIL import Image
from pypdf import PdfReader

from ledger import pdf


def test_the_renderer_loads_our_static_files_and_nothing_else(settings, tmp_path, monkeypatch):
    (ours := tmp_path / "static").mkdir()
    for path, width in ((ours / "ours.png", 3), (tmp_path / "private.png", 5)):
        Image.new("RGB", (width, 2)).save(path)
    settings.STATICFILES_DIRS = [ours]
    private = tmp_path / "private.png"
    with socket.create_server(("127.0.0.1", 0)) as listener:
        outside = [
            f"http://127.0.0.1:{listener.getsockname()[1]}/static/ours.png",
            private.as_uri(),
            "/static/../private.png",
            "/static/%2e%2e/private.png",
            f"/static/{private}",
        ]
        uses = (
            '<img src="{0}"><link rel="stylesheet" href="{0}"><link rel="attachment" href="{0}">'
            '<svg width="9" height="9"><image href="{0}" width="9" height="9"/></svg>'
            '<style>@import "{0}"; @font-face {{ font-family: a; src: url({0}) }}</style>'
        )
        html = '<img src="/static/ours.png">' + "".join(map(uses.format, outside))
        monkeypatch.setattr(pdf, "render_to_string", lambda *args: html)
        made = PdfReader(io.BytesIO(pdf.render("", {})))
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert [each.image.width for each in made.pages[0].images] == [3]
    assert not made.attachments
