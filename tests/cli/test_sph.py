"""--sph, and the figures of the SPH density."""
from pathlib import Path

import h5py
import numpy as np
import pytest

import sph
from program import refusal, run, summary, told

FIGURES = ("density_scatter", "density_bias", "density_left_out")
NOISE = ("generate", "--method", "random", "--dim", 3)
REACH = 1.2348 * 1.825742


def measured(points, *options, **how):
    np.save("a.npy", points)
    figures = run("analyze", "a.npy", "--only", "spatial", *options, **how)
    return [figures[name] for name in FIGURES]


def lattice(*counts):
    return (np.indices(counts).reshape(3, -1).T + 0.5) / counts


def gas(name):
    with h5py.File(name) as file:
        return [file["PartType0"][part][()] for part in ("Coordinates", "SmoothingLength", "Density")]


@pytest.mark.sanitized
@pytest.mark.parametrize("name, count, ranks", [("cubic", 12, 0), ("cubic", 48, 3), ("wendland", 100, 0)])
def test_the_figures_are_those_of_plain_sums_even_beside_a_void(name, count, ranks):
    points = np.random.default_rng(1).random((300, 3)) * [0.4, 1, 1]
    points[0] = 0.7  # its kernel is far wider than the first halo
    ratios = sph.densities(points, name, count, nearest=700) / 300
    found = measured(points, "--sph", f"{name}:{count}", ranks=ranks)
    assert found == pytest.approx([ratios.std(), ratios.mean() - 1, 0], rel=1e-6)


def test_a_kernel_that_spans_a_thin_torus_meets_every_image():
    bias = sph.densities(lattice(7, 7, 7), "wendland", 200)[0] / 7**3 - 1
    row = (lattice(20, 1, 1) * [20, 1, 1], "--region", "0:20,0:1,0:1", "--domain", "torus")
    assert measured(*row, "--sph", "wendland:200") == pytest.approx([0, bias, 0], abs=1e-7)


@pytest.mark.parametrize("options, depth, ranks", [
    (["--density", "x < 0.203 ? 1.2 : 1"], lambda x, y, z: np.minimum(abs(x - 0.203), np.minimum(x, 1 - x)), 3),
    (["--density", "(x-.5)^2 + (y-.5)^2 + (z-.5)^2 < .04 ? 2 : 1"],
     lambda x, y, z: abs(np.sqrt((x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2) - 0.2), 0),
    (["--density-grid", "grid.npy"], lambda x, y, z: np.minimum(abs(z - 0.25), np.minimum(z, 1 - z)), 0),
    (["--density", "1 + 9 * exp(-((x-.5)^2 + (y-.5)^2 + (z-.5)^2) / 0.05)"], lambda x, y, z: 1 + 0 * x, 0),
], ids=["step", "ball", "grid", "smooth"])
def test_the_points_whose_kernels_reach_a_jump_are_left_out(options, depth, ranks):
    np.save("grid.npy", np.array([1.2, 1, 1, 1])[:, None, None] * np.ones((4, 4, 4)))
    run(*NOISE, "-n", 400, "--gas", 400, "--domain", "torus", *options, "-o", "a.hdf5")
    points, lengths, _ = gas("a.hdf5")
    supports = np.maximum(1.825742 * lengths, REACH / np.cbrt(sph.densities(points)))
    margins = depth(*points.T) - supports
    left_out = run("analyze", "a.hdf5", "--only", "spatial", ranks=ranks)["density_left_out"]
    assert np.sum(margins < -1 / 128) <= left_out <= np.sum(margins < 1 / 128)  # the jump is known to one cell


def test_smoothing_lengths_follow_a_steep_density_in_refined_cells_too():
    run(*NOISE, "-n", 20000, "--gas", 20000, "--region", "-5:5,-5:5,-5:5", "--sph", "wendland", "-o", "a.hdf5",
        "--density", "(x^2 + y^2 + z^2 < 25) * (1 + x^2 + y^2 + z^2)^(-2.5)")
    points, lengths, densities = gas("a.hdf5")
    exact = (1 + ((points - 5) ** 2).sum(axis=1)) ** -2.5 / (4 * np.pi / 3 * 125 / 26**1.5)
    inner = ((points - 5) ** 2).sum(axis=1) < 9
    assert densities[inner] == pytest.approx(exact[inner], rel=5e-4)
    assert lengths == pytest.approx(sph.eta("wendland", 100) / np.cbrt(20000 * densities))


@pytest.mark.parametrize("dim, name, count, ranks", [(2, "wendland", 64, 0), (3, "cubic", 13, 3)])
def test_convert_gives_each_particle_the_length_that_its_neighbours_imply(dim, name, count, ranks):
    points = np.random.default_rng(2).random((200, dim))
    np.save("a.npy", points)
    run("convert", "a.npy", "a.hdf5", "--gas", 200, "--sph", f"{name}:{count}", ranks=ranks)
    expected = sph.densities(points, name, count, periods=[1] * dim)
    _, lengths, densities = gas("a.hdf5")
    assert densities == pytest.approx(expected / 200)
    assert lengths == pytest.approx(sph.eta(name, count) / expected ** (1 / dim))


def test_a_file_and_a_job_bring_their_kernel():
    Path("job.toml").write_text('output = "."\n[generate]\nmethod = "random"\ndim = 3\npoints = 200\ngas = 200\n'
                                'sph = "wendland"\n[analyze]\nonly = "spatial"\n')
    run("run", "job.toml")
    run("convert", "result.h5", "a.hdf5")
    points, _, densities = gas("a.hdf5")
    assert densities == pytest.approx(sph.densities(points, "wendland", 100) / 200)
    assert float(summary(".")[0]["density_bias"]) == pytest.approx(densities.mean() - 1)
    assert run("analyze", "a.hdf5")["density_bias"] == pytest.approx(densities.mean() - 1)
    cubic = run("analyze", "result.h5", "--sph", "cubic")
    assert cubic["density_bias"] == pytest.approx(sph.densities(points).mean() / 200 - 1)


@pytest.mark.parametrize("text, cause", [
    ("quintic", "not cubic or wendland"), ("cubic:", "12 to 1000"), ("cubic:nan", "12 to 1000"),
    ("wendland:14", "15 to 1000"), ("cubic:1e9", "12 to 1000"), ("cubic:48:1", "'48:1'"),
])
def test_a_bad_kernel_is_refused(text, cause):
    assert cause in refusal(*NOISE, "-n", 9, "--sph", text, "-o", "a.h5")


@pytest.mark.parametrize("words", [
    "generate -n 9 -o b.hdf5", "analyze flat.npy", "analyze a.npy --only spectrum", "convert a.npy b.hdf5",
    "convert a.npy b.csv --gas 9",
])
def test_a_kernel_that_has_no_effect_gets_a_warning(words):
    np.save("a.npy", np.random.default_rng(3).random((20, 3)))
    np.save("flat.npy", np.load("a.npy")[:, :2])
    assert "--sph has no effect" in told(*words.split(), "--sph", "cubic")[1]
