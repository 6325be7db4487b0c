"""pip installs the package into a fresh venv, where it runs without its source."""
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from PIL import Image

from installed import README_EXAMPLE, call, commit_all
from program import ROOT

# A TIFF needs a module, which the extension must find.
CHECK = """
import importlib.metadata, pathlib, sys
assert bluecap.__file__.startswith(sys.prefix) and bluecap.__version__ == importlib.metadata.version("bluecap")
assert all((pathlib.Path(bluecap.__file__).parent / name).exists() for name in ("py.typed", "__init__.pyi"))
assert bluecap.stipple("a.tif", 10).shape == (10, 2)
"""


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A copy of the checkout. Where ccache is the compiler's launcher, pip finds the main build's objects there."""
    folder = tmp_path / "source"
    for name in call("git", "-C", ROOT, "ls-files", "--cached", "--others", "--exclude-standard").stdout.splitlines():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    (flags,) = re.findall(r"BLUECAP_WERROR:BOOL=(.*)", (ROOT / "build/CMakeCache.txt").read_text())
    for name, value in dict(BLUECAP_WERROR=flags, CCACHE_BASEDIR=tmp_path, TMPDIR=tmp_path, PIP_NO_INDEX=1).items():
        monkeypatch.setenv(name, str(value))
    return folder


def pip(venv, verb, what):
    if not Path(venv).exists():
        call(sys.executable, "-m", "venv", "--system-site-packages", venv)
    call(f"{venv}/bin/python", "-m", "pip", verb, "--no-build-isolation", "--no-cache-dir", "--no-deps", what)


def check(venv):
    Image.linear_gradient("L").save("a.tif")
    Image.radial_gradient("L").save("photo.jpg")
    call(f"{venv}/bin/python", "-c", README_EXAMPLE + CHECK, env={"HOME": os.getcwd()})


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


def test_a_build_without_python_has_the_program_and_no_extension():
    call("cmake", "-S", ROOT, "-B", "bare", "-G", "Ninja", "-DCMAKE_DISABLE_FIND_PACKAGE_Python3=ON")
    targets = call("ninja", "-C", "bare", "-t", "targets", "all").stdout
    assert "bin/bluecap:" in targets and "bluecap_python" not in targets
