"""Signing in as a browser would, with an authenticator app and an identity provider of our own."""

import base64
import hashlib
import hmac
import json
import re
import secrets
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from django.urls import reverse

from tests.offices import PASSWORD, Person

CLIENT_ID, CLIENT_SECRET = "jangbu", "a secret that is long enough to sign with"


def code_of(key, steps_ahead=0):
    """RFC 6238."""
    step = int(time.time()) // 30 + steps_ahead
    mac = hmac.digest(base64.b32decode(key), step.to_bytes(8), "sha1")
    start = mac[-1] & 15
    return f"{int.from_bytes(mac[start : start + 4]) % 2**31 % 10**6:06}"


def set_up_two_factor(person):
    """The app's key, and the recovery codes."""
    address = reverse("mfa_activate_totp")
    key = re.search(r'id="key">(\w+)', person.get(address).text)[1]
    shown = person.post(address, {"code": code_of(key)}, follow=True)
    return key, re.findall(r"^\d{8}", shown.text, re.MULTILINE)


def sign_in(user, office=None, *, code=None, password=PASSWORD, browser=None):
    browser = browser or Person(office=office)
    browser.post(reverse("account_login"), {"login": user.username, "password": password})
    if code is not None:
        browser.answer = browser.post(reverse("mfa_authenticate"), {"code": code})
    return browser


def user_of(browser):
    return int(browser.session.get("_auth_user_id", 0)) or None


class _Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        server, (_, _, path, query, _) = self.server, urlsplit(self.path)
        if path == "/.well-known/openid-configuration":
            parts = ("authorization", "token", "userinfo")
            endpoints = {f"{name}_endpoint": f"{server.url}/{name}" for name in parts}
            self._send(200, endpoints | {"issuer": server.url, "jwks_uri": f"{server.url}/keys"})
        elif path == "/authorization":
            asked, code = dict(parse_qsl(query)), secrets.token_urlsafe()
            server.asked[code] = asked
            back = urlencode({"code": code, "state": asked["state"]})
            self._send(302, {}, Location=f"{asked['redirect_uri']}?{back}")
        elif path == "/userinfo" and self.headers["Authorization"] == "Bearer granted":
            self._send(200, server.person)
        else:
            self._send(404, {})

    def do_POST(self):
        server = self.server
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        asked = server.asked.pop(form["code"], {})
        proof = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest())
        given = (form["client_secret"], proof.decode().rstrip("="))
        if given != (CLIENT_SECRET, asked.get("code_challenge")):
            return self._send(400, {"error": "invalid_grant"})
        claims = {"iss": server.url, "aud": CLIENT_ID, "exp": time.time() + 600}
        token = jwt.encode(server.person | claims | server.claims, CLIENT_SECRET)
        return self._send(200, {"access_token": "granted", "id_token": token})

    def _send(self, status, body, **headers):
        self.send_response(status)
        for name, value in (headers | {"Content-Type": "application/json"}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *args):
        pass


@contextmanager
def identity_provider():
    """It signs in `person` without asking, and puts `claims` over those of its ID token."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Provider) as server:
        server.url, server.asked, server.claims = f"http://127.0.0.1:{server.server_port}", {}, {}
        server.person = {"sub": "7", "email": "new@example.org", "email_verified": True}
        server.environment = {
            "JANGBU_OIDC_URL": server.url,
            "JANGBU_OIDC_CLIENT_ID": CLIENT_ID,
            "JANGBU_OIDC_CLIENT_SECRET": CLIENT_SECRET,
            "JANGBU_OIDC_NAME": "Acme ID",
            "no_proxy": "127.0.0.1",
        }
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
