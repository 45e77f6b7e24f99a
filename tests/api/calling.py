"""Calling the API with JSON."""


def send(person, route, *args, method="post", **body):
    return getattr(person, method)(person.office.url(route, *args), body, "application/json")


def sent(person, route, *args, **body):
    answer = send(person, route, *args, **body)
    assert answer.status_code < 300, answer.content.decode()
    return answer.json() if answer.content else None


def faults(answer, status=400):
    """Each field that an error names, with its message. The error must have the one shape."""
    body = answer.json()
    assert answer.status_code == status, body
    assert body["detail"] and body["code"] and body["errors"]
    assert all(set(error) == {"field", "message"} for error in body["errors"])
    return {error["field"]: error["message"] for error in body["errors"]}


def listed(person, route, *args, **query):
    """Every page's rows."""
    page = person.open(route, *args, **query).json()
    rows = page["results"]
    while page["next"]:
        page = person.get(page["next"]).json()
        rows += page["results"]
    return rows
