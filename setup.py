"""Has CMake build the extension, the program and the modules for pip. CMAKE_ARGS may hold more options for it."""
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
BUILD = "build-wheel"
FOLDERS = ("bin", "lib")  # that CMake adds to the package, beside the extension


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        package = Path(self.get_ext_fullpath(extension.name)).resolve().parent
        options = [f"-DPython3_EXECUTABLE={sys.executable}", "-DBLUECAP_REQUIRE_PYTHON=ON"]
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
        (ROOT / BUILD / "CMakeCache.txt").unlink(missing_ok=True)  # it may be of another place, or another Python
        for folder in FOLDERS:
            shutil.rmtree(package / folder, ignore_errors=True)  # an earlier build may have had other modules
        for words in (
            ["-S", ".", "-B", BUILD, "-G", "Ninja", *options, *shlex.split(os.environ.get("CMAKE_ARGS", ""))],
            ["--build", BUILD, "--target", "bluecap_python", "bluecap_cli", "--parallel", jobs],
            ["--install", BUILD, "--component", "wheel", "--strip", "--prefix", str(package)],
        ):
            subprocess.run(["cmake", *words], cwd=ROOT, check=True)

    def copy_extensions_to_source(self) -> None:
        """For an editable install."""
        super().copy_extensions_to_source()
        for folder in FOLDERS:
            built, source = Path(self.build_lib) / "bluecap" / folder, ROOT / "analysis/bluecap" / folder
            shutil.rmtree(source, ignore_errors=True)
            if built.exists():
                shutil.copytree(built, source)


setup(
    version=re.findall(r"project\(bluecap VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    ext_modules=[Extension("bluecap._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": f"{BUILD}/setuptools"}},
)
