import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image

import quality
from program import (
    ROOT, assert_continued, attempt, command, points, refusal, run, saved_timings, summary, told, wait_until
)

SWEEP = """output = "out"
[generate]
points = 100
[analyze]
[sweep]
method = ["ccvt", "random"]
seed = [1, 2, 3]
"""


def test_a_sweep_gives_the_commands_results_and_resumes():
    Path("job.toml").write_text(SWEEP)
    assert attempt("run", "job.toml", "--dry-run").stdout.count("MB of memory") == 6
    assert not Path("out").exists()
    assert run("run", "job.toml", ranks=3)["done"] == 6
    row = summary("out")[1]
    assert (row["method"], row["seed"], row["status"]) == ("ccvt", "2", "done")
    run("generate", "-n", 100, "--seed", 2, "-o", "a.h5")
    assert np.array_equal(points(f"out/{row['file']}"), points("a.h5"))
    assert float(row["alpha"]) == run("analyze", "a.h5")["alpha"]
    assert len(list(Path("out").iterdir())) == 7

    Path("out", row["file"]).write_bytes(b"damaged")
    Path("job.toml").write_text(SWEEP.replace("3]", "3, 4]"))
    figures = run("run", "job.toml")
    assert (figures["done"], figures["skipped"]) == (3, 5)
    Path("job.toml").write_text(SWEEP.replace("100", "101"))
    assert run("run", "job.toml")["done"] == 6

    run("report", "out/summary.csv", "--figure", "alpha,seconds", "-o", "a.svg")
    assert "method random" in Path("a.svg").read_text()
    assert "Did you mean 'alpha'" in refusal("report", "out/summary.csv", "--figure", "alfa", "-o", "a.svg")


@pytest.mark.sanitized
def test_a_changed_input_is_redone_and_every_step_is_in_the_result():
    Path("jobs").mkdir()
    Path("jobs/a.toml").write_text(
        '[stipple]\nimage = "a.png"\npoints = 200\noutput = "dots.svg"\n[analyze]\n[zoneplate]\n', "utf-16"
    )
    for level, done in [(0, 1), (0, 0), (1, 1)]:
        Image.fromarray(np.tile(np.arange(level, 200, 10, np.uint8), (20, 1))).save("jobs/a.png")
        assert run("run", "jobs/a.toml", ranks=2)["done"] == done
    assert {path.name for path in Path("results/a").iterdir()} == {
        "result.h5",
        "result-dots.svg",
        "result-zoneplate.png",
        "summary.csv",
    }
    with h5py.File("results/a/result.h5") as file:
        assert {"points", "history", "spectrum", "radial", "zoneplate"} <= set(file)
    assert float(summary("results/a")[0]["capacity_error"]) < 0.003  # under the picture's density


def test_a_failing_run_is_marked_and_stops_no_other():
    Path("job.toml").write_text('output = "out"\n[generate]\npoints = 50\n[sweep]\ndensity = ["x", "-x, 1", "y/2"]\n')
    assert "1 of the runs failed" in refusal("run", "job.toml", status=1, ranks=2)
    rows = summary("out")
    assert [row["status"] for row in rows] == ["done", "failed", "done"]
    assert rows[1]["density"] == "'-x, 1" and "comma" in rows[1]["error"]


def test_a_run_that_must_fail_does_so_before_it_computes():
    Path("job.toml").write_text("[generate]\npoints = 50\ndim = 3\n[zoneplate]\n")
    assert "will fail: the zone plate is 2D only" in attempt("run", "job.toml", "--dry-run").stdout
    refusal("run", "job.toml", status=1)
    assert not list(Path("results").rglob("*.h5"))


def test_a_misspelt_key_stops_all_work():
    Path("job.toml").write_text(SWEEP.replace("[analyze]", "[analyze]\nrnage = 8"))
    assert "job.toml, line 5: unknown key 'rnage' in [analyze]; did you mean 'range'?" in refusal(
        "run", "job.toml", ranks=2
    )
    assert not Path("out").exists()


def test_shards_that_finish_together_leave_one_whole_summary():
    Path("job.toml").write_text(SWEEP)
    shards = [subprocess.Popen(command("run", "job.toml", "--shard", f"{index}/7", "--quiet")) for index in range(7)]
    assert [shard.wait() for shard in shards] == [0] * 7
    assert [row["status"] for row in summary("out")] == ["done"] * 6
    assert "--shard" in refusal("run", "job.toml", "--shard", "7/7")


def test_a_signalled_job_continues():
    Path("job.toml").write_text(
        'output = "out"\n[generate]\npoints = 20000\ncheckpoint-every = 0\n[sweep]\nseed = [0, 1]\n'
    )
    job = subprocess.Popen(command("run", "job.toml", "--quiet"))
    wait_until(lambda: any(Path("out").glob(".work/*/*/checkpoint")))
    job.send_signal(signal.SIGTERM)
    assert job.wait() == 75
    assert summary("out")[1]["status"] == "pending"
    (checkpoint,) = Path("out").glob(".work/seed-0/*/checkpoint")
    while not saved_timings(checkpoint):  # the signal may have come before the first iteration
        refusal("run", "job.toml", "--time-limit", 0, status=75)
    timings = saved_timings(checkpoint)
    run("run", "job.toml", ranks=2)
    assert_continued("out/seed-0.h5", timings)
    run("generate", "-n", 20000, "-o", "a.h5")
    assert np.array_equal(points("out/seed-0.h5"), points("a.h5"))


def test_an_option_is_a_mistake_only_if_every_run_ignores_it():
    for methods, warnings in (('"darts", "lloyd"', 0), ('"darts", "random"', 1)):
        job = f"[generate]\npoints = 20\nmax-iterations = {5 + warnings}\n[sweep]\nmethod = [{methods}]\n"
        Path("job.toml").write_text(job)
        done = attempt("run", "job.toml", ranks=2)
        assert done.returncode == 0 and done.stderr.count("--max-iterations has no effect") == warnings


def test_the_quickstart_prints_no_warning():
    done = attempt("run", ROOT / "jobs/quickstart.toml", "--quiet")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "rest, asked, measured",
    [
        ("alpha = 0.5\n[analyze]", "generate.alpha", "alpha"),
        ("[analyze]\n[sweep]\nalpha = [0.5]", "alpha", "analyze.alpha"),
    ],
)
def test_the_alpha_that_was_asked_for_does_not_hide_the_measured_one(rest, asked, measured):
    Path("job.toml").write_text(f'output = "out"\n[generate]\npoints = 100\n{rest}\n')
    run("run", "job.toml")
    (row,) = summary("out")
    alpha = quality.spatial(points(Path("out", row["file"])))["alpha"]
    assert [float(row[asked]), float(row[measured])] == pytest.approx([0.5, alpha])
    run("report", Path("out", row["file"]), "-o", "a.svg")
    assert f"{alpha:.3f}" in Path("a.svg").read_text()


@pytest.mark.parametrize(
    "first", ['[thin]\ncloud = "a.npy"\nmin-distance = 0.1', '[stipple]\nimage = "a.png"\npen = 8']
)
def test_a_job_measures_a_set_whose_count_it_cannot_foresee(first):
    np.save("a.npy", np.random.default_rng(0).random((1000, 2)))
    Image.linear_gradient("L").save("a.png")
    Path("job.toml").write_text(f'output = "out"\n{first}\n[analyze]\nonly = "spatial"\n')
    run("run", "job.toml")
    assert float(summary("out")[0]["mean_distance"]) > 0.5


def test_the_warnings_of_runs_on_any_rank_are_heard():
    Image.new("L", (8, 8)).save("a.png")
    Path("job.toml").write_text('[stipple]\nimage = "a.png"\npen = 1\n[sweep]\npoints = [100, 101, 102]\n')
    alone = told("run", "job.toml")[1].splitlines()
    shutil.rmtree("results")
    assert len(alone) == 3 and sorted(told("run", "job.toml", ranks=3)[1].splitlines()) == sorted(alone)
