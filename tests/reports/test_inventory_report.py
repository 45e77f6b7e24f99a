import io
import re

import pytest
from pypdf import PdfReader

from accounts.models import Role
from intake.figures import fixed
from reports.models import BaseYear, Narrative, Target
from tests.offices import content_of, text_of
from tests.reports.steering import burn, figures, hold, load, page
from tests.reports.workbook.engine import opened
from verification import submissions


def pages(manager, year, language="en"):
    while (answer := manager.open("api-disclosure", year, lang=language)).status_code == 202:
        manager.office.work()
    reader = PdfReader(io.BytesIO(content_of(answer)))
    return [" ".join(page.extract_text().split()) for page in reader.pages]


@pytest.mark.any_database
def test_the_report_holds_what_a_filing_needs_and_its_contents_lead_there(manager):
    burn(manager, "2023,A,diesel,5000000", "2024,A,diesel,5000000", "2024,Venture,diesel,1000")
    others = ("2024,A,electricity,100,MWh", "2024,A,R-410A,10,kg", "2024,A,wood,10,t")
    load(manager, "date,site,fuel,quantity,unit", *others)
    load(
        manager,
        "date,mode,vehicle_class,fuel,mass_t,distance_km",
        "2024,road,artic_40t,diesel,10,400",
    )
    hold(manager, "Venture,no,no,40,,,,")
    BaseYear.objects.create(year=2023, policy="The board approves restatements.")
    Target.objects.create(name="Thirty by thirty", target_year=2030, reduction_pct=30)
    manager.post(
        manager.office.url("report-text", 2024) + "?lang=en", {"exclusions": "No <b>travel"}
    )
    found = pages(manager, 2024)
    text = " ".join(found)
    for expected in (
        "Scope 2: bought energy, location-based 45.406",
        "Scope 2, market-based (not in the totals) 45.406",
        "4. Upstream transport and distribution 0.464",
        *("HFC-32 0.005000", "HFC-125 0.005000", "Biogenic CO", "Other investee"),
        "Venture 2024-01-01 – 2024-12-31 Consolidated group 0.0%",
        *("13,044.468", "The board approves restatements.", "Thirty by thirty", "No <b>travel"),
        *("At 95% confidence", "© Smart Freight Centre", "not verified by a third party"),
    ):
        assert expected in text
    assert all("DRAFT" in page.replace(" ", "") for page in found)
    entries = re.findall(r"([A-Z][a-zA-Z ]+?) ?[. ]{5,}(\d+)", found[1].partition("Contents")[2])
    assert len(entries) == 10
    for title, number in entries:
        assert title in found[int(number) - 1]


@pytest.mark.any_database
def test_the_same_figure_is_rounded_alike_on_the_dashboard_the_pdf_the_workbook_and_the_api(
    manager,
):
    burn(manager, "2025,A,diesel,5000000")
    shown = "13,044.468"
    assert fixed(manager.year(2025)["totals"]["co2e_t"], 3) == shown
    assert f">{shown}<" in text_of(manager.open("dashboard", 2025))
    assert f"Total {shown}" in " ".join(pages(manager, 2025))
    while (answer := manager.open("api-workbook", 2025)).status_code == 202:
        manager.office.work()
    rows = opened(content_of(answer), data_only=True)["Summary"].iter_rows()
    cell = next(row[2] for row in rows if row[0].value == "Total")
    assert (fixed(cell.value, 3), cell.number_format) == (shown, "#,##0.000")


def test_a_submitted_year_has_no_watermark_and_its_text_is_frozen(office, manager):
    burn(manager, "2025,A,diesel,1000")
    Narrative.objects.create(year=2025, language="ko", foreword="인사 말씀입니다.")
    submissions.submit(figures(2025).year, manager.user, "")
    text = " ".join(pages(manager, 2025, "ko"))
    assert "인사 말씀입니다." in text and "초안" not in text.replace(" ", "")
    answer = manager.post(office.url("report-text", 2025) + "?lang=ko", {"foreword": "수정"})
    assert "frozen" in text_of(answer)
    assert Narrative.objects.get().foreword == "인사 말씀입니다."


@pytest.mark.any_database
def test_new_text_or_a_new_target_makes_a_new_report(manager):
    burn(manager, "2025,A,diesel,0")
    assert "No base year has been set" in " ".join(pages(manager, 2025))
    Narrative.objects.create(year=2025, language="en", contact="The ESG team")
    assert manager.open("api-disclosure", 2025, lang="en").status_code == 202
    manager.office.work()
    Target.objects.create(name="Goal", base_year=2025, target_year=2030, reduction_pct=30)
    text = " ".join(pages(manager, 2025))
    assert "The ESG team" in text and "figure is zero" in text
    assert not re.search(r"\b(inf|nan|None)\b", text)


def test_a_years_text_starts_from_the_last_and_leaves_that_alone(office, manager):
    burn(manager, "2024,A,diesel,1", "2025,A,diesel,1")
    Narrative.objects.create(year=2024, language="en", company="We make bolts.")
    assert "We make bolts." in text_of(office.hire(Role.STAFF).open("report-text", 2025))
    manager.submit("report-text", 2025, company="We make nuts.")
    texts = dict(Narrative.objects.values_list("year", "company"))
    assert texts == {2024: "We make bolts.", 2025: "We make nuts."}


def test_each_entry_of_the_ranked_list_links_to_the_lines_that_it_is_about(manager):
    burn(manager, "2025,A,diesel,1000", "2025,B,kerosene,300")
    load(manager, "date,vehicle_type,size,fuel,fuel_l", "2025,truck,medium,diesel,1000")
    ranked = page(manager, "analysis", 2025).context["uncertainty"]["ranked"]
    assert {row["title"] for row in ranked} >= {"Activity data", "Assumption", "CO2 factor"}
    assert any("Diesel · Truck · Medium" in row["detail"] for row in ranked)
    for row in ranked:
        listed = manager.get(row["url"]).context["tonnes"]
        assert listed >= row["tonnes"] - 1e-9
        assert "factor" in row["title"] or abs(listed - row["tonnes"]) < 1e-9
