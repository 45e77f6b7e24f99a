"""People and scripts that use a real server over HTTP."""

import json
import re
import time
import urllib.request
from dataclasses import dataclass, field
from http.cookiejar import CookieJar
from typing import Any
from urllib.parse import urlencode

PATIENCE_SECONDS = 180
_TOKEN = re.compile(r'name="csrfmiddlewaretoken" value="([^"]+)"')


def _opener(*handlers: Any) -> urllib.request.OpenerDirector:
    return urllib.request.build_opener(urllib.request.ProxyHandler({}), *handlers)


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def http_error_302(self, request: Any, response: Any, *rest: Any) -> Any:
        return response


@dataclass
class Browser:
    """Anything but a page, or the redirect after a form, raises."""

    url: str
    cookies: CookieJar = field(default_factory=CookieJar)

    def _ask(self, path: str, body: bytes | None, status: int) -> str:
        opener = _opener(_NoRedirects, urllib.request.HTTPCookieProcessor(self.cookies))
        with opener.open(self.url + path, body, PATIENCE_SECONDS) as response:
            if response.status != status:
                raise OSError(f"{path} answered {response.status}, not {status}")
            return response.read().decode()

    def open(self, path: str) -> str:
        return self._ask(path, None, 200)

    def submit(self, path: str, **values: Any) -> float:
        """Open the form and send it. Gives the seconds that the sending took."""
        token = _TOKEN.findall(self.open(path))[0]
        start = time.perf_counter()
        self._ask(path, urlencode(values | {"csrfmiddlewaretoken": token}).encode(), 302)
        return time.perf_counter() - start


@dataclass(frozen=True)
class Script:
    url: str
    slug: str
    token: str

    def call(self, path: str, body: bytes | None = None, **headers: str) -> Any:
        headers["Authorization"] = f"Bearer {self.token}"
        request = urllib.request.Request(f"{self.url}/api/v1/{path}", body, headers)
        with _opener().open(request, timeout=PATIENCE_SECONDS) as response:
            return json.load(response)

    def import_file(self, content: bytes, poll_seconds: float = 0.1) -> float:
        """The seconds from the upload until the year's figures are current."""
        start = time.perf_counter()
        head = b'--edge\r\nContent-Disposition: form-data; name="file"; filename="log.csv"\r\n\r\n'
        job = self.call(
            f"organisations/{self.slug}/imports/",
            head + content + b"\r\n--edge--\r\n",
            **{"Content-Type": "multipart/form-data; boundary=edge"},
        )["job"]
        while (answer := self.call(f"jobs/{job}/"))["state"] != "done":
            if answer["state"] == "failed":
                raise OSError(f"An import failed: {answer['problems'][:3]}")
            time.sleep(poll_seconds)
        return time.perf_counter() - start
