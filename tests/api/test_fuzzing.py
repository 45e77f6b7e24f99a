"""Schemathesis sends what the OpenAPI document allows and forbids to a server of our own."""

import datetime
import re

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from tests.servers import serving

pytestmark = pytest.mark.process

SEED, EXAMPLES = 14083, 4
"""For each operation that takes input, this many sound requests and as many unsound ones."""
_VERIFIERS = re.compile(r"/submissions/\{number\}/.")


class Demo:
    """Random addresses would all answer 404, so these point at what the demo holds."""

    def __init__(self, server):
        self.server, self.accounts, self.session = server, server.accounts, requests.Session()
        self.session.trust_env = False
        self.draft_year = datetime.date.today().year - 1
        self.session.post(
            f"{server.url}/api/v1/drafts/",
            {"copy_of": "fuels-2022"},
            headers=self.headers("/drafts/"),
        ).raise_for_status()

    def headers(self, path):
        who = "admin" if "/drafts/" in path else "verifier" if _VERIFIERS.search(path) else "staff"
        return {"Authorization": f"Bearer {self.accounts[who]['token']}"}

    def parameters(self, path):
        reviewed = any(part in path for part in ("submissions", "findings", "audit-pack"))
        known = {
            "slug": self.accounts["staff"]["organisation"],
            "year": self.draft_year - reviewed,
            "edition": "fuels-2022",
            "table": "speeds" if "studies" in path else "fuels",
            "kind": "tables" if "studies" in path else "submitted",
            "source": "fleet",
            "step": "lines",
        } | dict.fromkeys(("id", "number", "position", "record"), 1)
        if "{id}" in path and "/jobs/" not in path:
            listing = path.partition("{id}")[0].format(**known)
            page = self.session.get(self.server.url + listing, headers=self.headers(path)).json()
            known["id"] = next((row["id"] for row in reversed(page.get("results", []))), 1)
        return {name: known[name] for name in re.findall(r"\{(\w+)\}", path) if name in known}


def fuzz(demo, operation, mode, statuses):
    parameters = demo.parameters(operation.path)
    takes_input = len(operation.body) or len(operation.query)

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES if takes_input else 1,
        phases=[Phase.generate],
        derandomize=False,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode, path_parameters=parameters))
    def send(case):
        response = case.call(
            session=demo.session, headers=demo.headers(operation.path), timeout=120
        )
        statuses.append(response.status_code)
        case.validate_response(response, checks=[not_a_server_error, response_schema_conformance])

    if takes_input or mode is GenerationMode.POSITIVE:
        send()


def _turn(operation):
    """Reading first, and last what would freeze or remove the things that others need."""
    ends = operation.path.endswith(("submit/", "opinion/", "publish/"))
    return operation.method == "delete", ends, operation.method != "get"


def test_no_request_causes_a_server_error_or_an_undocumented_answer(tmp_path, subtests):
    with serving(tmp_path, "--demo") as server:
        demo, statuses = Demo(server), []
        document = demo.session.get(f"{server.url}/api/v1/schema/?format=json").json()
        schema = schemathesis.openapi.from_dict(document)
        schema.config.update(base_url=server.url)
        # Else an unsound request would often be one with no token, and get no further.
        schema.config.generation.update(with_security_parameters=False)
        operations = [
            each.ok() for each in schema.include(path_regex="^/api/v1/").get_all_operations()
        ]
        for operation in sorted(operations, key=_turn):
            with subtests.test(operation.label):
                for mode in GenerationMode:
                    fuzz(demo, operation, mode, statuses)
        print({status: statuses.count(status) for status in sorted(set(statuses))})
        assert sum(status < 300 for status in statuses) > len(operations)
        assert "Traceback" not in server.log.read_text()
