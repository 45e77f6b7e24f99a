import re
import runpy

from tests.servers import ROOT

catalogue = runpy.run_path(str(ROOT / "locale" / "catalogue.py"))
FIELDS = re.compile(r"\{[^}]*\}|%\(\w+\)s")


def test_every_message_has_korean_and_no_korean_is_left_over():
    messages, korean = catalogue["messages"](), catalogue["translations"]()
    assert sorted(messages.keys() - korean.keys()) == [], (
        "Run `make messages`, then translate these."
    )
    assert sorted(korean.keys() - messages.keys()) == [], "Run `make messages` to drop these."


def test_a_translation_has_the_same_fields_as_its_message():
    differing = [
        message
        for message, korean in catalogue["translations"]().items()
        if set(FIELDS.findall(message)) != set(FIELDS.findall(korean))
    ]
    assert differing == []
