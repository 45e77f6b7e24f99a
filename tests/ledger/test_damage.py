"""With every stored file damaged, each page and route that reads one says so."""

import pytest
from django.core.files.storage import FileSystemStorage

from tests.offices import text_of
from tests.permissions.test_matrix import IN_ORGANISATION, ROUTES, address, populated

READERS = {
    *("lines", "line", "problems", "api-lines", "api-line", "api-problems", "freight", "scenario"),
    *("api-disclosure", "api-workbook", "api-k-ets", "api-freight-report", "api-audit-pack"),
    *("version-lines", "api-version-document", "sample-item", "evidence-file", "source-file"),
    *("import-file", "import-rows", "request-file", "study", "study-file", "api-study-results"),
}


@pytest.mark.any_database
def test_no_reader_serves_a_damaged_file_and_recalculating_mends_a_draft(db, settings, monkeypatch):
    ours, opened, said = populated("ours"), [], {}
    manager = ours.people["manager"]
    # All but a study's tables, without which it could not be recalculated below.
    stored = (p for p in settings.MEDIA_ROOT.rglob("*") if p.is_file() and "tables" not in p.parts)
    damaged = {str(file.relative_to(settings.MEDIA_ROOT)): file for file in sorted(stored)}
    for number, file in enumerate(damaged.values()):
        file.write_bytes(file.read_bytes()[:-1]) if number % 2 else file.unlink()
    really_open = FileSystemStorage._open

    def noting(storage, name, mode="rb"):
        opened.append(name)
        return really_open(storage, name, mode)

    monkeypatch.setattr(FileSystemStorage, "_open", noting)
    for name in sorted(IN_ORGANISATION):
        if "manager" not in ROUTES[name].by_method.get("get", ()):
            continue
        opened.clear()
        text = text_of(response := manager.get(address(name, ours)))
        if response.status_code == 202 or "<progress" in text:
            ours.office.work()
            text = text_of(manager.get(address(name, ours)))
        if damaged.keys() & opened:
            said[name] = text
    assert set(said) >= READERS
    assert [name for name, text in said.items() if "missing or damaged" not in text] == []

    assert "/recalculate/" not in said["version-lines"]
    assert "/recalculate/" not in text_of(ours.people["viewer"].get(address("lines", ours)))
    for page, button in (("lines", "recalculate"), ("study", "study-recalculate")):
        assert f'action="{address(button, ours)}"' in said[page]
        manager.post(address(button, ours))
        ours.office.work()
        assert manager.get(address(page, ours)).status_code == 200

    for file in settings.MEDIA_ROOT.glob("studies/*/*/tables/*"):
        file.unlink()
    text = text_of(manager.get(address("study-table", ours)))
    assert "restored from a backup" in text and "/recalculate/" not in text
