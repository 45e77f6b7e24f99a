"""An S3-compatible bucket that behaves as the data folder does, errors included."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files.base import File
from storages.backends.s3 import S3Storage

_IN_MEMORY_BYTES = 32 * 1024**2
ATTEMPTS = 3


@contextmanager
def _as_a_disk(name: str) -> Iterator[None]:
    try:
        yield
    except ClientError as error:
        gone = error.response.get("Error", {}).get("Code") in ("404", "NoSuchKey")
        raise OSError(errno.ENOENT if gone else errno.EIO, str(error), name) from error
    except (BotoCoreError, Boto3Error) as error:
        raise OSError(errno.EIO, str(error), name) from error


class Bucket(S3Storage):
    def __init__(self, *, addressing_style: str, **options: Any) -> None:
        super().__init__(
            **options,
            security_token=None,
            session_profile=None,
            file_overwrite=False,  # Two rows must not share a file that one of them may delete.
            max_memory_size=_IN_MEMORY_BYTES,
            transfer_config=TransferConfig(use_threads=False, preferred_transfer_client="classic"),
            client_config=Config(
                s3={"addressing_style": addressing_style},
                connect_timeout=5,
                retries={"mode": "standard", "total_max_attempts": ATTEMPTS},
                defaults_mode="legacy",  # "auto" would ask a metadata service for the region.
                # Many compatible services refuse the newer checksums. Files have their SHA-256s.
                request_checksum_calculation="when_required",
                response_checksum_validation="when_required",
            ),
        )

    def _open(self, name: str, mode: str = "rb") -> File:
        with _as_a_disk(name):
            file = super()._open(name, mode)
            # Fetched now, so that it can still be read if it is deleted, as an open file can.
            return file.open(mode)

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
