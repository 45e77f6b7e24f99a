import os
import subprocess
import sys
import tomllib

import pytest

from config.cli import main
from tests.servers import ROOT


def test_the_web_application_loads_in_a_process_that_has_imported_nothing_else(tmp_path):
    program = (
        "from django.core.wsgi import get_wsgi_application as application; application(); "
        "from django.urls import reverse; print(reverse('health'))"
    )
    settings = {"DJANGO_SETTINGS_MODULE": "config.settings", "JANGBU_DATA_DIR": str(tmp_path)}
    command = [sys.executable, "-c", program]
    printed = subprocess.check_output(command, cwd=ROOT, env=os.environ | settings, text=True)
    assert printed == "/healthz\n"


def test_the_command_says_its_version(capsys):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"jangbu {version}\n"


def test_a_command_on_an_empty_database_says_so_in_one_line(tmp_path):
    settings = {"JANGBU_DATA_DIR": str(tmp_path), "DATABASE_URL": ""}
    command = [sys.executable, "-m", "config", "check-log"]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | settings, capture_output=True)
    (line,) = done.stderr.decode().splitlines()
    assert (done.returncode, "jangbu migrate" in line) == (1, True)
