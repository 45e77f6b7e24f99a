"""Requests to another company's host: only to allowed ones, within limits, never redirected."""

import base64
import json
import re
import socket
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import quote_plus, urljoin, urlsplit

from accounts import sealing
from exchange.ileap.terms import Json
from exchange.models import AllowedHost, Host
from intake.messages import N_, Refusal

REQUEST_SECONDS = 30.0
TOTAL_SECONDS = 900.0
MOST_MEGABYTES = 100
MOST_PAGES = 1000
_PORTS = {"http": 80, "https": 443}
_NEXT = re.compile(r'<([^>]*)>[^<]*?;\s*rel\s*=\s*"?(?:[\w ]* )?next\b', re.IGNORECASE)
_NOT_UNDERSTOOD = N_("The answer from {url} is not what iLEAP prescribes.")


def origin_of(url: str) -> str:
    """The scheme, host and port, written in one way."""
    with suppress(ValueError):
        parts = urlsplit(url)
        plain = re.fullmatch(r"[!-\[\]-~]+", url) and "@" not in parts.netloc
        if plain and parts.scheme in _PORTS and (name := parts.hostname):
            port = "" if parts.port in (None, _PORTS[parts.scheme]) else f":{parts.port}"
            return f"{parts.scheme}://{f'[{name}]' if ':' in name else name}{port}"
    raise Refusal(N_("“{url}” is not an address such as https://api.carrier.example."), url=url)


def require_allowed(url: str) -> None:
    if not AllowedHost.objects.filter(origin=origin_of(url)).exists():
        raise Refusal(
            N_("{origin} is not an allowed host. Ask the installation's admin to add it."),
            origin=origin_of(url),
        )


def _cut(line: socket.socket) -> None:
    with suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)


@dataclass(frozen=True)
class Answer:
    url: str
    status: int
    link: str
    body: bytes

    def require_success(self) -> None:
        if 300 <= self.status < 400:
            template = N_("{url} redirects elsewhere, which is not followed. Mend the address.")
            raise Refusal(template, url=self.url)
        if not 200 <= self.status < 300:
            template = N_("{url} answered with HTTP status {status}.")
            raise Refusal(template, url=self.url, status=self.status)

    def field(self, name: str, kind: type) -> Any:
        self.require_success()
        with suppress(ValueError, RecursionError, LookupError, TypeError):
            if isinstance(value := json.loads(self.body)[name], kind):
                return value
        raise Refusal(_NOT_UNDERSTOOD, url=self.url)


class Session:
    """One job's requests, which share its allowance of time, bytes and pages."""

    def __init__(self, host: Host) -> None:
        self.host, self.base = host, host.url.rstrip("/")
        self.deadline = time.monotonic() + TOTAL_SECONDS
        self.bytes_left, self.pages = MOST_MEGABYTES * 1_000_000, 0

    def _ask(self, url: str, headers: Mapping[str, str], body: bytes | None = None) -> Answer:
        require_allowed(url)
        parts = urlsplit(url)
        seconds = max(min(REQUEST_SECONDS, self.deadline - time.monotonic()), 0.001)
        due = time.monotonic() + seconds
        connect = HTTPSConnection if parts.scheme == "https" else HTTPConnection
        connection = connect(parts.netloc, timeout=seconds)
        target = parts._replace(scheme="", netloc="", fragment="").geturl() or "/"
        watchdog, failure = None, None
        try:
            connection.connect()
            # A socket's timeout starts again with every byte, so it cannot stop a trickle.
            watchdog = threading.Timer(due - time.monotonic(), _cut, [connection.sock])
            watchdog.start()
            connection.request("GET" if body is None else "POST", target, body, dict(headers))
            with connection.getresponse() as response:
                content = response.read(self.bytes_left + 1)
        except (OSError, HTTPException, UnicodeError) as error:
            failure = type(error).__name__
        finally:
            if watchdog:
                watchdog.cancel()
            connection.close()
        if time.monotonic() >= due:
            raise Refusal(N_("{url} did not answer in time."), url=url)
        if failure:
            raise Refusal(N_("{url} could not be reached ({error})."), url=url, error=failure)
        self.bytes_left -= len(content)
        if self.bytes_left < 0:
            raise Refusal(N_("The host sends more than {most} MB."), most=MOST_MEGABYTES)
        return Answer(url, response.status, response.getheader("Link", ""), content)

    @cached_property
    def _bearer(self) -> dict[str, str]:
        try:
            secret = sealing.unseal(self.host.client_secret)
        except sealing.UnreadableError:
            raise Refusal(
                N_(
                    "The installation's secret key has changed, so this host's client secret "
                    "cannot be read. Edit the host, and enter it again."
                )
            ) from None
        pair = f"{quote_plus(self.host.client_id)}:{quote_plus(secret)}"
        headers = {
            "Authorization": f"Basic {base64.b64encode(pair.encode()).decode()}",
            "Content-Type": "application/x-www-form-urlencoded",
            "Accept": "application/json",
        }
        url = self.host.token_url or f"{self.base}/auth/token"
        answer = self._ask(url, headers, b"grant_type=client_credentials")
        if answer.status in (400, 401, 403):
            raise Refusal(N_("{url} refused the client ID and secret."), url=url)
        if not re.fullmatch(r"[!-~]+", token := answer.field("access_token", str)):
            raise Refusal(_NOT_UNDERSTOOD, url=url)
        return {"Authorization": f"Bearer {token}", "Accept": "application/json"}

    def _get(self, url: str) -> Answer:
        if (answer := self._ask(url, self._bearer)).status != 401:
            return answer
        del self._bearer  # It may have expired between pages.
        return self._ask(url, self._bearer)

    def _following(self, answer: Answer) -> str | None:
        if not (found := _NEXT.search(answer.link)):
            return None
        with suppress(ValueError):
            if origin_of(url := urljoin(answer.url, found[1])) == origin_of(self.base):
                return url
        raise Refusal(N_("The link to the next page leaves the host: {url}"), url=found[1])

    def listed(self, path: str, *, may_be_denied: bool = False) -> Iterator[Any]:
        """Every item of every page. A host that lacks the route, as many do one, has none."""
        url: str | None = self.base + path
        seen: set[str] = set()
        while url:
            if url in seen or self.pages >= MOST_PAGES:
                template = N_("The host's pages go round in a circle, or are more than {most}.")
                raise Refusal(template, most=MOST_PAGES)
            answer = self._get(url)
            lacking = answer.status in (404, 501) or b'"NotImplemented"' in answer.body[:200]
            if (lacking or (may_be_denied and answer.status == 403)) and not seen:
                return
            seen.add(url)
            self.pages += 1
            yield from answer.field("data", list)
            url = self._following(answer)

    def send(self, event: Json) -> None:
        headers = self._bearer | {"Content-Type": "application/cloudevents+json; charset=UTF-8"}
        self._ask(f"{self.base}/2/events", headers, json.dumps(event).encode()).require_success()
