import pytest

from intake.messages import Message, Refusal, fill

KOREAN = {"{fuel!t} at {site}: {litres!n} L": "{site}의 {fuel!t}: {litres!n} L", "Diesel": "경유"}


def korean(text):
    return KOREAN.get(text, text)


def test_a_message_is_translated_when_it_is_shown_and_so_are_only_its_marked_values():
    values = {"fuel": "Diesel", "site": "Diesel", "litres": 1234.5}
    message = Message("{fuel!t} at {site}: {litres!n} L", values)
    assert message.text() == "Diesel at Diesel: 1,234.5 L"
    assert message.text(korean) == "Diesel의 경유: 1,234.5 L"


def test_a_list_is_joined_item_by_item():
    values = {"fuels": ["Diesel", "LPG"], "sizes": (1000, 0.5)}
    assert fill("{fuels!t}; {sizes!n}", values, korean) == "경유, LPG; 1,000, 0.5"


def test_an_empty_value_is_a_dash_but_zero_is_a_figure():
    assert fill("{a!n} {b} {c!n}", {"a": None, "b": "", "c": 0}) == "– – 0"


def test_a_year_is_not_formatted_as_a_figure():
    assert fill("in {year}", {"year": 2025}) == "in 2025"


def test_braces_in_a_users_text_are_printed_as_they_are():
    assert Message("“{name}”", {"name": "{other} {"}).text() == "“{other} {”"


def test_a_refusal_reads_in_english_and_keeps_its_message_for_translation():
    with pytest.raises(Refusal, match=r"^No Diesel\.$") as refused:
        raise Refusal("No {fuel!t}.", fuel="Diesel")
    assert refused.value.message.text(korean) == "No 경유."
