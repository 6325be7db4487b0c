"""Runs the built program as a user would."""
import csv
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
BLUECAP = Path(os.environ.get("BLUECAP_PROGRAM", ROOT / "build/bin/bluecap")).absolute()
BUILD = BLUECAP.parents[1]
RELEASED = ROOT / "tests/data/version-1"
RELEASED_1_1 = ROOT / "tests/data/release-1.1.0"
RELEASED_1_2 = ROOT / "tests/data/release-1.2.0"
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


def command(*arguments, ranks=0, launcher=()):
    """With no ranks, there is no launcher."""
    return [*(["mpirun", "-n", str(ranks), *launcher] if ranks else []), str(BLUECAP), *map(str, arguments)]


def attempt(*arguments, ranks=0, launcher=(), **options):
    return subprocess.run(
        command(*arguments, ranks=ranks, launcher=launcher), capture_output=True, text=True, timeout=300, **options
    )


def told(*arguments, **options):
    """The --json figures and the warnings of a command that must succeed."""
    done = attempt(*arguments, "--json", "--quiet", **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr


def run(*arguments, **options):
    """The figures alone."""
    return told(*arguments, **options)[0]


def with_fault(call, nth, rank=0):
    """The words that go before a command in which that call is to fail; see faults.cpp."""
    library = BUILD / "tests/libfaults.so"
    return ["env", f"LD_PRELOAD={library}", f"BLUECAP_FAULT={call} {nth} {rank}", "BLUECAP_FAULT_COUNT=../count"]


def attempt_with_fault(call, nth, arguments, ranks=1, rank=0, retries=2):
    """Runs in the folder `now`, which starts as a copy of the folder `before`, or empty if there is none."""
    shutil.rmtree("now", ignore_errors=True)
    Path("before").mkdir(exist_ok=True)
    shutil.copytree("before", "now")
    launcher = ["mpirun", "-n", ranks] if ranks > 1 else []
    words = [*launcher, *with_fault(call, nth, rank), BLUECAP, *arguments]
    with subprocess.Popen(list(map(str, words)), cwd="now", stderr=subprocess.PIPE, text=True) as process:
        try:
            errors, hung = process.communicate(timeout=20)[1], False
        except subprocess.TimeoutExpired:
            process.kill()
            errors, hung = process.communicate()[1], True
    # On a busy machine mpirun itself may die or hang while it ends the ranks, after MPI_Abort or after one has
    # failed before MPI started. That says nothing about the program.
    aborted = "bluecap: on rank" in errors or "the job has been aborted" in errors
    if launcher and retries and (process.returncode == -signal.SIGPIPE or (hung and aborted)):
        return attempt_with_fault(call, nth, arguments, ranks, rank, retries - 1)
    assert not hung, errors
    return subprocess.CompletedProcess(words, process.returncode, "", errors)


def files_left():
    """Returns the names of the files that attempt_with_fault() left."""
    return sorted(path.name for path in Path("now").iterdir())


def only_message(stderr):
    messages = [line for line in stderr.splitlines() if line.startswith("bluecap:") and "warning:" not in line]
    assert len(messages) == 1, stderr
    return messages[0]


def refusal(*arguments, status=2, **options):
    """Returns the one message of a command that must fail."""
    done = attempt(*arguments, "--quiet", **options)
    assert done.returncode == status, done.stderr
    return only_message(done.stderr)


def points(path):
    with h5py.File(path) as file:
        return file["points"][()]


def holds(path, dataset):
    with h5py.File(path) as file:
        return dataset in file


def saved_timings(checkpoint):
    """The seconds that each iteration in a checkpoint took."""
    with h5py.File(checkpoint, locking=False) as file:
        return file["history"][()].reshape(-1, 5)[:, 4].tolist()


def assert_continued(result, timings):
    """A run from the start would have other timings in its history than its checkpoint had."""
    with h5py.File(result) as file:
        assert timings and file["history/seconds"][: len(timings)].tolist() == timings


def step_until(condition, *arguments):
    """Stops a command with --checkpoint after each step, until the condition holds. No clock decides where."""
    while True:
        done = attempt(*arguments, "--time-limit", 0, "--threads", 1)
        assert done.returncode == 75, done.stderr
        if condition():
            return


def summary(folder):
    with open(Path(folder) / "summary.csv", newline="") as file:
        return list(csv.DictReader(file))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.002)


def children(process):
    """The ids of the ranks that a launcher has started."""
    return [
        int(word)
        for task in Path(f"/proc/{process.pid}/task").iterdir()
        for word in (task / "children").read_text().split()
    ]


def reference(name):
    """A file of the reference data, which is not part of the project."""
    path = Path(os.environ.get("BLUECAP_REFERENCE", ROOT.parent / "shared")) / name
    if not path.exists():
        pytest.skip(f"the reference file {name} is absent")
    return path
