from tests.permissions.matrix import AUDITORS, Route

ROUTES = {"audit-pack": Route(AUDITORS, (2025,)), "api-audit-pack": Route(AUDITORS, (2025,))}
