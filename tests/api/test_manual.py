"""Each `curl` of the manual is sent, and must answer with at least the JSON shown under it."""

import json
import re
import shlex

import pytest

from tests.servers import ROOT

MANUAL = (ROOT / "docs" / "api.md").read_text()


def assert_holds(answer, shown):
    if isinstance(shown, dict):
        for name, value in shown.items():
            assert_holds(answer[name], value)
    elif isinstance(shown, list):
        for pair in zip(answer, shown, strict=True):
            assert_holds(*pair)
    else:
        assert answer == (pytest.approx(shown) if isinstance(shown, float) else shown)


def test_the_manuals_examples_give_what_it_says(office, manager):
    examples = re.findall(r"```sh\n(.*?)```\n```json\n(.*?)```", MANUAL, re.DOTALL)
    assert len(examples) == MANUAL.count("curl ") > 0
    for command, shown in examples:
        words = shlex.split(command)
        assert words[:3] == ["curl", "-H", "Authorization: Bearer $TOKEN"]
        url = words[3].replace("$ORG", f"/api/v1/organisations/{office.organisation.slug}")
        match words[4:]:
            case ["--json", body]:
                answer = manager.post(url, body, "application/json")
            case others:
                assert not others
                answer = manager.get(url)
        assert_holds(answer.json(), json.loads(shown))
        office.work()
