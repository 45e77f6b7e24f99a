"""The server's processes: each alone for a large installation, or all together under `serve`."""

import argparse
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import Any

from config import environment
from config.commands.base import require_database, start_django

LOOPBACK = "127.0.0.1"
WEB_THREADS = 8
GRACE_SECONDS = 5
_SUPERVISED = "JANGBU_SUPERVISED"


def _migrate() -> None:
    from django.core.management import call_command

    from config.resealing import reseal

    require_database()
    call_command("migrate", interactive=False, verbosity=0)
    reseal()


def _say(text: str) -> None:
    print(text, flush=True)


def _offer_first_admin() -> None:
    from django.conf import settings

    from accounts import services

    if path := services.first_admin_path():
        _say(f"There is no admin yet. This link creates one, once:\n  {settings.BASE_URL}{path}")


def _web_server(listener: socket.socket) -> Any:
    import waitress
    from django.conf import settings
    from django.core.wsgi import get_wsgi_application

    # Only a proxy can reach the port in production, so whoever connects is taken for one.
    proxied = {
        "trusted_proxy": "*",
        "trusted_proxy_count": settings.PROXIES,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
    direct = {"url_scheme": settings.BASE_URL.partition(":")[0]}
    return waitress.create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=WEB_THREADS,
        ident="",
        **(proxied if settings.PROXIES else direct),
    )


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise SystemExit(
            f"jangbu: cannot serve on {host}:{port} ({reason}). Try another --port."
        ) from error


def _exit_on_termination() -> None:
    def leave(number: int, frame: FrameType | None) -> None:
        signal.signal(number, signal.SIG_IGN)
        raise SystemExit(0)

    signal.signal(signal.SIGTERM, leave)
    signal.signal(signal.SIGINT, leave)


def _celery(*arguments: str) -> int:
    if os.environ.get(_SUPERVISED):
        # Our standard input closes when `serve` dies, however it dies.
        def follow() -> None:
            os.read(sys.stdin.fileno(), 1)
            os._exit(1)

        threading.Thread(target=follow, daemon=True).start()
    start_django()
    from config.celery import app

    app.start(["--quiet", *arguments])
    return 0


class _Child:
    """A worker or scheduler that is started again if it dies."""

    def __init__(self, command: str) -> None:
        self.command, self.stopping = command, False
        self.process = self._start()
        threading.Thread(target=self._watch, daemon=True).start()

    def _start(self) -> subprocess.Popen[bytes]:
        # -P: a folder called `config` in the user's working directory must not shadow ours.
        path = os.pathsep.join(
            filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")])
        )
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "config", self.command],
            stdin=subprocess.PIPE,
            env=os.environ | {_SUPERVISED: "1", "PYTHONPATH": path},
        )

    def _watch(self) -> None:
        while True:
            status = self.process.wait()
            time.sleep(1)
            if self.stopping:
                return
            _say(f"The {self.command} stopped with status {status}, and is being started again.")
            self.process = self._start()


def _stop(children: list[_Child]) -> None:
    """A job that is cut short has committed nothing, and runs again after the next start."""
    for child in children:
        child.stopping = True
        child.process.terminate()
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(max(deadline - time.monotonic(), 0))
        child.process.kill()
        child.process.wait()


def serve(call: argparse.Namespace) -> int:
    _exit_on_termination()
    listener = _listen(LOOPBACK, call.port)
    os.environ[environment.LISTENING] = f"{LOOPBACK}:{call.port}"
    start_django()
    from django.conf import settings

    from jobs import broker

    _migrate()
    broker.prepare()
    if call.demo:
        from config import demo

        _say("Preparing the demo…")
        _say(demo.prepare())
    else:
        _offer_first_admin()
    server, children = _web_server(listener), []
    try:
        children += [_Child("worker"), _Child("beat")]
        _say(f"Jangbu is at http://{LOOPBACK}:{call.port}/ with its data in {settings.DATA_DIR}")
        server.run()
    finally:
        _stop(children)
    return 0


def migrate(call: argparse.Namespace) -> int:
    start_django()
    _migrate()
    _offer_first_admin()
    return 0


def web(call: argparse.Namespace) -> int:
    _exit_on_termination()
    os.environ[environment.LISTENING] = f"{call.host}:{call.port}"
    start_django()
    _web_server(_listen(call.host, call.port)).run()
    return 0


def worker(call: argparse.Namespace) -> int:
    return _celery("worker", "--without-gossip", "--without-mingle", "--without-heartbeat")


def beat(call: argparse.Namespace) -> int:
    # The schedule is fixed and every task on it is safe to repeat, so no state is kept.
    return _celery("beat", "--scheduler", "celery.beat:Scheduler")
