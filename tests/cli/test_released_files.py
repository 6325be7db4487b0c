"""The results, checkpoints and job folders of release 1.0.0 open, continue and count as done."""
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.spatial import cKDTree

from program import RELEASED, points, refusal, run, summary

DOMAINS = {
    "generate": "torus",
    "density": "box",
    "sphere": "sphere",
    "cube": "box",
    "stipple": "box",
    "envmap": "sphere",
    "convert": "torus",
}
CHECKPOINTS = {
    "expression": "generate -n 48 --density x^2",
    "picture": "generate -n 60 --samples-per-site 64 --density-image inputs/picture.png",
    "sphere": "generate -n 60 --samples-per-site 64 --domain sphere",
    "sets-3d": "generate -n 40 --samples-per-site 64 --dim 3 --sets 3",
    "init": "generate --init inputs/start.txt --samples-per-site 64 --moves pairs",
    "tiles": "generate -n 1500 --samples-per-site 16 --seed 3",
    "lloyd": "generate -n 60 --method lloyd --max-iterations 40",
    "lloyd-density": "generate -n 60 --method lloyd --density x^2 --max-iterations 40",
    "stipple": "stipple inputs/picture.png -n 60 --samples-per-site 64",
    "envmap": "envmap inputs/sky.pfm -n 60 --samples-per-site 64",
}


@pytest.fixture(autouse=True)
def copy_of_the_files(in_scratch_folder):
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True)


def assert_ends_like_released(ours, released, iterations_saved, index=0):
    """Today's optimisers take other steps, but from the checkpoint's state, and to as good an end."""
    assert np.array_equal(
        read(ours, "history/energy")[:iterations_saved], read(released, "history/energy")[:iterations_saved]
    )
    assert read(ours, "history/energy")[-1] == pytest.approx(read(released, "history/energy")[-1], rel=0.02)
    assert points(ours).shape == points(released).shape
    # Each point is still, for the most part, the same point.
    last, wanted = points(ours)[index], points(released)[index]
    spacing = np.median(cKDTree(wanted).query(wanted, 2)[0][:, 1])
    assert np.median(np.linalg.norm(last - wanted, axis=1)) < 0.5 * spacing


def read(path, name):
    with h5py.File(path) as file:
        return file[name][()]


def attributes(path, name="/"):
    with h5py.File(path) as file:
        return dict(file[name].attrs)


def results_in(folder):
    """Every file but the summary, which each `run` writes anew."""
    files = [path for path in Path(folder).iterdir() if path.is_file() and path.name != "summary.csv"]
    return {path.name: (path.stat().st_mtime_ns, path.read_bytes()) for path in files}


@pytest.mark.parametrize("name", DOMAINS)
def test_points_open_in_their_domain(name):
    stored = f"results/{name}.h5"
    run("convert", stored, "a.h5")
    assert np.array_equal(points("a.h5"), points(stored))
    assert attributes("a.h5", "points")["domain"] == DOMAINS[name]
    assert run("analyze", stored, "--only", "spatial")["alpha"] > 0


@pytest.mark.parametrize("extension", ["txt", "dat", "csv", "npy", "rps", "eps"])
def test_every_point_format_opens(extension):
    run("convert", f"results/convert.{extension}", "a.npy")
    assert np.load("a.npy") == pytest.approx(np.loadtxt("inputs/start.txt"), abs=1e-7)  # .rps has single precision


@pytest.mark.parametrize("stored", ["result.h5", "results/analyze.h5", "jobs/sweep/method-ccvt_seed-1.h5"])
def test_an_analysis_is_found_again(stored):
    released = attributes(stored)
    source = "results/generate.h5" if stored == "results/analyze.h5" else stored
    figures = run("analyze", source, "--range", released["frequency_range"], "-o", "a.h5")
    for name in ("alpha", "mean_distance", "hexagons", "capacity_error", "energy", "mean_power"):
        assert figures[name] == pytest.approx(released[name]), name
    assert read("a.h5", "radial/power") == pytest.approx(read(stored, "radial/power"), abs=1e-6)


def test_the_zone_plate_is_found_again():
    run("zoneplate", "results/generate.h5", "--resolution", 16, "-o", "a.h5")
    assert read("a.h5", "zoneplate") == pytest.approx(read("results/zoneplate.h5", "zoneplate"), abs=1e-6)


def test_the_assignment_is_found_again():
    run("assign", *(f"--{name}=inputs/{name}.txt" for name in ("sites", "samples", "capacities")), "-o", "a.h5")
    assert np.array_equal(read("a.h5", "assignment"), read("results/assign.h5", "assignment"))


def test_results_and_a_sweep_are_reported():
    run("report", "result.h5", "results/analyze.h5", "results/stipple.h5", "results/sphere.h5", "-o", "a.svg")
    assert "α" in Path("a.svg").read_text(encoding="utf-8")
    run("report", "jobs/sweep/summary.csv", "--figure", "alpha", "-o", "b.svg")
    assert "lloyd" in Path("b.svg").read_text(encoding="utf-8")


def test_a_newer_format_is_refused():
    with h5py.File("result.h5", "r+") as file:
        file.attrs["format_version"] = 99
    assert "newer release" in refusal("analyze", "result.h5")


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_continues(name, ranks):
    checkpoint = Path(f"checkpoints/{name}.h5")
    saved = read(checkpoint, "history").size // 5
    figures = run(*CHECKPOINTS[name].split(), "--checkpoint", checkpoint, "-o", "a.h5", ranks=ranks)
    assert figures["resumed"] and (figures["converged"] or "lloyd" in name)
    assert not checkpoint.exists()
    assert_ends_like_released("a.h5", f"checkpoints/{name}-final.h5", saved, 1 if name == "sets-3d" else 0)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_checkpoint_keeps_its_finished_set(ranks):
    assert run("generate", "-n", 24, "--sets", 2, "--checkpoint", "checkpoint.h5", "-o", "a.h5", ranks=ranks)["resumed"]
    assert np.array_equal(points("a.h5")[0], points("result.h5")[0])
    assert run("analyze", "a.h5")["alpha"] > 0.7


@pytest.mark.parametrize(
    "name, change", [("expression", "--seed 1"), ("picture", "--gamma 2"), ("lloyd", "--domain box")]
)
def test_a_checkpoint_is_refused_for_other_parameters(name, change):
    checkpoint = Path(f"checkpoints/{name}.h5")
    message = refusal(*CHECKPOINTS[name].split(), *change.split(), "--checkpoint", checkpoint, "-o", "a.h5")
    assert "other parameters" in message
    assert checkpoint.read_bytes() == (RELEASED / checkpoint).read_bytes()


@pytest.mark.parametrize("ranks", [0, 3])
@pytest.mark.parametrize("job, runs", [("sweep", 4), ("stipple", 1)])
def test_a_finished_job_is_skipped(job, runs, ranks):
    before = results_in(f"jobs/{job}")
    figures = run("run", f"{job}.toml", cwd="jobs", ranks=ranks)
    assert (figures["done"], figures["skipped"]) == (0, runs)
    assert results_in(f"jobs/{job}") == before
    for ours, released in zip(summary(f"jobs/{job}"), summary(RELEASED / "jobs" / job), strict=True):
        assert {column: ours.get(column) for column in released} == released


def test_a_finished_job_is_redone_for_another_picture():
    shutil.copy("jobs/sweep/method-ccvt_seed-1-zoneplate.png", "jobs/picture.png")
    assert run("run", "stipple.toml", cwd="jobs")["done"] == 1


@pytest.mark.parametrize("ranks", [0, 3])
def test_a_stopped_job_continues(ranks):
    (checkpoint,) = Path("jobs/stopped/.work").glob("seed-1/*/checkpoint")
    timings = read(checkpoint, "history").reshape(-1, 5)[:, 4]
    figures = run("run", "stopped.toml", cwd="jobs", ranks=ranks)
    assert (figures["done"], figures["skipped"]) == (2, 1) and not checkpoint.exists()
    # A run from the start would have other timings in its history.
    assert np.array_equal(read("jobs/stopped/seed-1.h5", "history/seconds")[: len(timings)], timings)
    assert np.array_equal(points("jobs/stopped/seed-0.h5"), points("jobs/stopped-final/seed-0.h5"))
    assert_ends_like_released("jobs/stopped/seed-1.h5", "jobs/stopped-final/seed-1.h5", len(timings))
