"""generate --method glass, and the figures of 3D sets."""
from pathlib import Path

import h5py
import numpy as np
import pytest

import gravity
import sph
from program import ROOT, attempt, points, refusal, run, summary
from quality import capacity_error_in_3d

GLASS = ("generate", "--method", "glass", "-o", "a.h5")


def curve(name):
    with h5py.File("analysis.h5") as file:
        return file[name][()]


@pytest.mark.slow
def test_glasses_feel_no_gravity_and_have_no_peak():
    assert run(*GLASS, "-n", 2003, "--sets", 4)["converged"]
    sets = points("a.h5")
    figures = run("analyze", "a.h5", "-o", "analysis.h5")
    forces = [gravity.residual_force(one) for one in sets]
    assert max(forces) <= 0.01 and figures["residual_force"] == pytest.approx(np.mean(forces), rel=0.01)
    assert figures["density_scatter"] == pytest.approx(np.mean([sph.densities(one).std() for one in sets]) / 2003)
    assert figures["density_scatter"] <= 0.0045 and np.mean([gravity.least_distance(one) for one in sets]) >= 0.92
    assert curve("radial/power")[curve("radial/frequency") == 6] <= 1e-3
    assert curve("spectrum/power").max() < 20  # a lattice's peaks have 2003


def power_over_k4(places, reach):
    """The mean over the frequencies up to `reach`, where k is in the particles' Nyquist frequency."""
    k = np.indices([2 * reach + 1] * 3).reshape(3, -1).T - reach
    k = k[(0 < (k**2).sum(axis=1)) & ((k**2).sum(axis=1) <= reach**2)]
    power = np.abs(np.exp(2j * np.pi * places @ k.T).sum(axis=0)) ** 2 / len(places)
    return np.mean(power / ((k**2).sum(axis=1) * 4 / len(places) ** (2 / 3)) ** 2)


@pytest.mark.parametrize("limit, most", [((), 1.1e-3), (("--max-iterations", 50), 0.05)])
def test_the_longest_waves_of_a_glass_are_weak_even_if_it_is_cut_short(limit, most):
    run(*GLASS, "-n", 8000, "--sets", 2, *limit)
    assert np.mean([power_over_k4(one, 2) for one in points("a.h5")]) <= most


def test_a_glass_has_the_same_bits_on_any_ranks_and_stays_as_a_start():
    work = (*GLASS, "-n", 1000, "--region", "0:2,0:1,0:1")
    assert run(*work, "--threads", 1)["converged"]
    alone = points("a.h5")
    run(*work, "--threads", 2, ranks=3)
    assert np.array_equal(points("a.h5"), alone)
    assert run("generate", "--method", "glass", "--init", "a.h5", "-o", "b.h5")["iterations"] <= 1


@pytest.mark.slow
def test_two_species_are_even_alone_and_together():
    run(*GLASS, "-n", 2500, "--gas", 500, "--sets", 3)
    for part in (slice(500), slice(500, None), slice(None)):
        assert np.mean([gravity.density_scatter(one[part]) for one in points("a.h5")]) <= 0.014
        assert np.mean([gravity.least_distance(one[part]) for one in points("a.h5")]) >= 0.82


@pytest.mark.sanitized
def test_a_silenced_glass_in_a_cuboid_has_the_same_bits_on_any_ranks():
    work = (*GLASS, "-n", 400, "--gas", 100, "--cutoff", 0.53, "--region", "0:1,0:9,0:1")
    assert run(*work, "--threads", 1)["converged"]
    alone = points("a.h5")
    figures = run("analyze", "a.h5")
    assert figures["band_power"] <= 1e-14
    run(*work, ranks=3)
    assert np.array_equal(points("a.h5"), alone)
    shared = run("analyze", "a.h5", ranks=5)
    for name in ("residual_force", "density_scatter", "capacity_error"):
        assert shared[name] == pytest.approx(figures[name], rel=1e-12)


def test_threads_that_share_a_slab_give_the_same_bits():
    work = (*GLASS, "-n", 140000, "--max-iterations", 2)
    run(*work, "--threads", 1)
    alone = points("a.h5")
    run(*work, "--threads", 5, ranks=2)
    assert np.array_equal(points("a.h5"), alone)


@pytest.mark.parametrize("count, gas", [(1, 0), (2, 1), (7, 0), (30, 1), (30, 30)])
def test_any_count_converges(count, gas):
    assert run(*GLASS, "-n", count, "--gas", gas)["converged"]


@pytest.mark.parametrize("options, cause", [
    ("--dim 2", "3D only"), ("--region 0:1,0:1", "3D only"), ("--domain box", "needs a torus"),
    ("--density x", "cannot follow"), ("--gas 10", "from 0 to the 9 points"), ("--cutoff 2", "crystallise"),
    ("--gas 3 --order progressive", "mix the gas"), ("--region 0:1,0:1,0:0.01", "narrower"),
])
def test_what_is_no_glass_is_refused(options, cause):
    assert cause in refusal(*GLASS, "-n", 9, *options.split())


def test_white_noise_has_the_known_figures_in_3d():
    run("generate", "-n", 4000, "--sets", 5, "--dim", 3, "--method", "random", "--domain", "box", "-o", "a.h5")
    run("analyze", "a.h5", "--only", "spatial", "-o", "analysis.h5")
    assert curve("rdf/g")[-100:].mean() == pytest.approx(1, abs=0.015)
    figures = run("analyze", "a.h5", "--only", "spatial", "--domain", "torus")
    assert figures["capacity_error"] == pytest.approx(0.179, abs=0.008)  # Gilbert (1962)


def test_the_capacity_error_in_3d_is_that_of_the_voronoi_cells():
    run("generate", "-n", 200, "--dim", 3, "-o", "a.h5")
    exact = capacity_error_in_3d(points("a.h5")[0])
    assert run("analyze", "a.h5")["capacity_error"] == pytest.approx(exact, rel=1e-9)


@pytest.mark.slow
def test_the_plummer_job_follows_its_density():
    job = (ROOT / "jobs/loads/plummer.toml").read_text()
    Path("job.toml").write_text(job.replace("results/plummer", "out").replace("20000", "5000"))
    run("run", "job.toml")
    figures = summary("out")[0]
    assert float(figures["local_mean_distance"]) > 0.8
    with h5py.File("out/result-sphere.hdf5") as file:
        places = file["PartType0/Coordinates"][()] - 5
        radii2 = (places**2).sum(axis=1)
        lengths = file["PartType0/SmoothingLength"][()]
    per_volume = 5000 * (1 + radii2) ** -2.5 / (4 * np.pi / 3 * 125 / 26**1.5)
    assert lengths == pytest.approx(1.2348 / np.cbrt(per_volume), rel=0.03)
    found = sph.densities(places, periods=(0, 0, 0))
    inner = radii2**0.5 + 1.825742 * 1.2348 / np.cbrt(np.minimum(per_volume, found)) < 5
    ratios = (found / per_volume)[inner]
    assert float(figures["density_scatter"]) == pytest.approx(ratios.std(), rel=0.02)
    run("convert", "out/result.h5", "b.hdf5", ranks=2)
    with h5py.File("b.hdf5") as file:
        assert file["PartType0/SmoothingLength"][()][radii2 < 4] == pytest.approx(lengths[radii2 < 4], rel=0.06)


@pytest.mark.parametrize("name", ["dark-matter", "two-species"])
def test_the_other_jobs_are_valid(name):
    done = attempt("run", ROOT / f"jobs/loads/{name}.toml", "--dry-run")
    assert done.returncode == 0 and "will fail" not in done.stdout


def test_a_report_has_a_power_law_and_no_empty_panel():
    run(*GLASS, "-n", 500)
    run("report", "a.h5", "-o", "a.svg")
    text = Path("a.svg").read_text(encoding="utf-8")
    assert "k⁴" in text and "radial distribution" in text and "residual force" in text
