"""What the benchmarks share: an installation to throw away, and work measured in its own process.

Importing this starts Django. With `DATABASE_URL` set, the installation gets a PostgreSQL database
of its own beside that one; otherwise it is SQLite.
"""

import atexit
import multiprocessing
import os
import resource
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django
import psycopg

ROOT = Path(__file__).parent.parent
_INSTALLED = "JANGBU_BENCHMARK"


def _sql(url: str, statement: str) -> None:
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(statement)


def _install() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    if os.environ.get(_INSTALLED):
        django.setup()
        return
    folder = tempfile.mkdtemp(prefix="jangbu-benchmark-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    os.environ.update({_INSTALLED: "1", "JANGBU_DATA_DIR": folder})
    if url := os.environ.get("DATABASE_URL"):
        name = f"jangbu_benchmark_{secrets.token_hex(4)}"
        _sql(url, f"CREATE DATABASE {name}")
        atexit.register(_sql, url, f"DROP DATABASE {name} WITH (FORCE)")
        os.environ["DATABASE_URL"] = urlsplit(url)._replace(path=name).geturl()
    django.setup()
    from django.core.management import call_command

    call_command("migrate", verbosity=0)


_install()

from django.db import connection  # noqa: E402
from django_scopes import scope  # noqa: E402

from accounts.models import Organisation  # noqa: E402


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_gb: float
    result: Any

    def __str__(self) -> str:
        return f"{self.seconds:8.2f} s {self.peak_gb:6.2f} GB"


def organisation(slug: str = "benchmark") -> Organisation:
    return Organisation.objects.get_or_create(slug=slug, name=slug)[0]


def peak_gb(process: int | str = "self") -> float:
    # On Linux, `ru_maxrss` starts from the parent's peak; VmHWM is this process's own.
    status = Path(f"/proc/{process}/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e9
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9


def _timed(work: Callable[..., Any], slug: str, arguments: tuple[Any, ...]) -> Measured:
    with scope(organisation=organisation(slug)):
        start = time.perf_counter()
        result = work(*arguments)
        return Measured(time.perf_counter() - start, peak_gb(), result)


def measure(work: Callable[..., Any], *arguments: Any, slug: str = "benchmark") -> Measured:
    """Run a module-level function in a new process, inside the organisation's scope."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_timed, work, slug, arguments).result()


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    """Run a module-level function in a new process, on a new installation."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        del os.environ[_INSTALLED]
        try:
            started = process.submit(work, *arguments)
        finally:
            os.environ[_INSTALLED] = "1"
        return started.result()


def conclude(targets: dict[str, bool]) -> None:
    """Print whether each target was met, and exit with 1 if one was not."""
    print(f"On {connection.display_name}, {os.cpu_count()} cores:")
    for target, met in targets.items():
        print(f"  {'met   ' if met else 'MISSED'} {target}")
    sys.exit(not all(targets.values()))
