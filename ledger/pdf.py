"""HTML to PDF, with our own stylesheets and fonts and nothing else."""

import mimetypes
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from django.conf import settings
from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

from intake.messages import N_, Refusal

# A name that never resolves. It only gives relative addresses something to be relative to.
_ORIGIN = "http://jangbu.invalid"
_one_at_a_time = threading.Lock()  # Pango's font maps are not safe across threads.


def _weasyprint() -> Any:
    try:
        import weasyprint
    except OSError as error:
        raise Refusal(
            N_(
                "PDFs need the Pango library, which this server lacks. On Debian or Ubuntu, "
                "install libpango-1.0-0 and libpangoft2-1.0-0; on macOS, run “brew install pango”. "
                "Then restart Jangbu."
            )
        ) from error
    return weasyprint


def _static_files_only(weasyprint: Any) -> Any:
    class Fetcher(weasyprint.urls.URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            prefix = _ORIGIN + settings.STATIC_URL
            path = (
                finders.find(unquote(url.removeprefix(prefix))) if url.startswith(prefix) else None
            )
            if path is None:
                raise ValueError(f"A PDF may not load {url}")
            content_type = mimetypes.guess_type(path)[0] or "application/octet-stream"
            return weasyprint.urls.URLFetcherResponse(
                url, Path(path).read_bytes(), {"Content-Type": content_type}
            )

    return Fetcher()


def render(template: str, context: Mapping[str, Any]) -> bytes:
    html = render_to_string(template, context)
    with _one_at_a_time:
        weasyprint = _weasyprint()
        page = weasyprint.HTML(
            string=html, base_url=_ORIGIN, url_fetcher=_static_files_only(weasyprint)
        )
        return page.write_pdf()
