"""Fails the Nth allocation, write, sync or rename of a run. BLUECAP_FAULT_TRIES sets how many N are tried of each."""
import os
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from program import BLUECAP, attempt, points, run, with_fault

OUTPUTS = ("-o", "a.h5", "-o", "a.dat", "--checkpoint", "state", "--threads", 1, "--quiet")
ONE_SET = ("generate", "-n", 400, "--samples-per-site", 16, "--max-iterations", 25)
MANY_SETS = ("generate", "-n", 40, "--samples-per-site", 16, "--max-iterations", 5, "--sets", 4)


def fail(call, nth, work, ranks, retries=2):
    """In a copy of the folder `before`, with the fault on the middle rank."""
    shutil.rmtree("now", ignore_errors=True)
    shutil.copytree("before", "now")
    launcher = ["mpirun", "-n", ranks] if ranks > 1 else []
    words = [*launcher, *with_fault(call, nth, ranks // 2), BLUECAP, *work, *OUTPUTS, "--checkpoint-every", 0]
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
        return fail(call, nth, work, ranks, retries - 1)
    assert not hung, errors
    return subprocess.CompletedProcess(words, process.returncode, "", errors)


@pytest.mark.parametrize(
    "call, work, ranks, tries",
    [
        ("allocate", ONE_SET, 1, 60),
        ("allocate", MANY_SETS, 1, 30),
        ("allocate", ONE_SET, 3, 8),
        ("write", ONE_SET, 1, 30),
        ("write", MANY_SETS, 1, 20),
        ("write", ONE_SET, 3, 5),
        ("sync", ONE_SET, 1, 9),
        ("sync", ONE_SET, 3, 2),
        ("rename", ONE_SET, 1, 9),
        ("rename", MANY_SETS, 3, 2),
    ],
)
@pytest.mark.slow
def test_the_end_is_the_right_result_or_a_clear_error_with_nothing_lost(call, work, ranks, tries):
    run(*work, "-o", "expected.h5", "-o", "expected.dat")
    Path("before").mkdir()
    assert attempt(*work, *OUTPUTS, "--time-limit", 0, cwd="before").returncode == 75
    for name in ("a.h5", "a.dat"):
        Path("before", name).write_text("older")

    assert fail(call, 0, work, ranks).returncode == 0
    calls = int(Path("count").read_text())
    tries = min(int(os.environ.get("BLUECAP_FAULT_TRIES", tries)), calls)
    failures = 0
    for nth in np.random.default_rng(0).choice(calls, tries, replace=False) + 1:
        done = fail(call, nth, work, ranks)
        context = f"{call} {nth} of {calls}: {done.stderr}"
        assert done.returncode in (0, 1), context
        older = [name for name in ("a.h5", "a.dat") if Path("now", name).read_bytes() == b"older"]
        assert "a.h5" in older or np.array_equal(points("now/a.h5"), points("expected.h5")), context
        assert "a.dat" in older or Path("now/a.dat").read_text() == Path("expected.dat").read_text(), context
        if done.returncode == 0:
            assert not older, context
            failures += "cannot write" in done.stderr  # a checkpoint, which is only a warning
            continue
        failures += 1
        assert "bluecap: " in done.stderr and ("out of memory" in done.stderr or "cannot write" in done.stderr), context
        assert Path("now/state").exists() or not older, context
        assert run(*work, *OUTPUTS[:-1], cwd="now")["resumed"] or not older, context
        assert np.array_equal(points("now/a.h5"), points("expected.h5")), context
    assert failures > 0
