"""pip installs the package and the command into a fresh venv, where they run without their source."""
import os
import shutil
import sys
from pathlib import Path

import pytest
from PIL import Image

from installed import README_EXAMPLE, call, commit_all, copy_checkout
from program import ROOT, points

# A TIFF needs a module, which the extension must find.
CHECK = """
import importlib.metadata, pathlib, sys
assert bluecap.__file__.startswith(sys.prefix) and bluecap.__version__ == importlib.metadata.version("bluecap")
assert all((pathlib.Path(bluecap.__file__).parent / name).exists() for name in ("py.typed", "__init__.pyi"))
assert bluecap.stipple("a.tif", 10).shape == (10, 2)
figures.plot().savefig("blue.png")
"""


@pytest.fixture
def source(tmp_path, monkeypatch):
    return copy_checkout(tmp_path, monkeypatch)


def pip(venv, verb, *what):
    if not Path(venv).exists():
        call(sys.executable, "-m", "venv", "--system-site-packages", venv)
    call(f"{venv}/bin/python", "-m", "pip", verb, "--no-build-isolation", "--no-cache-dir", "--no-deps", *what)


def check(venv):
    Image.linear_gradient("L").save("a.tif")
    call(f"{venv}/bin/python", "-c", README_EXAMPLE + CHECK, env={"HOME": os.getcwd()})
    check_command(venv)


def check_command(venv):
    """It is the MPI build, and finds its modules and the package that draws."""
    Image.linear_gradient("L").save("a.tif")
    call("mpirun", "-n", 2, Path(venv, "bin/bluecap").resolve(), "stipple", "a.tif", "-n", 50, "-o", f"{venv}.h5")
    assert points(f"{venv}.h5").shape == (1, 50, 2)
    call(f"{venv}/bin/bluecap", "report", f"{venv}.h5", "-o", f"{venv}.pdf")
    assert Path(f"{venv}.pdf").read_bytes().startswith(b"%PDF")


def test_from_the_checkout_and_from_a_wheel(source):
    pip("first", "install", source)
    pip("first", "wheel", source)
    shutil.rmtree(source)
    check("first")
    (wheel,) = Path().glob("bluecap-*.whl")
    pip("second", "install", wheel)
    shutil.rmtree("first")
    check("second")


def test_from_a_git_url(source):
    commit_all(source)
    pip("env", "install", f"git+file://{source}")
    shutil.rmtree(source)
    check("env")


def test_from_the_source_archive(source):
    call(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", ".", source)
    shutil.rmtree(source)
    (archive,) = Path().glob("bluecap-*.tar.gz")
    pip("env", "install", archive)
    check("env")


def test_an_editable_install_has_the_command(source):
    pip("env", "install", "--editable", source)
    check_command("env")


def test_a_build_without_python_has_the_program_and_no_extension():
    call("cmake", "-S", ROOT, "-B", "bare", "-G", "Ninja", "-DCMAKE_DISABLE_FIND_PACKAGE_Python3=ON")
    targets = call("ninja", "-C", "bare", "-t", "targets", "all").stdout
    assert "bin/bluecap:" in targets and "bluecap_python" not in targets
