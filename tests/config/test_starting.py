import os
import subprocess
import sys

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
