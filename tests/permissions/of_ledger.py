from tests.permissions.matrix import (
    EDITORS,
    FACTOR_ADMINS,
    FORM,
    MANAGERS,
    MEMBERS,
    POST,
    UNLIMITED_EDITORS,
    Route,
    thing,
)

ROUTES = {
    "year-new": Route(UNLIMITED_EDITORS, methods=FORM),
    "year-settings": Route(MANAGERS, (2025,), FORM),
    "adoption": Route(MANAGERS, (2025, "fuels-2017"), FORM),
    "draft-effect": Route(FACTOR_ADMINS, (thing("draft"),), FORM),
    "recalculate": Route(EDITORS, (2025,), POST),
    "lines": Route(MEMBERS, (2025,)),
    "line": Route(MEMBERS, (2025, "fleet", thing("driving"))),
    "problems": Route(MEMBERS, (2025,)),
    "api-year": Route(MEMBERS, (2025,)),
    "api-recalculate": Route(EDITORS, (2025,), POST),
}
