"""The results, checkpoints and job folders of releases 1.0.0, 1.1.0 and 1.2.0 open, continue and count as done."""
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.spatial import cKDTree

from program import RELEASED, RELEASED_1_1, RELEASED_1_2
from program import assert_continued, points, refusal, run, saved_timings, summary
from quality import capacity_error_in_3d

DOMAINS = {
    "generate": "torus",
    "density": "box",
    "sphere": "sphere",
    "cube": "box",
    "stipple": "box",
    "envmap": "sphere",
    "convert": "torus",
}
DOMAINS_1_1 = DOMAINS | {"region": "box", "stealthy": "torus", "mesh": "box", "spaced": "torus", "radii": "box"}
EXTENSIONS = ["txt", "dat", "csv", "npy", "rps", "eps"]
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
# These checkpoints of release 1.1.0 continue to the bits that it made.
SAME_BITS = {
    "packed": "generate -n 200 --samples-per-site 64",
    "tiles": "generate -n 2500 --samples-per-site 16 --seed 3",
    "density": "generate -n 1500 --samples-per-site 64 --density x^2",
    "region": "generate -n 100 --samples-per-site 64 --region 0:30,0:10 --domain torus",
    "sphere": "generate -n 60 --samples-per-site 64 --domain sphere",
    "lloyd": "generate -n 60 --method lloyd --max-iterations 40",
    "envmap": "envmap inputs/sky.pfm -n 60 --samples-per-site 64",
    "many-sets": "generate -n 40 --samples-per-site 16 --sets 12",
}
STEALTHY = {"stealthy": "generate -n 300 --method stealthy", "stealthy-3d": "generate -n 200 --method stealthy --dim 3"}
# These end with steps that follow the solver and may change, so they continue to a set that is as good.
ON_MESH = "generate -n 300 --samples-per-site 32 --mesh inputs/mesh.obj"
AS_GOOD = {
    **dict.fromkeys(["mesh", "mesh-solved"], ON_MESH),
    "mesh-spaced": f"{ON_MESH} --alpha 0.82",
    **dict.fromkeys(["alpha", "alpha-spaced"], "generate -n 300 --samples-per-site 32 --alpha 0.85"),
    "distance": "generate --region 0:30,0:10 --min-distance 1 --samples-per-site 32",
    **dict.fromkeys(["strokes", "strokes-solved"], "stipple inputs/strokes.png -n 150 --samples-per-site 64"),
}
SOLID = {"packed-3d": "generate -n 300 --samples-per-site 48 --dim 3 --domain box"}
FEW = "--samples-per-site 16"
# These checkpoints of release 1.2.0 continue to the bits that it made.
SAME_BITS_1_2 = {
    "start": f"generate --init inputs/start.txt {FEW}",
}
# The method of these has changed, or their bits depend on FFTW's choice of code.
AS_GOOD_1_2 = {
    "thin": "thin inputs/cloud.txt -n 100",
    "solid": f"generate -n 100 --inside inputs/mesh.obj {FEW}",
    "degrees": f"generate -n 100 --inside inputs/land.geojson {FEW}",
    "mesh-finishing": f"generate -n 150 --mesh inputs/mesh.obj {FEW}",
    "polygons-finishing": f"generate -n 150 --inside inputs/ell.geojson {FEW}",
    "strokes-finishing": f"stipple inputs/strokes.png -n 150 {FEW}",
    "distance-finishing": f"generate --region 0:30,0:10 --min-distance 1 {FEW}",
    "kept-finishing": f"generate -n 100 --keep inputs/start.txt {FEW}",
    "glass": "generate -n 200 --method glass",
    "species": "generate -n 200 --method glass --gas 50",
    "stealthy": "generate -n 200 --method stealthy",
}
# The options that say where the points of its results lie.
RESULTS_1_2 = {
    "generate": "--domain torus",
    "density": "--density x^2",
    "picture": "--density-image inputs/picture.png",
    "sphere": "--domain sphere --density max(z,0)",
    "mesh": "--mesh inputs/mesh.obj",
    "weights": "--mesh inputs/mesh.obj --face-weights inputs/weights.txt",
    "solid": "--inside inputs/mesh.obj",
    "polygons": "--inside inputs/ell.geojson",
    "degrees": "--inside inputs/land.geojson",
    "glass": "--domain torus --region=-1:1,-1:1,-1:1",
    "kept": "--domain torus",
    "stipple": "--density-image inputs/picture.png",
}
COMMANDS = {RELEASED: CHECKPOINTS, RELEASED_1_1: SAME_BITS | STEALTHY | AS_GOOD | SOLID}


def cases(names, old, new):
    """Runs a test for each of the old cases with the files of 1.0.0, and for each of the new with those of 1.1.0."""
    rows = [(RELEASED, case) for case in old] + [(RELEASED_1_1, case) for case in new]
    return pytest.mark.parametrize(
        f"release, {names}",
        [(folder, *case) if isinstance(case, tuple) else (folder, case) for folder, case in rows],
        ids=lambda value: getattr(value, "name", None),
    )


each_release = pytest.mark.parametrize("release", COMMANDS, ids=lambda folder: folder.name)
of_1_2 = pytest.mark.parametrize("release", [RELEASED_1_2], ids=["1.2"])


@pytest.fixture
def release():
    """The folder of a test that names none."""
    return RELEASED


@pytest.fixture(autouse=True)
def copy_of_the_files(in_scratch_folder, release):
    shutil.copytree(release, ".", dirs_exist_ok=True)


def assert_same_bits(ours, released):
    assert np.array_equal(points(ours), points(released))
    assert np.array_equal(read(ours, "history/energy"), read(released, "history/energy"))


def assert_as_good(ours, released, name):
    """The mean distance and the capacity error are means over the points. Only a promised alpha is compared."""
    density = ("--density-image", "inputs/strokes.png") if "strokes" in name else ()
    found, wanted = (run("analyze", path, "--only", "spatial", *density) for path in (ours, released))
    assert points(ours).shape == points(released).shape
    assert found["mean_distance"] >= 0.98 * wanted["mean_distance"]
    assert found["capacity_error"] <= 1.5 * wanted["capacity_error"]
    promised = {"mesh-spaced": 0.82, "alpha": 0.85, "alpha-spaced": 0.85}
    assert found["alpha"] >= promised.get(name, 0)
    if name == "distance":
        assert cKDTree(points(ours)[0]).query(points(ours)[0], 2)[0][:, 1].min() >= 1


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


@cases("name", DOMAINS, DOMAINS_1_1)
def test_points_open_in_their_domain(name):
    stored = f"results/{name}.h5"
    run("convert", stored, "a.h5")
    assert np.array_equal(points("a.h5"), points(stored))
    assert attributes("a.h5", "points")["domain"] == DOMAINS_1_1[name]
    assert run("analyze", stored, "--only", "spatial")["alpha"] > 0


@cases("extension", EXTENSIONS, [*EXTENSIONS, "tsv", "ply"])
def test_every_point_format_opens(extension):
    run("convert", f"results/convert.{extension}", "a.npy")
    assert np.load("a.npy") == pytest.approx(np.loadtxt("inputs/start.txt"), abs=1e-7)  # .rps has single precision


@cases(
    "stored",
    ["result.h5", "results/analyze.h5", "jobs/sweep/method-ccvt_seed-1.h5"],
    ["results/analyze.h5", "results/analyze-stealthy.h5", "jobs/sweep/method-ccvt_seed-1.h5"],
)
def test_an_analysis_is_found_again(stored):
    released = attributes(stored)
    source = "results/generate.h5" if stored == "results/analyze.h5" else stored
    figures = run("analyze", source, "--range", released["frequency_range"], "-o", "a.h5")
    for name in ("alpha", "mean_distance", "hexagons", "capacity_error", "energy", "mean_power"):
        assert figures[name] == pytest.approx(released[name]), name
    assert read("a.h5", "radial/power") == pytest.approx(read(stored, "radial/power"), abs=1e-6)


@each_release
def test_the_zone_plate_is_found_again():
    run("zoneplate", "results/generate.h5", "--resolution", 16, "-o", "a.h5")
    assert read("a.h5", "zoneplate") == pytest.approx(read("results/zoneplate.h5", "zoneplate"), abs=1e-6)


@each_release
def test_the_assignment_is_found_again():
    run("assign", *(f"--{name}=inputs/{name}.txt" for name in ("sites", "samples", "capacities")), "-o", "a.h5")
    assert np.array_equal(read("a.h5", "assignment"), read("results/assign.h5", "assignment"))


@cases("results", ["result.h5 results/analyze.h5 results/stipple.h5 results/sphere.h5"], ["results/analyze-*.h5"])
@pytest.mark.slow
def test_results_and_a_sweep_are_reported(results):
    run("report", *(path for pattern in results.split() for path in sorted(Path().glob(pattern))), "-o", "a.svg")
    assert "α" in Path("a.svg").read_text(encoding="utf-8")
    run("report", "jobs/sweep/summary.csv", "--figure", "alpha", "-o", "b.svg")
    assert "lloyd" in Path("b.svg").read_text(encoding="utf-8")


def test_a_newer_format_is_refused():
    with h5py.File("result.h5", "r+") as file:
        file.attrs["format_version"] = 99
    assert "newer release" in refusal("analyze", "result.h5")


@pytest.mark.parametrize("ranks", [1, 3])
@cases("name", CHECKPOINTS, COMMANDS[RELEASED_1_1])
def test_a_checkpoint_continues(release, name, ranks):
    checkpoint, final = Path(f"checkpoints/{name}.h5"), f"checkpoints/{name}-final.h5"
    timings = saved_timings(checkpoint)
    figures = run(*COMMANDS[release][name].split(), "--checkpoint", checkpoint, "-o", "a.h5", ranks=ranks)
    assert figures["resumed"] and (figures["converged"] or "lloyd" in name)
    assert not list(checkpoint.parent.glob(f"{checkpoint.name}*"))
    if release == RELEASED or name in SOLID:
        assert_ends_like_released("a.h5", final, len(timings), 1 if name == "sets-3d" else 0)
    elif name == "many-sets":
        assert_same_bits("a.h5", final)
        assert figures["total_scans"] < 0.8 * run(*SAME_BITS[name].split(), "-o", "b.h5")["total_scans"]
    else:
        assert_continued("a.h5", timings)
        if name in AS_GOOD:
            assert_as_good("a.h5", final, name)
        elif "stealthy" in name:  # whose bits depend on the minor version, and on FFTW's choice of code
            found = run("analyze", "a.h5")
            assert found["band_power"] <= 1e-14 and found["alpha"] >= 0.8
        else:
            assert_same_bits("a.h5", final)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.sanitized
def test_a_checkpoint_keeps_its_finished_set(ranks):
    assert run("generate", "-n", 24, "--sets", 2, "--checkpoint", "checkpoint.h5", "-o", "a.h5", ranks=ranks)["resumed"]
    assert np.array_equal(points("a.h5")[0], points("result.h5")[0])
    assert run("analyze", "a.h5")["alpha"] > 0.7


@cases(
    "name, change",
    [("expression", "--seed 1"), ("picture", "--gamma 2"), ("lloyd", "--domain box")],
    [("stealthy", "--cutoff 0.6"), ("mesh", "--alpha 0.7"), ("many-sets", "--seed 1"), ("strokes", "--sharpen 1")],
)
def test_a_checkpoint_is_refused_for_other_parameters(release, name, change):
    checkpoint = Path(f"checkpoints/{name}.h5")
    message = refusal(*COMMANDS[release][name].split(), *change.split(), "--checkpoint", checkpoint, "-o", "a.h5")
    assert "other parameters" in message
    assert checkpoint.read_bytes() == (release / checkpoint).read_bytes()


@pytest.mark.parametrize("ranks", [0, 3])
@cases("job, runs", [("sweep", 4), ("stipple", 1)], [("sweep", 6), ("stipple", 1), ("mesh", 2)])
def test_a_finished_job_is_skipped(release, job, runs, ranks):
    before = results_in(f"jobs/{job}")
    figures = run("run", f"{job}.toml", cwd="jobs", ranks=ranks)
    assert (figures["done"], figures["skipped"]) == (0, runs)
    assert results_in(f"jobs/{job}") == before
    for ours, released in zip(summary(f"jobs/{job}"), summary(release / "jobs" / job), strict=True):
        assert {column: ours.get(column) for column in released} == released


@each_release
def test_a_finished_job_is_redone_for_another_picture():
    shutil.copy("jobs/sweep/method-ccvt_seed-1-zoneplate.png", "jobs/picture.png")
    assert run("run", "stipple.toml", cwd="jobs")["done"] == 1


@pytest.mark.parametrize("ranks", [0, 3])
@each_release
def test_a_stopped_job_continues(release, ranks):
    (checkpoint,) = Path("jobs/stopped/.work").glob("seed-1/*/checkpoint")
    timings = saved_timings(checkpoint)
    figures = run("run", "stopped.toml", cwd="jobs", ranks=ranks)
    assert (figures["done"], figures["skipped"]) == (2, 1) and not checkpoint.exists()
    assert_continued("jobs/stopped/seed-1.h5", timings)
    assert np.array_equal(points("jobs/stopped/seed-0.h5"), points("jobs/stopped-final/seed-0.h5"))
    assert_ends_like_released("jobs/stopped/seed-1.h5", "jobs/stopped-final/seed-1.h5", len(timings))
    if release == RELEASED_1_1:
        assert_same_bits("jobs/stopped/seed-1.h5", "jobs/stopped-final/seed-1.h5")


@of_1_2
@pytest.mark.parametrize("name", RESULTS_1_2)
def test_a_result_of_1_2_is_measured_where_it_was_made(name):
    np.save("bare.npy", points(f"results/{name}.h5"))
    wanted = run("analyze", "bare.npy", "--only", "spatial", *RESULTS_1_2[name].split())
    assert run("analyze", f"results/{name}.h5", "--only", "spatial") == pytest.approx(wanted)


@of_1_2
def test_the_other_results_of_1_2_open():
    for name in ("analyze-glass", "analyze-degrees"):
        released = attributes(f"results/{name}.h5")
        if name == "analyze-glass":  # the stored figure is from estimated volumes, and 0.5% low
            released["capacity_error"] = capacity_error_in_3d(points(f"results/{name}.h5")[0] / 2)  # its side is 2
        figures = run("analyze", f"results/{name}.h5", "--only", "spatial")
        assert [figures[key] for key in ("alpha", "capacity_error")] == pytest.approx(
            [released[key] for key in ("alpha", "capacity_error")]
        )
    for name in ("envmap", "thin"):
        run("convert", f"results/{name}.h5", "a.h5")
        assert np.array_equal(points("a.h5"), points(f"results/{name}.h5"))
    for load in ("glass.hdf5", "glass.gadget"):  # which did not record their origin
        run("convert", f"results/{load}", "a.h5")
        assert points("a.h5") == pytest.approx(points("results/glass.h5") + 1, abs=1e-6)
        assert attributes("a.h5", "points")["gas"] == 16


@of_1_2
@pytest.mark.parametrize("name", SAME_BITS_1_2 | AS_GOOD_1_2)
def test_a_checkpoint_of_1_2_continues(name):
    checkpoint, final = Path(f"checkpoints/{name}.h5"), f"checkpoints/{name}-final.h5"
    timings = saved_timings(checkpoint)
    command = (SAME_BITS_1_2 | AS_GOOD_1_2)[name].split()
    figures = run(*command, "--checkpoint", checkpoint, "-o", "a.h5", ranks=3 if "-" in name or name == "thin" else 0)
    assert figures["resumed"] and figures["converged"] and not checkpoint.exists()
    if name != "thin":  # which starts again
        assert_continued("a.h5", timings)
    if name in SAME_BITS_1_2:
        assert_same_bits("a.h5", final)
    else:
        assert run("analyze", "a.h5", "--only", "spatial")["alpha"] >= 0.97 * run("analyze", final)["alpha"]


@of_1_2
@pytest.mark.parametrize("job", ["sweep", "density", "volume", "inside", "stipple", "thin"])
def test_a_finished_job_of_1_2_is_skipped(job):
    before = results_in(f"jobs/{job}")
    assert run("run", f"{job}.toml", cwd="jobs")["done"] == 0 and results_in(f"jobs/{job}") == before
    for ours, released in zip(summary(f"jobs/{job}"), summary(RELEASED_1_2 / "jobs" / job), strict=True):
        corrected = {"dim": "3"} if released.get("method") == "glass" else {}
        assert {column: ours.get(column) for column in released} == released | corrected


@of_1_2
def test_a_stopped_job_of_1_2_continues():
    (checkpoint,) = Path("jobs/stopped/.work").glob("seed-1/*/checkpoint")
    timings = saved_timings(checkpoint)
    figures = run("run", "stopped.toml", cwd="jobs", ranks=3)
    assert (figures["done"], figures["skipped"]) == (2, 1)
    assert_continued("jobs/stopped/seed-1.h5", timings)
    assert_same_bits("jobs/stopped/seed-1.h5", "jobs/stopped-final/seed-1.h5")
