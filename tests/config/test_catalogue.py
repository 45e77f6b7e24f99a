import ast
import re
import runpy
from collections import Counter

from allauth.account.adapter import get_adapter
from django.conf import settings
from django.contrib.auth import password_validation
from django.forms import fields as django_fields
from django.template import Context, Template
from django.utils import translation
from rest_framework import exceptions
from rest_framework import fields as api_fields

from intake.messages import REWORDED, Message
from tests.servers import ROOT

catalogue = runpy.run_path(str(ROOT / "locale" / "catalogue.py"))
KOREAN = catalogue["translations"]()
FORMS = {form: korean for message, korean in KOREAN.items() for form in catalogue["forms"](message)}
TEMPLATES = {
    str(path.relative_to(ROOT)): path.read_text(encoding="utf-8")
    for path in (ROOT / "templates").rglob("*.*")
}
FIELDS = re.compile(r"\{[^}]*\}|%\(\w+\)[\d.]*\w|%[sd]\b|</?\w+")
HANGUL = re.compile("[가-힣]")
WORD = re.compile(r"\b[A-Za-z][a-z]{2,}\b")
SAME_IN_KOREAN = {
    *("Jangbu", "English", "Scope", "Tier", "Excel", "Ctrl", "Enter"),
    *("Gcal", "Mcal", "tkm", "peq"),
}


def test_every_message_has_korean_and_no_korean_is_left_over():
    messages = catalogue["messages"]()
    assert messages.keys() - KOREAN.keys() == set(), "Run `make messages`, then translate these."
    assert KOREAN.keys() - messages.keys() == set(), "Run `make messages` to drop these."


def test_a_translation_has_the_same_fields_as_its_message():
    def fields(text):
        return set(FIELDS.findall(text)), Counter(re.findall(r"%[sd]\b", text))

    assert [form for form, korean in FORMS.items() if fields(form) != fields(korean)] == []


def test_a_message_that_counts_has_two_forms_in_english_and_one_in_korean():
    template = Template(
        "{% blocktranslate count count=n %}{{ count }} line{% plural %}{{ count }} lines"
        "{% endblocktranslate %}"
    )

    def said(language):
        with translation.override(language):
            return [template.render(Context({"n": n})) for n in (1, 2)]

    assert said("en") == ["1 line", "2 lines"]
    assert said("ko") == ["1건", "2건"]
    assert [form for form in FORMS if re.search(r"[a-z]\(e?s\)", form)] == []


def test_a_message_that_was_stored_in_an_earlier_wording_still_has_korean():
    assert set(REWORDED.values()) <= KOREAN.keys()
    assert all({*FIELDS.findall(a)} == {*FIELDS.findall(b)} for a, b in REWORDED.items())
    stored = Message("{count!n} warning(s) about the records are open.", {"count": 4})
    with translation.override("ko"):
        assert stored.text(translation.gettext) == "기록에 대한 경고가 4건 남아 있습니다."


def test_english_copied_into_the_catalogue_is_no_translation():
    copied = [
        message
        for message, korean in KOREAN.items()
        if not HANGUL.search(korean) and set(WORD.findall(FIELDS.sub("", korean))) - SAME_IN_KOREAN
    ]
    assert copied == []


def test_the_catalogue_reads_every_app_and_every_way_of_marking_a_message():
    """It knows no contexts or lazy plurals, and cannot see a message that is put together first."""
    own = [app for app in settings.INSTALLED_APPS if (ROOT / app).is_dir()]
    assert set(own) <= set(catalogue["APPS"])
    unread = re.compile(r"\bn?pgettext|\bngettext_lazy|\{% (?:block)?trans\w* [^%]*\bcontext ")
    sources = {
        str(path.relative_to(ROOT)): path.read_text(encoding="utf-8")
        for app in catalogue["APPS"]
        for path in (ROOT / app).rglob("*.py")
    }
    assert [name for name, text in (sources | TEMPLATES).items() if unread.search(text)] == []
    composed = [
        f"{name}:{call.lineno}"
        for name, text in sources.items()
        for call in ast.walk(ast.parse(text))
        if isinstance(call, ast.Call)
        and getattr(call.func, "id", None) in catalogue["KEYWORDS"]
        and any(isinstance(text, ast.JoinedStr | ast.BinOp | ast.IfExp) for text in call.args[:2])
    ]
    assert composed == []


def test_no_template_has_words_outside_a_translation():
    tags = re.compile(
        r"\{% blocktranslate.*?endblocktranslate %\}|\{%.*?%\}|\{\{.*?\}\}|\{#.*?#\}", re.S
    )
    markup = re.compile(r'<code>.*?</code>|<[^>]* lang="en"[^>]*>[^<]*|<[^>]*>|&\w+;', re.S)
    spoken = re.compile(r'\b(?:aria-label|title|placeholder|alt)="([^"]*)"')
    bare = {}
    for name, source in TEMPLATES.items():
        source = tags.sub("", source)
        text = " ".join([markup.sub(" ", source), *spoken.findall(source)])
        if words := set(WORD.findall(text)) - SAME_IN_KOREAN:
            bare[name] = words
    assert bare == {}


def test_the_libraries_errors_that_we_pass_on_are_in_korean():
    def errors_of(module):
        kinds = (kind for kind in vars(module).values() if isinstance(kind, type))
        for kind in kinds:
            yield from getattr(kind, "default_error_messages", {}).values()
            yield from filter(None, [getattr(kind, "default_detail", None)])

    with translation.override("ko"):
        errors = [
            *(
                error
                for each in (django_fields, api_fields, exceptions)
                for error in errors_of(each)
            ),
            *get_adapter().error_messages.values(),
            *password_validation.password_validators_help_texts(),
        ]
        # One with a plural form has no text until it is given its number.
        texts = {str(error) or error % Counter() for error in errors}
    assert len(texts) > 100
    unused = {"A valid biginteger is required."}
    assert {text for text in texts if not HANGUL.search(text)} <= unused
