"""--method kernel, judged by plain sums, SciPy's k-d tree and SciPy's Gaussian filter."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter
from scipy.spatial import cKDTree
from scipy.special import erf, gammainc

import sph
from draws import assert_mean, over_seeds
from program import ROOT, attempt, points, reference, refusal, run, summary, told

KERNEL = ("generate", "--method", "kernel", "-o", "a.h5")
TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n"


def made(*options, **settings):
    assert run(*KERNEL, *options, **settings)["converged"]
    return points("a.h5")[0]


def band_power(places, cutoff):
    """Returns the mean power up to a cutoff over the mean spacing, by the plain sum."""
    edge = cutoff * np.sqrt(len(places))
    axis = np.arange(-int(edge), int(edge) + 1)
    x, y = (np.exp(-2j * np.pi * np.outer(axis, column)) for column in places.T)
    radius = np.hypot(*np.meshgrid(axis, axis))
    return (np.abs(y @ x.T) ** 2)[(radius > 0) & (radius <= edge)].mean() / len(places)


def test_on_the_torus_it_is_quiet_and_spaced_but_no_crystal():
    """The means are 0.804 (σ 0.006), 0.00030 (σ 0.00001), 72% (σ 1%), 7.5e-6 (σ 3e-7) and 5.3e-5 (σ 1e-6)."""

    def measure(seed):
        places = made("-n", 4096, "--seed", seed)
        powers = dict(low=band_power(places, 0.3), middle=band_power(places, 0.5))
        return run("analyze", "a.h5", "--only", "spatial") | powers

    found = over_seeds(3, measure)
    assert_mean(found["alpha"], least=0.79)
    assert_mean(found["capacity_error"], most=0.0005)
    assert_mean(found["hexagons"], most=0.76)
    assert_mean(found["low"], most=1e-5)
    assert_mean(found["middle"], most=1e-4)


@pytest.mark.slow
def test_a_stipple_has_a_truer_tone_than_ccvts():
    """Under a blur of one spacing, the ratio of the mean errors is 0.73, and a draw has a σ of about 0.03."""
    picture = reference("data/images/boots.jpg")
    grey = np.asarray(Image.open(picture).convert("RGB")) @ [0.299, 0.587, 0.114] / 255
    ink, size = np.where(grey < 0.95, 1 - grey, 0), np.array(grey.shape[::-1])

    def error(method, seed):
        run("stipple", picture, "-n", 8000, "--method", method, "--seed", seed, "-o", "a.h5")
        whole, part = np.divmod(size.max() * points("a.h5")[0] - 0.5, 1)
        dots = np.zeros_like(ink)
        for corner in np.ndindex(2, 2):
            column, row = np.clip(whole + corner, 0, size - 1).astype(int).T
            np.add.at(dots, (row, column), np.abs(1 - part - corner).prod(axis=1))
        return gaussian_filter(dots * ink.sum() / 8000 - ink, np.sqrt(ink.size / 8000)).std()

    assert_mean(over_seeds(2, lambda seed: dict(ratio=error("kernel", seed) / error("ccvt", seed)))["ratio"], most=0.75)


@pytest.mark.slow
def test_spot_is_even():
    """The means are 0.809 (σ 0.0001) and 0.00062 (σ 0.00004)."""

    def measure(seed):
        made("--mesh", reference("data/meshes/spot.obj"), "-n", 2000, "--seed", seed)
        return run("analyze", "a.h5", "--only", "spatial")

    found = over_seeds(2, measure)
    assert_mean(found["alpha"], least=0.78)
    assert_mean(found["capacity_error"], most=0.0008)


@pytest.mark.slow
@pytest.mark.parametrize("height, most", [(0, 0.002), (9, 0.003)])
def test_an_sph_load_has_the_density_itself(height, most):
    """The scatters are 0.0017 and 0.0024, with deviations of 0.00003. ccvt's are 0.008 and 0.013."""
    density = ("--density", f"1 + {height} * exp(-((x-.5)^2 + (y-.5)^2 + (z-.5)^2) / 0.05)") if height else ()

    def measure(seed):
        places = made("-n", 8000, "--dim", 3, "--domain", "torus", "--sph", "cubic", *density, "--seed", seed)
        asked = 1 + height * np.exp(-((places - 0.5) ** 2).sum(axis=1) / 0.05)
        mean = 1 + height * (np.sqrt(0.05 * np.pi) * erf(0.5 / 0.05**0.5)) ** 3
        return dict(scatter=np.std(sph.densities(places, nearest=80) / (8000 * asked / mean)))

    assert_mean(over_seeds(2, measure)["scatter"], most=most)


@pytest.mark.slow
def test_the_shock_tube_job_is_quiet_on_both_sides():
    """Each side's scatter is 0.002. It is a mean over many points, so one draw is enough."""
    job = (ROOT / "jobs/loads/shock-tube.toml").read_text()
    Path("job.toml").write_text(job.replace("results/shock-tube", "out").replace("36000", "9000"))
    run("run", "job.toml")
    with h5py.File("out/result-tube.hdf5") as file:
        places = file["PartType0/Coordinates"][()]
    x = places[:, 0]
    asked = np.where(x < 4, 8, 1) * 9000 / 36
    ratios = sph.densities(places, periods=(0, 1, 1), nearest=150) / asked
    is_inner = np.minimum(abs(x - 4), 4 - abs(x - 4)) > 1.2348 * 1.825742 / np.cbrt(asked)
    assert max(ratios[is_inner & (x < 4)].std(), ratios[is_inner & (x > 4)].std()) <= 0.003
    assert np.sum(x > 4) == pytest.approx(1000, abs=10)
    assert float(summary("out")[0]["density_scatter"]) == pytest.approx(ratios[is_inner].std(), rel=0.05)


@pytest.mark.slow
def test_a_peak_that_is_too_steep_for_the_sph_kernel_keeps_its_mass():
    """The counts miss by about 10. A target of the density itself would crowd a third more into the core."""
    places = made("-n", 3000, "--dim", 3, "--domain", "torus", "--sph", "cubic", "--density",
                  "1 + 1000 * exp(-((x-.5)^2 + (y-.5)^2 + (z-.5)^2) / 0.004)")
    radii, peak = np.array([0.05, 0.1, 0.15, 0.2]), 1000 * (0.004 * np.pi) ** 1.5
    exact = 3000 * (4 / 3 * np.pi * radii**3 + peak * gammainc(1.5, radii**2 / 0.004)) / (1 + peak)
    assert (np.linalg.norm(places - 0.5, axis=1) < radii[:, None]).sum(axis=1) == pytest.approx(exact, abs=35)


@pytest.mark.parametrize("options, ranks", [
    (("--density", "(x - .5)^2 + (y - .5)^2 > .04 ? 1 + 9 * x : 0", "-n", 6000), 5),
    (("--region", "0:40,0:1,0:1", "--wrap", "y,z", "--density", "x < 9 ? 4 : 1", "--sph", "cubic", "-n", 1500), 3),
    (("--mesh", "a.obj", "--alpha", 0.83, "-n", 500), 2),
], ids=["hole", "tube", "mesh"])
def test_the_bits_are_the_same_on_any_ranks_and_threads(options, ranks):
    """The first two are large enough that a rank has only a part of the set."""
    Path("a.obj").write_text(TETRAHEDRON)
    assert np.array_equal(made(*options, "--threads", 2), made(*options, ranks=ranks))


@pytest.mark.sanitized
def test_it_keeps_points_and_a_distance_and_goes_on_after_a_stop():
    np.save("kept.npy", kept := np.random.default_rng(0).random((12, 2)))
    work = ("--keep", "kept.npy", "-n", 120, "--domain", "box", "--min-distance", 0.07)
    places = made(*work)
    assert np.array_equal(places[:12], kept) and cKDTree(places).query(places[12:], 2)[0][:, 1].min() >= 0.07
    assert attempt(*KERNEL, *work, "--checkpoint", "state", "--time-limit", 0).returncode == 75
    assert np.array_equal(made(*work, "--checkpoint", "state", ranks=3), places)


@pytest.mark.parametrize("start", ["noise", "heap"])
def test_a_start_far_from_the_density_ends_as_even(start):
    np.save("start.npy", np.random.default_rng(0).random((1000, 2)) * (1 if start == "noise" else 1e-3))
    places = made("--init", "start.npy", "--domain", "box")
    assert cKDTree(places).query(places, 2)[0][:, 1].min() >= 0.77 * np.sqrt(2 / (3**0.5 * 1000))
    assert np.histogram2d(*places.T, 2, [[0, 1]] * 2)[0] == pytest.approx(np.full((2, 2), 250), abs=8)


def test_a_few_points_and_options_that_do_not_apply():
    for count, domain in [(1, "torus"), (2, "box"), (3, "sphere")]:
        assert len(np.unique(made("-n", count, "--domain", domain), axis=0)) == count
    assert "--samples-per-site has no effect" in told(*KERNEL, "-n", 20, "--samples-per-site", 64)[1]
    assert "stripes" in told(*KERNEL, "-n", 200, "--region", "0:100,0:1", "--domain", "torus")[1]
    assert "ccvt" in refusal(*KERNEL, "-n", 20, "--place", "random")
    assert "for kernel" in refusal(*KERNEL, "-n", 20, "--alpha", 0.99)
