"""Where files are stored: in the data folder, or in the bucket that JANGBU_STORAGE_URL names."""

from importlib.util import find_spec
from typing import Any, NoReturn
from urllib.parse import parse_qsl, unquote, urlsplit

from config import environment

NAME = "JANGBU_STORAGE_URL"
_OPTIONS = ("endpoint", "region", "addressing", "credentials")


def _refuse(reason: str) -> NoReturn:
    """The address itself is never shown, since it holds a secret."""
    environment.refuse(f"{NAME} {reason}.")


def backend(url: str) -> dict[str, Any]:
    if not url:
        return {"BACKEND": "keeping.folders.Folder"}
    try:
        parts = urlsplit(url)
        given = dict(parse_qsl(parts.query, keep_blank_values=True))
        endpoint = urlsplit(given.get("endpoint", "https://aws"))
        sound = parts.scheme == "s3" and parts.hostname and not (parts.port or parts.fragment)
    except ValueError:
        sound = False
    if not sound or "@" in parts.path + parts.query:
        _refuse("must be like s3://KEY:SECRET@BUCKET/FOLDER, with any / in the secret as %2F")
    if given.keys() - _OPTIONS:
        _refuse(f"takes only these options: {', '.join(_OPTIONS)}")
    if endpoint.scheme not in ("http", "https") or not endpoint.hostname:
        _refuse("needs an endpoint such as https://storage.example.com")
    addressing = given.get("addressing", "path" if "endpoint" in given else "auto")
    if addressing not in ("auto", "path", "virtual"):
        _refuse("needs addressing=path or addressing=virtual")
    # Without keys boto would look for some by itself, even by asking a metadata service.
    keyed = parts.username and parts.password and "credentials" not in given
    if not (keyed or (given.get("credentials") == "ambient" and "@" not in parts.netloc)):
        _refuse("needs either KEY:SECRET@ before the bucket, or ?credentials=ambient")
    if not (find_spec("storages") and find_spec("boto3")):
        _refuse("needs Jangbu to be installed with its extra: pip install 'jangbu[s3]'")
    return {
        "BACKEND": "keeping.buckets.Bucket",
        "OPTIONS": {
            "bucket_name": parts.netloc.rpartition("@")[2],
            "location": unquote(parts.path).strip("/"),
            "access_key": unquote(parts.username or "") or None,
            "secret_key": unquote(parts.password or "") or None,
            "endpoint_url": given.get("endpoint"),
            "region_name": given.get("region"),
            "addressing_style": addressing,
        },
    }
