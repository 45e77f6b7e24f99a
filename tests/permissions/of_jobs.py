from tests.permissions.matrix import MEMBERS, Route, thing

ROUTES = {
    "job-progress": Route(MEMBERS, (thing("job"),)),
    "api-job": Route(MEMBERS, (thing("job"),)),
}
