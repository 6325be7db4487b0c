"""Has CMake build the extension for pip. CMAKE_ARGS may hold more options for it."""
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
BUILD = "build-wheel"


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        package = Path(self.get_ext_fullpath(extension.name)).resolve().parent
        options = [f"-DPython3_EXECUTABLE={sys.executable}", "-DBLUECAP_REQUIRE_PYTHON=ON"]
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
        (ROOT / BUILD / "CMakeCache.txt").unlink(missing_ok=True)  # it may be of another place, or another Python
        for words in (
            ["-S", ".", "-B", BUILD, "-G", "Ninja", *options, *shlex.split(os.environ.get("CMAKE_ARGS", ""))],
            ["--build", BUILD, "--target", "bluecap_python", "--parallel", jobs],
            ["--install", BUILD, "--component", "wheel", "--strip", "--prefix", str(package)],
        ):
            subprocess.run(["cmake", *words], cwd=ROOT, check=True)


setup(
    version=re.findall(r"project\(bluecap VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    ext_modules=[Extension("bluecap._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": f"{BUILD}/setuptools"}},
)
