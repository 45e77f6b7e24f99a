"""An S3-compatible bucket that behaves as the data folder does, errors included."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO, Any, Self

from boto3.exceptions import Boto3Error
from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files.base import File
from storages.backends.s3 import S3Storage

_IN_MEMORY_BYTES = 32 * 1024**2
_ATTEMPTS = 3


@contextmanager
def _as_a_disk(name: str) -> Iterator[None]:
    try:
        yield
    except ClientError as error:
        gone = error.response.get("Error", {}).get("Code") in ("404", "NoSuchKey")
        raise OSError(errno.ENOENT if gone else errno.EIO, str(error), name) from error
    except (BotoCoreError, Boto3Error) as error:
        raise OSError(errno.EIO, str(error), name) from error


class _Fetched(File):
    """Like an open file, it can still be read once it is deleted, and can be opened again."""

    def __init__(self, bucket: "Bucket", name: str) -> None:
        self._fetch = partial(bucket.fetch, name)
        super().__init__(self._fetch(), name)

    def open(self, *args: Any, **kwargs: Any) -> Self:
        if self.closed:
            self.file = self._fetch()
        self.seek(0)
        return self


class Bucket(S3Storage):
    def __init__(self, *, addressing_style: str, **options: Any) -> None:
        super().__init__(
            **options,
            security_token=None,
            session_profile=None,
            file_overwrite=False,  # Two rows must not share a file that one of them may delete.
            transfer_config=TransferConfig(use_threads=False, preferred_transfer_client="classic"),
            client_config=Config(
                s3={"addressing_style": addressing_style},
                connect_timeout=5,
                retries={"mode": "standard", "total_max_attempts": _ATTEMPTS},
                defaults_mode="legacy",  # "auto" would ask a metadata service for the region.
                # Many compatible services refuse the newer checksums. Files have their SHA-256s.
                request_checksum_calculation="when_required",
                response_checksum_validation="when_required",
            ),
        )

    def fetch(self, name: str) -> IO[bytes]:
        """One request, where the library makes three and takes a missing bucket for a lost file."""
        copy = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115 (the caller closes it)
        with _as_a_disk(name):
            shutil.copyfileobj(self.bucket.Object(self._normalize_name(name)).get()["Body"], copy)
        copy.seek(0)
        return copy

    def _open(self, name: str, mode: str = "rb") -> File:
        return _Fetched(self, name) if mode == "rb" else super()._open(name, mode)

    def _save(self, name: str, content: File) -> str:
        with _as_a_disk(name):
            return super()._save(name, content)

    def delete(self, name: str) -> None:
        with _as_a_disk(name):
            super().delete(name)

    def exists(self, name: str) -> bool:
        with _as_a_disk(name):
            return super().exists(name)

    def listdir(self, name: str) -> tuple[list[str], list[str]]:
        with _as_a_disk(name):
            return super().listdir(name)

    def size(self, name: str) -> int:
        with _as_a_disk(name):
            return super().size(name)
