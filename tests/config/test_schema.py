from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema


def test_the_openapi_document_is_valid_and_complete():
    schema = SchemaGenerator().get_schema(public=True)
    validate_schema(schema)
    assert not GENERATOR_STATS, "A view could not be described."
    assert "/api/v1/organisations/{slug}/years/{year}/report.pdf" in schema["paths"]
