"""Figures against the number of points, for sweeps over a range of seeds and for the user's own files."""
import re
from pathlib import Path

import numpy as np
import pytest

from bluecap._drawing.legend import MOST_CURVES
from bluecap._drawing.sheet import MOST_ROWS
from program import ROOT, attempt, refusal, run, summary, told

PLOT = ("--figure", "disc_error", "--against", "points", "-o", "a.svg")


def write_job(sweep, name="job", rest='[analyze]\nonly = "spatial"\n'):
    job = f'output = "{name}"\nthreads = 1\n[generate]\npoints = 16\n{rest}[sweep]\n{sweep}\n'
    Path(f"{name}.toml").write_text(job)
    return f"{name}.toml"


def fitted(rows):
    counts = sorted({int(row["points"]) for row in rows})
    squares = [np.mean([float(row["disc_error"]) ** 2 for row in rows if int(row["points"]) == n]) for n in counts]
    return np.polyfit(np.log(counts), np.log(squares) / 2, 1)[0]


def test_white_noise_and_jittered_points_have_their_slopes_beside_the_users_files():
    run("run", write_job('method = ["random", "jittered"]\npoints = [64, 256, 4096]\nseed = "1:10"'))
    own = {count: f"mine-{count}.npy" for count in (100, 1000)}
    for count, name in own.items():
        np.save(name, np.random.default_rng(count).random((count, 2)))
    found, warnings = told("report", "job/summary.csv", *own.values(), *PLOT, ranks=2)
    # One rank draws a report. There is no other warning, not even that the small set's effective_nyquist is biased.
    assert warnings.count("warning") == 1 and "work for only 1 of the 2 ranks" in warnings
    rows = [{"method": "mine", **run("analyze", name, "--only", "spatial")} for name in own.values()] + summary("job")
    drawing = Path("a.svg").read_text(encoding="utf-8")
    for method in ("random", "jittered", "mine"):
        slope = fitted([row for row in rows if row["method"] == method])
        assert found[f"slope.disc_error.{method}"] == pytest.approx(slope)
        assert f"{method}: slope −{-slope:.2f}" in drawing
    assert found["axes.disc_error"] == "log-log" and "RMS and range of up to 10 runs" in drawing
    assert found["slope.disc_error.random"] == pytest.approx(-0.5, abs=0.08)  # σ = 0.02 over other seeds
    assert found["slope.disc_error.jittered"] == pytest.approx(-0.75, abs=0.02)  # σ = 0.005


@pytest.mark.slow
def test_the_example_job_gives_the_slopes_of_the_theory():
    job = (ROOT / "jobs/convergence.toml").read_text()
    Path("job.toml").write_text(re.sub(r"(?m)^method = .*", 'method = ["random", "jittered"]', job))
    run("run", "job.toml", "--threads", 1)
    found = run(*re.search(r"bluecap (report .*)", job)[1].split())
    assert found["slope.disc_error.random"] == pytest.approx(-0.5, abs=0.05)  # σ = 0.015, as each run's is 19%
    assert found["slope.disc_error.jittered"] == pytest.approx(-0.75, abs=0.02)


def test_two_sweeps_are_not_averaged_and_unfinished_runs_are_named():
    for name, samples in (("few", 16), ("many", 64)):
        run("run", write_job("points = [16, 32, 64]", name, f"samples-per-site = {samples}\n[analyze]\n"))
    table = Path("many/summary.csv")
    table.write_text(table.read_text().replace(",done,", ",failed,", 1))
    done = attempt("report", "few/summary.csv", table, *PLOT)
    assert "1 of its runs failed" in done.stderr
    assert re.findall(r"slope\.disc_error\.ccvt, samples-per-site (\d+) -0\.\d+", done.stdout) == ["16", "64"]
    found, warnings = told("report", "few/summary.csv", "many/points-64.h5", "--labels", "_a$,_a$", *PLOT)
    assert "slope.disc_error._a$" in found and "differ in samples-per-site" in warnings


def test_options_that_do_not_go_together_are_refused_before_the_work():
    np.savetxt("a.txt", np.random.default_rng(0).random((16, 2)))
    work = ("report", "a.txt", "-o", "a.svg", "--dry-run")
    assert "--labels: give one name for each input, which makes 1, not 2" in refusal(*work, "--labels", "a,b", ranks=2)
    assert "--figure disc_error" in refusal(*work, "--against", "points")
    assert "--overlay" in refusal(*work, "--overlay", "--figure", "alpha")
    assert "--against: the results have no 'size'" in refusal(*work, "--figure", "alpha", "--against", "size")
    assert "Did you mean 'disc_error'" in refusal(*work, "--figure", "alpha,disc_eror")
    assert not Path("a.svg").exists()


@pytest.mark.parametrize("most, options", [(MOST_CURVES, ["--overlay"]), (MOST_ROWS, [])])
def test_a_dry_run_has_the_drawings_limit_on_inputs(most, options):
    np.savetxt("a.txt", np.random.default_rng(0).random((16, 2)))
    work = ("-o", "a.svg", "--dry-run", *options)
    assert attempt("report", *["a.txt"] * most, *work).returncode == 0
    too_many = ["a.txt"] * (most + 1)
    assert f"at most {most} " in refusal("report", *too_many, *work)
    assert (attempt("report", *too_many, *work, "--labels", ",".join(too_many)).returncode == 0) == bool(options)


def test_a_warning_of_an_analysis_names_its_inputs():
    for name, domain in (("a", "box"), ("b", "torus"), ("c", "box")):
        run("generate", "-n", 16, "--domain", domain, "-o", f"{name}.h5")
    _, warnings = told("report", "a.h5", "b.h5", "c.h5", "--figure", "mean_power", "-o", "a.svg")
    assert warnings.count("not periodic") == 1 and "a.h5, c.h5: the set is not periodic" in warnings


def test_a_summary_without_measures_or_files_gets_advice_that_works():
    run("run", write_job("points = [16, 64]", rest=""))
    assert "Give job/*.h5 in its place" in refusal("report", "job/summary.csv", *PLOT)
    assert "slope.disc_error.ccvt" in run("report", *Path("job").glob("*.h5"), *PLOT)
    Path("job/summary.csv").rename("summary.csv")
    assert "which lacks points-16.h5 and 1 more" in refusal("report", "summary.csv", "-o", "a.svg")


def test_a_range_of_seeds_has_both_ends_and_keeps_the_results_of_a_list():
    assert run("run", write_job("seed = [2, 3]"))["done"] == 2
    figures = run("run", write_job('seed = "1:4"'))
    assert (figures["done"], figures["skipped"]) == (2, 2)
    run("run", write_job('generate.seed = [7, "1 : 2", "9:9"]'))
    assert [row["seed"] for row in summary("job")] == ["7", "1", "2", "9"]
    assert "has 2 twice" in refusal("run", write_job('seed = ["1:3", 2]'))
    assert "the lower end of a range comes first" in refusal("run", write_job('seed = "3:1"'))
    assert "at most 100000 runs" in refusal("run", write_job('seed = "0:9223372036854775807"'))


@pytest.mark.parametrize("value", ['"1..8"', '"1-8"', "1:8", "[1..8]", "{from=1, to=8}", '"8:1"', '"1:8:2"', '":8"'])
def test_another_spelling_of_a_range_is_shown_the_right_one(value):
    assert 'seed = "1:8"' in refusal("run", write_job(f"seed = {value}"))
