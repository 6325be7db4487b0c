"""./bootstrap wheel, and through its wheel the build without MPI."""
import json
import os
import re
import shutil
import struct
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bare_root
from gltf import Gltf
from installed import README_EXAMPLE, call, copy_checkout
from program import RELEASED_1_1, ROOT, assert_continued, attempt, only_message, points, run, saved_timings, summary

RUNTIMES = {"libc.so.6", "libm.so.6", "libstdc++.so.6", "libgcc_s.so.1"}
MESH = RELEASED_1_1 / "inputs/mesh.obj"
SWEEP = 'output = "sweep"\n[generate]\npoints = 256\n[analyze]\n[sweep]\nmethod = ["ccvt", "darts", "stealthy"]\n'


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the checkout, in which the wheel has been made."""
    with pytest.MonkeyPatch.context() as patch:
        folder = copy_checkout(tmp_path_factory.mktemp("wheel"), patch)
        call(folder / "bootstrap", "wheel")
        yield folder


@pytest.fixture(scope="module")
def wheel(source):
    (made,) = (source / "dist").iterdir()
    return made


@pytest.fixture(scope="module")
def venv(wheel, tmp_path_factory):
    """The wheel beside this system's h5py, matplotlib, Pillow, pyFFTW and mpi4py."""
    folder = tmp_path_factory.mktemp("venv")
    call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder)
    call(folder / "bin/python", "-m", "pip", "install", "--no-index", wheel)
    return folder


def python(venv, script):
    return call(venv / "bin/python", "-I", "-c", script).stdout


def failure(*words, status):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    return done.stderr


def exr_of(luminance):
    """An uncompressed file of scan lines."""
    window = ("box2i", struct.pack("<4i", 0, 0, luminance.shape[1] - 1, len(luminance) - 1))
    attributes = {
        "channels": ("chlist", b"Y\0" + struct.pack("<4i", 2, 0, 1, 1) + b"\0"),
        "compression": ("compression", b"\0"),
        "dataWindow": window,
        "displayWindow": window,
        "lineOrder": ("lineOrder", b"\0"),
    }
    header = b"v/1\x01\x02\0\0\0"
    for name, (kind, value) in attributes.items():
        header += f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value
    lines = [struct.pack("<2i", y, row.nbytes) + row.tobytes() for y, row in enumerate(luminance.astype("<f4"))]
    offsets = len(header) + 1 + 8 * len(lines) + len(lines[0]) * np.arange(len(lines), dtype="<i8")
    return header + b"\0" + offsets.tobytes() + b"".join(lines)


def test_it_runs_in_a_bare_debian_root(wheel, tmp_path, monkeypatch):
    root = bare_root.make(tmp_path)
    assert not [path for name in ("mpi", "hdf5", "tbb", "jpeg", "fftw") for path in root.rglob(f"lib{name}*")]
    monkeypatch.chdir(root / "work")
    for file in (wheel, MESH):
        shutil.copy(file, ".")
    Path("sweep.toml").write_text(SWEEP)
    picture = Image.radial_gradient("L")
    for name in ("photo.jpg", "photo.tif", "photo.webp", "photo.gif"):
        picture.save(name)
    Path("triangle.glb").write_bytes(Gltf().glb())
    Path("sky.exr").write_bytes(exr_of(np.arange(1, 33).reshape(4, 8)))

    call(*bare_root.inside(root, "/usr/bin/python3", "-m", "venv", "--system-site-packages", "/env"))
    start = time.monotonic()
    call(*bare_root.inside(root, "/env/bin/pip", "install", "--no-index", wheel.name))
    seconds = time.monotonic() - start
    print(f"{wheel.name} has {wheel.stat().st_size / 1e6:.1f} MB, and installed in {seconds:.1f} s")
    assert seconds < 30

    assert 0.7 < float(call(*bare_root.inside(root, "/env/bin/python", "-c", README_EXAMPLE)).stdout) < 0.85
    bluecap = bare_root.inside(root, "/env/bin/bluecap")
    for words in (
        "stipple photo.jpg -n 500",
        "stipple photo.tif -n 50",
        "stipple photo.webp -n 50",
        "envmap sky.exr -n 50",
        "generate -n 300 --mesh mesh.obj",
        "generate -n 20 --mesh triangle.glb",
    ):
        call(*bluecap, *words.split(), "-o", "theirs.h5")
        run(*words.split(), "-o", "ours.h5")
        assert np.array_equal(points("theirs.h5"), points("ours.h5")), words
    call(*bluecap, "stipple", "photo.jpg", "-n", 50, "-o", "dots.pdf")
    assert Path("dots.pdf").read_bytes().startswith(b"%PDF")
    call(*bluecap, "run", "sweep.toml")
    assert [float(row["alpha"]) > 0.6 for row in summary("sweep")] == [True] * 3

    # What it lacks there, it names.
    advice = only_message(failure(*bluecap, "stipple", "photo.gif", "-n", 9, "-o", "a.h5", status=1))
    assert "Use another format" in advice
    advice = only_message(failure(*bluecap, "report", "theirs.h5", "-o", "a.png", status=1))
    assert "/env/bin/python3 -m pip install matplotlib h5py" in advice


def test_its_size_tag_libraries_and_licences(wheel):
    assert wheel.stat().st_size <= 25e6
    zipfile.ZipFile(wheel).extractall()
    (metadata,) = Path().glob("*.dist-info")
    tag = wheel.stem.split("-", 2)[2]
    assert f"Tag: {tag}\n" in (metadata / "WHEEL").read_text()
    assert re.findall(r"(?m)^Requires-Dist: (\w+)[^;\n]*$", (metadata / "METADATA").read_text()) == ["numpy"]

    carried = {path.name for path in Path("bluecap/lib").glob("*.so*")}
    assert carried and all("-bluecap-" in name for name in carried)
    assert not [name for name in carried if re.search("mpi|curl|crypto", name)]
    (glibc,) = re.findall(rf"-manylinux_2_(\d+)_{os.uname().machine}$", tag)
    for binary in (*Path("bluecap").rglob("*.so*"), "bluecap/bin/bluecap"):
        needs = call("readelf", "--wide", "--dynamic", "--version-info", binary).stdout
        libraries = set(re.findall(r"\(NEEDED\).*\[(?!ld-linux)(.+)\]", needs))
        assert libraries and libraries <= carried | RUNTIMES, binary
        assert max(map(int, re.findall(r"GLIBC_2\.(\d+)", needs)), default=0) <= int(glibc), binary

    assert "\nLicense: GPL-3.0-or-later\n" in (metadata / "METADATA").read_text()
    licences = metadata / "licenses"
    assert "Version 3" in (licences / "common-licenses/GPL-3").read_text() and (metadata / "LICENSE").exists()
    # Of libraries that are linked statically, that are templates, that are carried, and that those need.
    for name in ("fftw", "hdf5", "eigen", "random123", "pybind11", "cli11", "tbb", "jpeg", "openexr", "pixman"):
        assert any(file.stat().st_size > 100 for file in licences.glob(f"*{name}*.txt")), name


@pytest.mark.parametrize(
    "words",
    ["-n 3000", "-n 500 --density x^2 --sets 3", "-n 400 --method stealthy", f"-n 300 --alpha 0.8 --mesh {MESH.name}"],
)
def test_it_gives_the_bits_of_several_ranks(venv, words):
    shutil.copy(MESH, ".")
    call(venv / "bin/bluecap", "generate", *words.split(), "-o", "alone.h5")
    run("generate", *words.split(), "-o", "ranks.h5", ranks=3)
    assert np.array_equal(points("alone.h5"), points("ranks.h5"))


def test_it_uses_all_the_cores(venv):
    figures = json.loads(call(venv / "bin/bluecap", "generate", "-n", 9, "-o", "a.h5", "--json").stdout)
    assert figures["threads"] == len(os.sched_getaffinity(0))


def test_each_build_continues_the_others_checkpoint(venv):
    words = ["generate", "-n", 3000, "--samples-per-site", 64]
    run(*words, "-o", "whole.h5")
    words += ["--checkpoint", "saved.h5", "-o", "parts.h5"]
    for _ in range(4):  # with no time, a run stops after a step
        assert attempt(*words, "--time-limit", 0, ranks=2).returncode == 75
        failure(venv / "bin/bluecap", *words, "--time-limit", 0, status=75)
    assert attempt(*words, "--time-limit", 0, ranks=2).returncode == 75
    timings = saved_timings("saved.h5")
    call(venv / "bin/bluecap", *words)
    assert_continued("parts.h5", timings)
    assert np.array_equal(points("parts.h5"), points("whole.h5"))


def test_several_tasks_and_a_communicator_are_refused(venv):
    generate = [venv / "bin/bluecap", "generate", "-n", 9, "-o", "a.h5"]
    for launcher in (["mpirun", "-n", 2], ["env", "SLURM_STEP_NUM_TASKS=2", "SLURM_PROCID=0"]):
        assert "needs the MPI build of bluecap" in failure(*launcher, *generate, status=2)
    assert not Path("a.h5").exists()
    script = "import bluecap; from mpi4py import MPI; bluecap.generate(9, comm=MPI.COMM_WORLD)"
    refusal = failure(venv / "bin/python", "-c", script, status=1)
    assert "ValueError: comm: a communicator needs the MPI build of bluecap" in refusal


def test_report_draws_with_the_python_that_it_is_installed_for(venv):
    call(venv / "bin/bluecap", "generate", "-n", 256, "-o", "a.h5")
    call(venv / "bin/bluecap", "report", "a.h5", "-o", "a.svg", env={"HOME": os.getcwd()})
    assert "α" in Path("a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("first", ["import h5py, pyfftw, PIL.Image", "from bluecap import write"])
def test_it_shares_no_library_with_h5py_pillow_or_pyfftw(venv, first):
    """Even where they are loaded for all to see, as some programs that embed Python do."""
    script = f"""
import os, sys
sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)
{first}
import bluecap, h5py, pyfftw, PIL.Image
wisdom = pyfftw.export_wisdom()
points = bluecap.generate(256, method="stealthy")
assert pyfftw.export_wisdom() == wisdom
with h5py.File("theirs.h5", "w") as theirs:
    bluecap.write("ours.h5", points)
    with h5py.File("ours.h5") as ours:
        theirs.create_dataset("xy", data=ours["points"][0], compression="gzip")
assert (bluecap.read("theirs.h5") == points).all()
for name in ("a.jpg", "a.png", "a.tif", "a.webp"):
    PIL.Image.radial_gradient("L").save(name)
    bluecap.stipple(name, 20, output="dots.png")
    assert PIL.Image.open("dots.png").convert("L").getextrema() == (0, 255)
print(open("/proc/self/maps").read())
"""
    loaded = python(venv, script)
    for library in ("libjpeg", "libtiff"):
        assert f"/{library}-bluecap-" in loaded and f"/{library}.so" in loaded
    (extension,) = venv.rglob("_core*.so")
    symbols = call("nm", "--dynamic", extension).stdout
    assert "PyInit__core" in symbols and not re.search(r" (H5|fftw_)", symbols)


def test_the_library_needs_no_mpi(source):
    build = source / "build-wheel"
    call("cmake", "--build", build, "--parallel", os.cpu_count())
    call("cmake", "--install", build, "--prefix", Path("prefix").resolve())
    consumer = ["-S", ROOT / "tests/install/consumer", "-B", "consumer", "-G", "Ninja"]
    call("cmake", *consumer, f"-DCMAKE_PREFIX_PATH={Path('prefix').resolve()}", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON")
    call("cmake", "--build", "consumer", "--target", "alone")
    run("generate", "-n", 1024, "--seed", 7, "-o", "a.h5")
    assert call("consumer/alone").stdout.startswith(f"{points('a.h5')[0, 0, 0]:g} ")
    assert "libmpi" not in call("ldd", "consumer/alone").stdout
