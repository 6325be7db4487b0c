"""The package beside threads, signals, other libraries and other ranks."""
import itertools
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import bluecap
from program import BUILD, ROOT, assert_continued, saved_timings, with_fault

ENVIRONMENT = {"PYTHONPATH": str(BUILD / "python")}


def python(script, ranks=0):
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    done = subprocess.run(
        [*launcher, sys.executable, "-c", script],
        env=os.environ | ENVIRONMENT,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout


def test_a_program_written_against_release_1_1_still_runs():
    assert python((ROOT / "tests/python/released_1_1.py").read_text()) == "as released\n"


class Enough(Exception):
    pass


def stop(fraction, stage):
    raise Enough


@pytest.mark.parametrize("arguments", ["4096, sets=4000", "10**7, method='darts'"])
def test_ctrl_c_stops_a_call(arguments):
    """The signal comes from another thread, which so shows that the GIL is free. The call would take minutes."""
    script = f"""
import os, signal, threading
from bluecap import generate
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    generate({arguments}, threads=1)
except KeyboardInterrupt:
    print(len(generate(9)))
"""
    assert python(script) == "9\n"


def test_progress(capfd):
    fractions = []
    bluecap.generate(20_000, threads=1, progress=lambda fraction, stage: fractions.append(fraction))
    assert len(fractions) > 1 and fractions == sorted(fractions) and fractions[-1] == 1
    assert capfd.readouterr() == ("", "")
    bluecap.generate(100, progress=True)
    out, err = capfd.readouterr()
    assert out == "" and err.startswith("\r[") and "100%" in err and err.count("\n") == 1


def test_a_stopped_call_goes_on_from_its_checkpoint_only_with_the_same_array():
    density = np.arange(12).reshape(3, 4)
    timings = []
    while not timings:
        with pytest.raises(TimeoutError, match="saved.h5"):
            bluecap.generate(2000, density=density, checkpoint="saved.h5", time_limit=0)
        timings = saved_timings("saved.h5")
    for other in (density + 1, None):
        with pytest.raises(ValueError, match="other parameters"):
            bluecap.generate(2000, density=other, domain="box", checkpoint="saved.h5")
    resumed = bluecap.generate(2000, density=density, checkpoint="saved.h5", output="a.h5")
    assert_continued("a.h5", timings)
    assert np.array_equal(resumed, bluecap.generate(2000, density=density)) and not Path("saved.h5").exists()


def test_an_exception_of_the_progress_stops_the_work():
    with pytest.raises(Enough):
        bluecap.generate(100_000, threads=1, progress=stop)


@pytest.mark.filterwarnings("ignore")
def test_calls_on_several_threads():
    def work(seed):
        bluecap.write(f"{seed}.h5", bluecap.generate(300, seed=seed))
        return bluecap.analyze(bluecap.read(f"{seed}.h5")).effective_nyquist

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(12))) == list(map(work, range(12)))


def test_the_exit_stops_a_daemon_threads_call_and_saves_its_checkpoint():
    script = """
import threading, bluecap
started = threading.Event()
options = dict(checkpoint="a.state", progress=lambda fraction, stage: fraction > 0 and started.set())
threading.Thread(target=bluecap.generate, args=[300_000], kwargs=options, daemon=True).start()
started.wait()
"""
    python(script)
    assert os.path.exists("a.state")


def test_a_forked_child_and_a_daemon_thread_at_exit():
    script = """
import multiprocessing, threading, time, bluecap
expected = bluecap.generate(5000, samples_per_site=16)
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert (pool.apply(bluecap.generate, [5000], dict(samples_per_site=16)) == expected).all()
threading.Thread(target=bluecap.generate, args=[100_000], daemon=True).start()
time.sleep(0.2)
"""
    python(script)


@pytest.mark.parametrize("first", ["import h5py", "from bluecap import write"])
def test_it_works_beside_h5py_and_starts_no_mpi(first):
    script = f"""
{first}
import sys, bluecap
points = bluecap.generate(50)
bluecap.write("ours.h5", points)
assert not {{"matplotlib", "mpi4py"}} & set(sys.modules)
import h5py, mpi4py
with h5py.File("ours.h5") as ours, h5py.File("theirs.h5", "w") as theirs:
    theirs["xy"] = ours["points"][0]
assert (bluecap.read("theirs.h5") == points).all()
mpi4py.rc.initialize = False
from mpi4py import MPI
assert not MPI.Is_initialized()
"""
    python(script)


ON_RANKS = """
import warnings
import numpy as np
import pytest

warnings.simplefilter("ignore")
comm = MPI.COMM_WORLD
picture = np.random.default_rng(0).random((16, 32, 3))
points = bluecap.generate(3000, samples_per_site=16)
for call in [
    lambda **where: bluecap.generate(3000, samples_per_site=16, **where),
    lambda **where: bluecap.generate(50, sets=4, density=lambda x, y: x, **where),
    lambda **where: bluecap.stipple(picture, 100, **where),
    lambda **where: np.hstack(bluecap.envmap(picture, 100, **where)),
    lambda **where: bluecap.assign(points[::100], points, **where),
    lambda **where: bluecap.zoneplate(points, **where).image,
]:
    assert np.array_equal(call(comm=comm), call())
assert np.allclose(bluecap.analyze(points, comm=comm).spectrum, bluecap.analyze(points).spectrum, atol=1e-6)
bluecap.write("a.h5", points, comm=comm)
assert np.array_equal(bluecap.read("a.h5", comm=comm), points)
assert np.array_equal(bluecap.generate(3000, samples_per_site=16, comm=comm.Split(comm.rank % 2)), points)

# What goes wrong on one rank is raised on all.
last = comm.rank == comm.size - 1
with pytest.raises(ValueError, match="NaN"):
    bluecap.analyze(points * (np.nan if last else 1), comm=comm)
with pytest.raises(ValueError, match="points: rank . has another"):
    bluecap.analyze(points / (2 if last else 1), comm=comm)
with pytest.raises(ValueError, match="seed: rank 1 has another"):
    bluecap.generate(9, seed=comm.rank, comm=comm)
with pytest.raises(ZeroDivisionError if last else RuntimeError):
    bluecap.generate(9, density=lambda x, y: 1 / (not last), comm=comm)
with pytest.raises(ZeroDivisionError if last else InterruptedError):
    bluecap.generate(200_000, progress=lambda *_: 1 / (not last), comm=comm)
print("agreed")
"""


@pytest.mark.parametrize(
    "ranks, imports",
    [(3, "import bluecap; bluecap.generate(9); from mpi4py import MPI"), (2, "from mpi4py import MPI; import bluecap")],
)
def test_on_ranks(ranks, imports):
    assert python(imports + ON_RANKS, ranks).count("agreed") == ranks


def test_a_failed_write_on_one_rank_raises_on_all():
    """Each write of each rank fails in turn, of the elements and of the metadata. Then the next call works."""
    script = """
import os, bluecap, numpy as np
from mpi4py import MPI
comm, points, failed = MPI.COMM_WORLD, np.random.default_rng(0).random((100, 2)), False
try:
    bluecap.write("a.h5", points, comm=comm)
except RuntimeError as error:
    failed = "cannot write a.h5: No space" in str(error) and not os.path.exists("a.h5")
assert len(set(comm.allgather(failed))) == 1
if failed:
    bluecap.write("a.h5", points, comm=comm)
assert (bluecap.read("a.h5") == points).all()
print("failed" if failed else "written")
"""
    for rank in (0, 1):
        for nth in itertools.count(1):
            Path("a.h5").unlink(missing_ok=True)
            words = ["mpirun", "-n", "2", *with_fault("write", nth, rank), sys.executable, "-c", script]
            done = subprocess.run(words, env=os.environ | ENVIRONMENT, capture_output=True, text=True, timeout=60)
            assert done.returncode == 0, done.stderr
            if "written" in done.stdout:
                break
        assert nth > 1


def test_pyfftw_changes_no_bits_and_may_plan_meanwhile():
    script = """
import threading, bluecap, pyfftw

def stealthy():
    return bluecap.generate(256, method="stealthy", max_iterations=20)

def plan(lengths, effort):
    for n in lengths:
        for kind, size in ("complex128", n), ("float64", n // 2 + 1):
            pyfftw.FFTW(pyfftw.empty_aligned(n, kind), pyfftw.empty_aligned(size, "complex128"), flags=[effort],
                        threads=2, planning_timelimit=0.02)

wisdom = pyfftw.export_wisdom()
before = stealthy()
assert pyfftw.export_wisdom() == wisdom
plan([32, 64, 96], "FFTW_MEASURE")
other = threading.Thread(target=plan, args=[range(100, 500), "FFTW_ESTIMATE"])
other.start()
while other.is_alive():
    bluecap.analyze(before, only="spectrum")
assert (stealthy() == before).all()
"""
    python("import warnings; warnings.simplefilter('ignore')" + script)


def test_a_forked_child_has_its_threads_and_the_same_bits():
    script = """
import multiprocessing, os, warnings, bluecap
warnings.simplefilter("ignore")

def work():
    counts = []
    note = lambda *_: counts.append(len(os.listdir("/proc/self/task")))
    points = bluecap.generate(20_000, samples_per_site=32, threads=3, progress=note)
    stealthy = bluecap.generate(4000, method="stealthy", max_iterations=5, threads=3)
    return max(counts), points.tobytes(), stealthy.tobytes(), bluecap.analyze(points, threads=3).power.tobytes()

expected = work()
with multiprocessing.get_context("fork").Pool(1) as pool:
    found = pool.apply(work)
assert found[0] >= 3 and found[1:] == expected[1:]
"""
    python(script)


def test_an_svg_filter_in_a_forked_child_raises_instead_of_hanging():
    script = """
import multiprocessing, pathlib, bluecap
start = '<svg xmlns="http://www.w3.org/2000/svg" width="400" height="9"><rect width="300" height="5"'
pathlib.Path("plain.svg").write_text(start + '/></svg>')
pathlib.Path("blur.svg").write_text(start + ' filter="url(#f)"/><filter id="f"><feGaussianBlur stdDeviation="2"/>'
                                    '</filter></svg>')

def work(name):
    try:
        return len(bluecap.stipple(name, 20))
    except ValueError as error:
        return str(error)

for parent_has_drawn in (False, True):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        plain, blur = pool.map_async(work, ["plain.svg", "blur.svg"]).get(60)
    assert plain == 20 and ("spawn" in blur if parent_has_drawn else blur == 20)
    assert work("blur.svg") == 20
"""
    python(script)


def test_a_fork_while_another_thread_is_in_a_call():
    script = """
import os, signal, threading, warnings, bluecap
warnings.simplefilter("ignore")
points = bluecap.generate(100)

def work(name):
    bluecap.write(name, points)
    return bluecap.analyze(name, output="figures-" + name).effective_nyquist

def repeat():
    while not done.is_set():
        work("thread.h5")

expected, done = work("main.h5"), threading.Event()
other = threading.Thread(target=repeat)
other.start()
statuses = []
for _ in range(20):
    if os.fork() == 0:
        signal.alarm(20)
        os._exit(work("child.h5") != expected)
    statuses.append(os.wait()[1])
done.set()
assert not any(statuses), statuses
"""
    python(script)


@pytest.mark.parametrize("first", ["", "bluecap.generate(9)"])
def test_a_subinterpreter_is_refused(first):
    pytest.importorskip("_xxsubinterpreters")
    script = f"""
import _xxsubinterpreters as interpreters, bluecap
{first}
try:
    interpreters.run_string(interpreters.create(), "import bluecap; bluecap.generate(9)")
except interpreters.RunFailedError as error:
    print(error, len(bluecap.generate(9)))
"""
    answer = python(script)
    assert "ImportError" in answer and answer.endswith("subinterpreter 9\n")
