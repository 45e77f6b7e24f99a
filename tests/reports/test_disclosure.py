import io
import sys

import pytest
from pypdf import PdfReader

from combustion.models import FuelLog
from jobs.models import Document
from tests.offices import content_of
from tests.samples import diesel


@pytest.fixture
def year(manager):
    manager.office.given(
        diesel(("2024-12", "평택 공장", 10_000_000), ("2025-12", "평택 공장", 5_000_000))
    )


def answer(manager, language):
    for _ in range(5):
        response = manager.open("api-disclosure", 2025, lang=language)
        if response.status_code != 202:
            return response
        manager.office.work()
    raise AssertionError("It stayed at 202.")


def text_in(pdf):
    return " ".join(" ".join(page.extract_text() for page in pdf.pages).split())


@pytest.mark.parametrize(
    ("language", "phrases"),
    [
        ("ko", ["데이터 품질", "국가 연료 계수", "산화계수 1"]),
        ("en", ["Data quality", "National fuel factors", "taken as oxidised"]),
    ],
)
@pytest.mark.any_database
def test_the_disclosure_holds_the_figures_their_basis_and_the_runs_hash(
    manager, year, language, phrases
):
    assert manager.open("api-disclosure", 2025, lang=language).status_code == 202
    pdf = PdfReader(io.BytesIO(content_of(answer(manager, language))))
    text = text_in(pdf)
    for expected in (
        "13,044.468",
        "26,088.936",
        "−50.0%",
        "평택 공장",
        manager.year(2025)["run"],
        *phrases,
    ):
        assert expected in text
    used = (font for page in pdf.pages for font in page["/Resources"]["/Font"].values())
    fonts = {font.get_object()["/BaseFont"].partition("+")[2] for font in used}
    assert fonts == {"Jangbu-Sans", "Jangbu-Serif"}, "A system font would be missing elsewhere."


def test_the_disclosure_is_made_once_and_again_after_a_change(manager, year, monkeypatch):
    made = []
    monkeypatch.setattr(
        "ledger.pdf.render",
        lambda template, context: made.append(context["total"].tonnes) or b"pdf",
    )
    answer(manager, "en")
    answer(manager, "en")
    record = FuelLog.objects.get(date__year=2025)
    record.quantity /= 2
    record.save()
    answer(manager, "en")
    assert made == pytest.approx([13_044.468, 6_522.234], abs=1e-3)
    assert Document.objects.count() == 1


def test_without_pango_the_answer_says_what_to_install(manager, year, monkeypatch):
    class NoPango:
        def find_spec(self, name, *args):
            if name == "weasyprint":
                raise OSError("cannot load library 'libpango-1.0-0'")

    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr(sys, "meta_path", [NoPango(), *sys.meta_path])
    response = answer(manager, "en")
    assert response.status_code == 409
    assert "install libpango-1.0-0" in response.json()["detail"]


def test_an_unknown_language_is_a_bad_request(manager, year):
    response = manager.open("api-disclosure", 2025, lang="fr")
    assert (response.status_code, response.json()["errors"][0]["field"]) == (400, "lang")
