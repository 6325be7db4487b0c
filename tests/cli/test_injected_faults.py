"""Fails the Nth allocation, write, sync, link or rename of a run. BLUECAP_FAULT_TRIES sets how many N are tried."""
import os
import signal
from pathlib import Path

import numpy as np
import pytest

from program import attempt, attempt_with_fault, files_left, points, run

OUTPUTS = ("-o", "a.h5", "-o", "a.dat", "--checkpoint", "state", "--threads", 1, "--quiet")
ONE_SET = ("generate", "-n", 400, "--samples-per-site", 16, "--max-iterations", 25)
MANY_SETS = ("generate", "-n", 40, "--samples-per-site", 16, "--max-iterations", 5, "--sets", 4)


def fail(call, nth, work, ranks):
    """Runs in a copy of the folder `before`, with the fault on the middle rank."""
    return attempt_with_fault(call, nth, [*work, *OUTPUTS, "--checkpoint-every", 0], ranks, ranks // 2)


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
        ("link", ONE_SET, 1, 5),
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


def has_unnamed_files():
    try:
        os.close(os.open(".", os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        return False
    return True


@pytest.mark.parametrize("name", ["a.dat", "a.npy"])
@pytest.mark.parametrize("nth", [1, 2], ids=["while it tries the output", "while it writes the output"])
def test_a_process_that_is_killed_leaves_nothing(name, nth):
    """This is what becomes of the root when another rank ends the job."""
    if not has_unnamed_files():
        pytest.skip("this file system has no unnamed files")
    done = attempt_with_fault("kill", nth, ["generate", "-n", 9, "--method", "random", "-o", name])
    assert done.returncode == -signal.SIGKILL and files_left() == []


def test_a_file_system_without_unnamed_files_gets_the_same_outputs():
    work = ["generate", "-n", 9, "--method", "random", "-o", "a.dat", "-o", "a.h5"]
    run(*work)
    assert attempt_with_fault("open_unnamed", -1, work).returncode == 0 and int(Path("count").read_text()) > 0
    assert files_left() == ["a.dat", "a.h5"]
    assert Path("now/a.dat").read_text() == Path("a.dat").read_text()
    assert np.array_equal(points("now/a.h5"), points("a.h5"))
