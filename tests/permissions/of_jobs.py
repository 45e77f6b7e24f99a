from tests.permissions.matrix import ANYONE, MEMBERS, Route, thing

ROUTES = {
    "health": Route(ANYONE),
    "job-progress": Route(MEMBERS, (thing("job"),)),
    "api-job": Route(MEMBERS, (thing("job"),)),
}
