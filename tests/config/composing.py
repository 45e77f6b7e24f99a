"""What `docker compose up` would start, as plain processes.

Commands, variables, order and health checks are read from the compose file and the Dockerfile.
Only hosts, ports and the data folder are changed, to loopback, free ports and a folder of ours.
"""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from graphlib import TopologicalSorter
from pathlib import Path

import yaml

from tests.servers import COMMAND, ROOT, free_port, wait_until

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
# PostgreSQL refuses to run as root.
_AS_DATABASE = {"user": "postgres"} if os.geteuid() == 0 else {}


class UnsetError(Exception):
    """Compose itself refuses to start."""


def instruction(name):
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
    return " ".join(line.removeprefix(name) for line in lines if line.startswith(f"{name} "))


def _interpolated(text, dotenv):
    def value(match):
        if not dotenv.get(match[1]):
            raise UnsetError(f"{match[1]}: {match[2]}")
        return dotenv[match[1]]

    filled = re.sub(r"\$\{(\w+):\?([^}]*)\}", value, str(text))
    assert "$" not in filled, f"This kind of substitution is not imitated: {text}"
    return filled


def variables(name, dotenv):
    """A container's environment: the image's, then `.env`, then the service's own."""
    service, found = SERVICES[name], {}
    if "build" in service:
        found |= dict(pair.split("=", 1) for pair in shlex.split(instruction("ENV")))
    if service.get("env_file") == ".env":
        found |= dotenv
    return found | {k: _interpolated(v, dotenv) for k, v in service.get("environment", {}).items()}


def command(name):
    given = SERVICES[name].get("command")
    return shlex.split(given) if given else json.loads(instruction("CMD"))


class Project:
    def __init__(self, folder, dotenv):
        self.folder, self.dotenv, self.processes = folder, dotenv, {}
        self.ports = {port: str(free_port()) for port in ("5432", "6379", "8000")}
        self.url = f"http://127.0.0.1:{self.ports['8000']}"
        self.cluster = None
        ours = COMMAND or ["env", f"PYTHONPATH={ROOT}", sys.executable, "-m", "config"]
        script = folder / "bin" / "jangbu"
        script.parent.mkdir()
        script.write_text(f'#!/bin/sh\nexec {shlex.join(ours)} "$@"\n')
        script.chmod(0o755)
        debians = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
        self.path = os.pathsep.join([str(script.parent), *debians, os.environ["PATH"]])

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for name, process in reversed(self.processes.items()):
            process.send_signal(signal.SIGQUIT if name == "postgres" else signal.SIGKILL)
            process.wait()
            print(f"== {name}\n{self.log(name)}")  # Shown if the test has failed.
        if self.cluster:
            shutil.rmtree(self.cluster)

    def _local(self, name, text):
        text = re.sub(rf"(?<=[@/])({'|'.join(SERVICES)})(?=:\d)|^0\.0\.0\.0$", "127.0.0.1", text)
        text = re.sub(rf"\b({'|'.join(self.ports)})\b", lambda port: self.ports[port[0]], text)
        mounts = dict(reversed(each.split(":")) for each in SERVICES[name].get("volumes", ()))
        return str(self.folder / "volumes" / mounts[text]) if text in mounts else text

    def _environment(self, name):
        given = {k: self._local(name, v) for k, v in variables(name, self.dotenv).items()}
        if "build" in SERVICES[name]:
            assert f"@127.0.0.1:{self.ports['5432']}/" in given["DATABASE_URL"]
            assert f"//127.0.0.1:{self.ports['6379']}/" in given["REDIS_URL"]
            assert Path(given["JANGBU_DATA_DIR"]).is_relative_to(self.folder), "It needs a volume."
        return given | {"PATH": self.path, "HOME": str(self.folder), "LANG": "C.UTF-8"}

    def _postgres(self, environment):
        """As the official image does: a superuser with a password, and a database of its name."""
        self.cluster = Path(tempfile.mkdtemp(prefix="jangbu-compose-"))
        if _AS_DATABASE:
            shutil.chown(self.cluster, **_AS_DATABASE)
        user, password = environment["POSTGRES_USER"], self.cluster / "password"
        password.write_text(environment["POSTGRES_PASSWORD"])
        options = {"env": environment, "cwd": self.cluster, **_AS_DATABASE}
        initdb = ["initdb", "-N", "-D", "data", "-U", user, "-A", "scram-sha-256"]
        subprocess.check_output([*initdb, "--pwfile", password], **options)
        server, create = ["postgres", "-D", "data", "-F"], f"CREATE DATABASE {user}".encode()
        subprocess.check_output(
            [server[0], "--single", *server[1:], "postgres"], input=create, **options
        )
        return [*server, "-h", "127.0.0.1", "-p", self.ports["5432"], "-k", ""], options

    def start(self, name):
        options = {"env": self._environment(name), "cwd": self.folder}
        if name == "postgres":
            arguments, options = self._postgres(options["env"])
        elif name == "redis":
            arguments = ["redis-server", "--bind", "127.0.0.1", "--port", self.ports["6379"]]
        else:
            arguments = [self._local(name, word) for word in command(name)]
        with (self.folder / f"{name}.log").open("ab") as log:
            self.processes[name] = subprocess.Popen(arguments, stdout=log, stderr=log, **options)
        return self.processes[name]

    def stop(self, name):
        self.processes[name].terminate()
        return self.processes[name].wait(120)

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def is_healthy(self, name):
        check = self._local(name, SERVICES[name]["healthcheck"]["test"])
        assert any(port in check for port in self.ports.values()), "It must name its port."
        done = subprocess.run(check, shell=True, env=self._environment(name), capture_output=True)
        return done.returncode == 0

    def _wait_for(self, name, condition):
        process = self.processes[name]
        if condition == "service_completed_successfully":
            assert process.wait(240) == 0
        else:
            assert condition == "service_healthy"
            wait_until(lambda: process.poll() is not None or self.is_healthy(name))
            assert process.poll() is None

    def up(self):
        """Like `up --wait`."""
        needs = {name: service.get("depends_on", {}) for name, service in SERVICES.items()}
        for name in TopologicalSorter(needs).static_order():
            for other, need in needs[name].items():
                self._wait_for(other, need["condition"])
            self.start(name)
        for name, service in SERVICES.items():
            if "healthcheck" in service:
                self._wait_for(name, "service_healthy")
