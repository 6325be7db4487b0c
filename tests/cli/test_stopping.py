"""Runs that are stopped by a signal, a kill or their time limit, and go on."""
import json
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import attempt, command, only_message, points, refusal, run, wait_until

MANY = ("generate", "-n", 200, "--samples-per-site", 48, "--sets", 60)


def logged_bytes():
    return sum(log.stat().st_size for log in Path().glob("state.bluecap-sets/*.log"))


def history(path):
    with h5py.File(path) as file:
        return [file["history"][name][()].tolist() for name in ("set", "energy")]


def test_many_sets_keep_every_rank_busy_and_a_kill_loses_only_those_in_hand():
    whole = run(*MANY, "-o", "expected.h5")
    # A rank that gets more of the processor rightly takes more sets, so a busy machine may need another try.
    tries = (run(*MANY, "-o", "a.h5", "--checkpoint", "state", ranks=3) for _ in range(10))
    dealt = next(figures for figures in tries if figures["most_rank_scans"] < 0.4 * whole["total_scans"])
    assert dealt["most_rank_messages"] == 0

    for _ in range(10):  # a run that ends before the kill leaves no log, and is started again
        process = subprocess.Popen(command(*MANY, "-o", "b.h5", "--checkpoint", "state", "--threads", 1))
        wait_until(lambda: logged_bytes() > 20 * 200 * 16 or process.poll() is not None)
        process.kill()
        process.wait()
        if logged_bytes():
            break
    (log,) = Path().glob("state.bluecap-sets/*.log")
    log.write_bytes(log.read_bytes()[:-9])  # as if the kill had come in the middle of a record
    rest = run(*MANY, "-o", "b.h5", "--checkpoint", "state", ranks=2)
    assert rest["resumed"] and 0 < rest["total_scans"] < 0.9 * whole["total_scans"]
    for name in ("a.h5", "b.h5"):
        assert np.array_equal(points(name), points("expected.h5"))
        assert history(name) == history("expected.h5")
    assert sorted(path.name for path in Path().iterdir()) == ["a.h5", "b.h5", "expected.h5"]


@pytest.mark.parametrize("sets", [1, 3])
@pytest.mark.sanitized
def test_a_time_limit_that_is_too_short_for_anything_still_makes_headway(sets):
    work = ("generate", "-n", 60, "--method", "lloyd", "--max-iterations", 3, "--sets", sets)
    run(*work, "-o", "expected.h5")
    stopping = ("-o", "a.h5", "--checkpoint", "state", "--time-limit", 0)
    for tries in range(12):
        done = attempt(*work, *stopping, "--json", ranks=2 * (tries % 2))
        if done.returncode != 75:
            break
        assert "before the time limit" in only_message(done.stderr)
    assert done.returncode == 0 and tries >= 2 and json.loads(done.stdout)["resumed"]
    assert np.array_equal(points("a.h5"), points("expected.h5"))
    assert "--checkpoint" in refusal(*work, "-o", "a.h5", "--time-limit", 9)
    assert not run(*work, "-o", "a.h5", "--checkpoint", "state", "--time-limit", 1000)["resumed"]


def test_a_job_has_a_time_limit():
    Path("job.toml").write_text("time-limit = 0\n[generate]\npoints = 99\n[sweep]\nseed = [1, 2]\n")
    assert "before the time limit with 2 runs to go" in refusal("run", "job.toml", status=75)
    assert run("run", "job.toml", "--time-limit", 1000)["done"] == 2


@pytest.mark.parametrize(
    "step", ['[analyze]\ntransform = "exact"\nonly = "spectrum"', "[zoneplate]\nresolution = 9000"]
)
def test_a_signal_stops_a_step_that_would_take_minutes(step):
    Path("job.toml").write_text(f'[generate]\npoints = 100000\nmethod = "random"\n{step}\n')
    process = subprocess.Popen(command("run", "job.toml"), stderr=subprocess.PIPE, text=True)
    try:
        wait_until(lambda: any(Path("results/job/.work").glob("*/*/generate.h5")))
        time.sleep(0.5)  # until it is well into the step
        process.send_signal(signal.SIGUSR1)
        assert "stopped by a signal" in process.communicate(timeout=20)[1]
    finally:
        process.kill()
    assert process.returncode == 75
    assert [path.name for path in Path("results/job/.work").glob("*/*/*")] == ["generate.h5"]
