import pytest

from program import MPI_ENVIRONMENT


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Every test works in a folder of its own, with a space in its name."""
    folder = tmp_path / "my work"
    folder.mkdir()
    monkeypatch.chdir(folder)
    for name, value in MPI_ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
