import pytest
from django.urls import reverse

from accounts.views.users import TokensPage

pytestmark = pytest.mark.any_database
POLICY = {
    "default-src 'self'",
    *("object-src 'none'", "frame-src 'none'", "base-uri 'none'"),
    *("frame-ancestors 'none'", "form-action 'self'"),
}


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/o/acme/sites/", 200),
        ("/o/acme/sites", 301),
        ("/o/acme/audit/?export=csv", 200),
        ("/installation/", 403),
        ("/nothing/", 404),
        ("/api/v1/nothing/", 404),
        ("/static/icon.svg", 200),
        ("/livez", 200),
        (reverse("api-docs"), 200),
        (reverse("tokens"), 500),
    ],
)
def test_every_kind_of_response_has_the_policy_and_an_id(manager, monkeypatch, path, status):
    monkeypatch.setattr(TokensPage, "get", lambda *args: 1 / 0)
    manager.raise_request_exception = False
    response = manager.get(path)
    assert response.status_code == status
    assert set(response["Content-Security-Policy"].split("; ")) == POLICY
    assert len(response["X-Request-ID"]) == 32
