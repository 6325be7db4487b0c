"""Signals, killed ranks, full disks and memory limits."""
import os
import random
import resource
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import children, command, only_message, points, refusal, run, wait_until

CHECKPOINT = Path("state.h5")


def partial_files():
    return list(Path().glob(".*.partial"))


def limited(kind, most):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (most, most))}


@pytest.mark.parametrize("number, ranks", [(signal.SIGUSR1, 2), (signal.SIGTERM, 0)])
@pytest.mark.slow
def test_a_signal_leaves_a_checkpoint_for_the_same_command(number, ranks):
    job = ("generate", "-n", 20000, "--sets", 2, "-o", "a.h5", "--checkpoint", CHECKPOINT)
    process = subprocess.Popen(command(*job, "--checkpoint-every", 0, ranks=ranks), stderr=subprocess.PIPE, text=True)
    wait_until(CHECKPOINT.exists)
    process.send_signal(number)
    assert process.wait() == 75 and "the same command continues" in process.stderr.read()
    assert not Path("a.h5").exists()

    saved = CHECKPOINT.read_bytes()
    assert "its seed is 0, and here it is 1" in refusal(*job, "--seed", 1)
    assert CHECKPOINT.read_bytes() == saved
    assert run(*job, ranks=3)["resumed"]
    assert os.listdir() == ["a.h5"]
    run("generate", "-n", 20000, "--sets", 2, "-o", "b.h5")
    assert np.array_equal(points("a.h5"), points("b.h5"))


@pytest.mark.slow
def test_twenty_killed_ranks_change_no_bit():
    job = ("generate", "-n", 66000, "--samples-per-site", 4, "--sets", 8, "--quiet", "-o", "a.h5")
    chance = random.Random(1)
    during_checkpoints = 0
    for kill in range(20):
        ranks = (2, 3, 1, 5)[kill % 4]
        before = CHECKPOINT.stat().st_mtime_ns if CHECKPOINT.exists() else 0
        process = subprocess.Popen(
            command(*job, "--checkpoint", CHECKPOINT, "--checkpoint-every", 0, ranks=ranks), stderr=subprocess.DEVNULL
        )
        started = time.monotonic()
        wait_until(lambda: CHECKPOINT.exists() and CHECKPOINT.stat().st_mtime_ns != before)
        # The delay follows the machine's own pace, so that a fast one does not finish before the last kill.
        time.sleep(chance.uniform(0, min(0.12, (time.monotonic() - started) / 3)))
        victim = chance.choice(children(process))
        if kill % 2 == 0:
            wait_until(partial_files)
        os.kill(victim, signal.SIGKILL)
        assert process.wait(60) != 0
        during_checkpoints += bool(partial_files())
    assert during_checkpoints >= 3
    assert run(*job, "--checkpoint", CHECKPOINT, ranks=2)["resumed"]
    run(*job[:-1], "unbroken.h5")
    assert np.array_equal(points("a.h5"), points("unbroken.h5"))
    with h5py.File("a.h5") as broken, h5py.File("unbroken.h5") as unbroken:
        assert np.array_equal(broken["history/energy"], unbroken["history/energy"])


@pytest.mark.parametrize("name", ["a.h5", "a.txt"])
def test_a_file_size_limit_spares_the_earlier_result(name):
    Path(name).write_text("earlier")
    job = ("generate", "-n", 10**6, "--method", "random", "-o", name)
    assert f"cannot write {name}" in refusal(*job, status=1, ranks=2, **limited(resource.RLIMIT_FSIZE, 9 << 20))
    assert Path(name).read_text() == "earlier" and not partial_files()


@pytest.mark.parametrize(
    "options",
    [
        "-n 40000 --method random -o disk/a.h5",
        "-n 40000 --method random -o disk/a.txt",
        "-n 3000 --checkpoint disk/a.h5 --checkpoint-every 0 -o b.h5",
    ],
)
def test_a_full_disk_ends_all_ranks_unless_it_is_only_the_checkpoints(options):
    Path("disk").mkdir()
    private = ["unshare", "--mount", "--map-root-user", "sh", "-c"]
    mount = "mount -t tmpfs -o size=256k none disk"
    if subprocess.run([*private, mount]).returncode != 0:
        pytest.skip("no small disk can be mounted here")
    script = f'{mount}; echo earlier >disk/kept; "$@"; echo $?; ls -A disk'
    done = subprocess.run(
        [*private, script, "sh", *command("generate", *options.split(), "--quiet", ranks=3)],
        capture_output=True,
        text=True,
        timeout=60,
    )
    goes_on = "--checkpoint" in options
    assert done.stdout.split() == ["0" if goes_on else "1", "kept"] and Path("b.h5").exists() == goes_on
    assert "No space left" in (done.stderr if goes_on else only_message(done.stderr))


def test_an_error_on_one_rank_ends_all():
    good = command("generate", "-n", 5000, "-o", "a.h5", "--quiet")
    done = subprocess.run(
        ["mpirun", "-n", "2", *good, ":", "-n", "1", *good, "--seed", "x"], capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 2 and "on rank 2: --seed" in only_message(done.stderr)
    assert not os.listdir()


def test_a_request_past_ulimit_is_refused_with_the_estimate():
    message = refusal("generate", "-n", 10**6, "-o", "a.h5", **limited(resource.RLIMIT_AS, 10**9))
    assert "needs about 1.4 GB" in message and "ulimit -v" in message and "--samples-per-site" in message
