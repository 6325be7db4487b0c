"""CMake's options for packagers, and the Spack recipe that sets them. Spack itself is not run."""
import ast
import re
import subprocess
from pathlib import Path

import pytest

from installed import call
from program import ROOT

RECIPE = (ROOT / "spack/spack_repo/bluecap/packages/bluecap/package.py").read_text()
CONFIGURE = ["cmake", "-S", ROOT, "-B", "build", "-G", "Ninja"]


def modules_to_build():
    return set(re.findall(r"libbluecap_(\w+)\.so:", call("ninja", "-C", "build", "-t", "targets", "all").stdout))


def test_the_recipe_has_every_module_and_sets_options_that_exist():
    (variants,) = (ast.literal_eval(node.value) for node in ast.parse(RECIPE).body if isinstance(node, ast.Assign))
    call(*CONFIGURE)
    assert set(variants) == modules_to_build()
    options = set(re.findall(r'"(BLUECAP_\w+)"', RECIPE))
    assert options and options <= set(re.findall(r"(?m)^(\w+):", Path("build/CMakeCache.txt").read_text()))


def test_the_recipe_hides_no_attribute_of_spacks():
    """A loop in the class leaves its names there. Spack cannot load a package whose `module` is not its own."""
    (package,) = (node for node in ast.parse(RECIPE).body if isinstance(node, ast.ClassDef))
    loops = [loop.target for loop in package.body if isinstance(loop, ast.For)]
    names = [node.id for target in loops for node in ast.walk(target) if isinstance(node, ast.Name)]
    assert names and all(name.startswith("_") for name in names)


def test_it_compiles_against_a_shared_hdf5():
    call(*CONFIGURE, "-DBLUECAP_STATIC_HDF5=OFF")
    call("cmake", "--build", "build", "--target", "bluecap_hdf5")


def test_only_the_named_modules_are_built():
    for names in ({"tiff", "exr"}, set()):
        call(*CONFIGURE, f"-DBLUECAP_MODULES={';'.join(names)}")
        assert modules_to_build() == names


@pytest.mark.parametrize(
    "options, cause",
    [
        (["-DBLUECAP_MODULES=tif"], "'tif', which is not"),
        (["-DBLUECAP_MPI=OFF", "-DBLUECAP_TESTS=ON"], "needs BLUECAP_MPI"),
    ],
)
def test_a_bad_option_is_refused(options, cause):
    done = subprocess.run([*CONFIGURE, *options], capture_output=True, text=True)
    assert done.returncode != 0 and cause in " ".join(done.stderr.split())
