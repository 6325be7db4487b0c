import os
import tempfile

import pytest

# NumPy's threads would only spin on the cores that other tests need. It reads this when it is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from program import MPI_ENVIRONMENT  # noqa: E402


def pytest_collection_modifyitems(items):
    """The longest test starts first, so that no worker is left with it while the others idle."""
    items.sort(key=lambda item: item.path.name != "test_papers.py")


@pytest.fixture(autouse=True, scope="session")
def beside_other_workers():
    """Under pytest-xdist, several mpiruns run at once and know nothing of each other."""
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        if "PYTEST_XDIST_WORKER" in os.environ:
            patch.setenv("OMPI_MCA_hwloc_base_binding_policy", "none")  # or else each would take the first cores
            patch.setenv("OMPI_MCA_mpi_yield_when_idle", "1")  # a rank that waits gives up its core
            patch.setenv("OMPI_MCA_orte_tmpdir_base", folder)  # one that ends removes the folder that another needs
        yield


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Every test works in a folder of its own, with a space in its name."""
    folder = tmp_path / "my work"
    folder.mkdir()
    monkeypatch.chdir(folder)
    for name, value in MPI_ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
