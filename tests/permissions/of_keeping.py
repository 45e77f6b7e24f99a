from tests.permissions.matrix import FORM, MANAGERS, POST, Route

ROUTES = {
    "export": Route(MANAGERS, methods=FORM),
    "api-export": Route(MANAGERS, methods=POST),
    "api-export-file": Route(MANAGERS),
}
