"""The OpenAPI document, as a newcomer reads it."""

import pytest

pytestmark = pytest.mark.any_database


def test_every_group_of_routes_is_described_and_the_example_quote_is_answered(office, manager):
    document = manager.get("/api/v1/schema/?format=json&lang=en").json()
    operations = [each for path in document["paths"].values() for each in path.values()]
    assert {each["tags"][0] for each in operations} == {tag["name"] for tag in document["tags"]}
    quote = document["paths"]["/api/v1/organisations/{slug}/calculate/"]["post"]
    [example] = quote["requestBody"]["content"]["application/json"]["examples"].values()
    answer = manager.post(office.url("api-calculate"), example["value"], "application/json")
    assert [leg["mode"] for leg in answer.json()["legs"]] == ["road", "sea"]
