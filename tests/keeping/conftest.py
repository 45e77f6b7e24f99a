import pytest

from keeping import files


@pytest.fixture(autouse=True)
def _own_data_folder_and_no_pauses(settings, tmp_path, monkeypatch):
    settings.DATA_DIR = tmp_path / "data"
    settings.DATA_DIR.mkdir()
    monkeypatch.setattr(files, "PAUSE_SECONDS", 0)
    monkeypatch.delenv("JANGBU_SECRET_KEY", raising=False)
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
