"""The REST routes. They point at what the other apps' modules have made."""

from tests.permissions.matrix import (
    ANYONE,
    AUDITORS,
    EDITORS,
    ENGAGED,
    FACTOR_ADMINS,
    MANAGERS,
    MEMBERS,
    POST,
    SIGNED_IN,
    UNLIMITED,
    UNLIMITED_EDITORS,
    Route,
    thing,
)

YEAR, VERSION, STUDY, DRAFT = (2020,), (2020, 2), (thing("study"),), (thing("draft"),)


def endpoint(name, view=MEMBERS, edit=EDITORS, bulk=True):
    return {
        f"api-{name}-list": Route(view, writing={"post": edit}),
        f"api-{name}": Route(view, (thing(name),), writing={"patch": edit, "delete": edit}),
    } | ({f"api-{name}-bulk": Route(edit, methods=POST)} if bulk else {})


_OWN = ("vehicle", "driving", "facility", "fuel", "leg")
_SHARED = ("place", "category", "freight-energy", "refrigerant-loss", "freight-activity")
_ENDPOINTS = [
    *map(endpoint, _OWN),
    *(endpoint(name, edit=UNLIMITED_EDITORS) for name in ("site", "department")),
    *(endpoint(name, UNLIMITED, UNLIMITED_EDITORS) for name in _SHARED),
    *(endpoint(name, edit=UNLIMITED_EDITORS, bulk=False) for name in ("price", "supplier-factor")),
    *(endpoint(name, UNLIMITED, UNLIMITED_EDITORS, bulk=False) for name in ("holding", "study")),
]
ROUTES = {name: route for routes in _ENDPOINTS for name, route in routes.items()} | {
    "api-docs": Route(ANYONE),
    "api-organisations": Route(SIGNED_IN),
    "api-editions": Route(SIGNED_IN),
    "api-edition": Route(SIGNED_IN, ("fuels-2022",)),
    "api-edition-table": Route(SIGNED_IN, ("fuels-2022", "fuels")),
    "api-drafts": Route(FACTOR_ADMINS, methods=("get", "post")),
    "api-draft": Route(FACTOR_ADMINS, DRAFT, ("get", "patch", "delete")),
    "api-draft-table": Route(FACTOR_ADMINS, (*DRAFT, "fuels"), ("get", "post")),
    "api-draft-publish": Route(FACTOR_ADMINS, DRAFT, POST),
    "api-calculate": Route(MEMBERS, methods=POST),
    "api-chain": Route(MEMBERS, (thing("leg"),)),
    "api-intensity": Route(UNLIMITED, (thing("category"),)),
    "api-years": Route(MEMBERS, writing={"post": UNLIMITED_EDITORS}),
    "api-year-settings": Route(MEMBERS, YEAR, writing={"patch": MANAGERS}),
    "api-adoption": Route(MANAGERS, (2025, "fuels-2022"), ("get", "post")),
    "api-runs": Route(UNLIMITED, YEAR),
    "api-lines": Route(MEMBERS, (2025,)),
    "api-line": Route(MEMBERS, (2025, "fleet", thing("driving"))),
    "api-problems": Route(MEMBERS, (2025,)),
    "api-checklist": Route(UNLIMITED, YEAR),
    "api-correction": Route(MANAGERS, YEAR, POST),
    "api-versions": Route(UNLIMITED, YEAR),
    "api-version": Route(UNLIMITED, VERSION),
    "api-version-document": Route(UNLIMITED, (*VERSION, "submitted")),
    **{
        f"api-{name}": Route(ENGAGED, VERSION, POST)
        for name in ("review", "changes-request", "opinion", "finding-new")
    },
    "api-sample": Route(AUDITORS, VERSION, writing={"post": ENGAGED}),
    "api-sample-agree": Route(ENGAGED, (*VERSION, 1), POST),
    "api-findings": Route(AUDITORS, YEAR),
    "api-finding": Route(AUDITORS, (*YEAR, 1)),
    "api-finding-reply": Route(UNLIMITED_EDITORS | ENGAGED, (*YEAR, 1), POST),
    "api-study-example": Route(UNLIMITED_EDITORS, methods=POST),
    "api-study-results": Route(UNLIMITED, STUDY),
    "api-study-step": Route(UNLIMITED, (*STUDY, "lines")),
    "api-study-table": Route(UNLIMITED, (*STUDY, "speeds"), writing={"put": UNLIMITED_EDITORS}),
    **{
        f"api-study-{name}": Route(UNLIMITED_EDITORS, STUDY, POST)
        for name in ("import", "recalculate", "suggestions")
    },
    "api-study-versions": Route(UNLIMITED, STUDY, writing={"post": MANAGERS}),
    "api-study-reopen": Route(MANAGERS, STUDY, POST),
    "api-study-document": Route(UNLIMITED, (*STUDY, "tables")),
}
