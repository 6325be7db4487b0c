"""Densities whose shares have a closed form."""
import numpy as np
import pytest

from program import attempt, run, told


def test_a_density_on_the_sphere():
    run("generate", "-n", 1000, "--domain", "sphere", "--density", "z > 0 ? z : 0", "--sets", 4, "-o", "a.npy", ranks=2)
    xyz = np.load("a.npy").reshape(-1, 3)
    assert np.linalg.norm(xyz, axis=1) == pytest.approx(1)
    assert xyz[:, 2].min() > 0
    assert (xyz[:, 2] < 0.5).mean() == pytest.approx(0.25, abs=0.015)  # the area is uniform in z
    assert xyz[:, :2].mean(axis=0) == pytest.approx(0, abs=0.005)


@pytest.mark.parametrize("method, count, tolerance", [("random", 15000, 0.08), ("ccvt", 2000, 0.06)])
def test_a_core_narrower_than_the_grid_gets_its_points(method, count, tolerance):
    plummer = "(1 + (x^2 + y^2 + z^2) / 0.01^2)^-2.5"
    options = ("--region=-1:1,-1:1,-1:1", "--density", plummer, "--method", method, "--samples-per-site", 48)
    run("generate", "-n", count, *options, "--sets", 3, "-o", "a.npy")
    radii = np.linalg.norm(np.load("a.npy"), axis=-1)
    for radius in (0.005, 0.01, 0.03):
        assert (radii < radius).mean() == pytest.approx(radius**3 / (radius**2 + 0.01**2) ** 1.5, rel=tolerance)


def test_a_peak_of_which_the_grid_sees_only_a_tail():
    sigma = 1e-4  # a tenth of a cell; it has as much mass as all the rest
    peak = f"1 + exp(-((x - .5)^2 + (y - .5)^2) / (2 * {sigma}^2)) / (2 * pi * {sigma}^2)"
    run("generate", "-n", 4000, "--method", "random", "--density", peak, "--sets", 4, "-o", "a.npy")
    radii = np.linalg.norm(np.load("a.npy") - 0.5, axis=-1)
    assert (radii < sigma).mean() == pytest.approx((1 - np.exp(-0.5)) / 2, abs=0.02)
    lloyd = attempt("generate", "-n", 99, "--method", "lloyd", "--max-iterations", 1, "--density", peak, "-o", "a.npy")
    assert "takes that cell as flat" in lloyd.stderr


@pytest.mark.parametrize("width, warning", [(1e-4, ""), (1e-9, "too fine to resolve")])
def test_a_line_through_the_centres_of_cells_is_found_or_told_of(width, warning):
    """The halves of those cells miss it. It has as much mass as all the rest."""
    line = f"1 + (abs(x - {512.5 / 1024}) < {width}) / {2 * width}"
    warnings = told("generate", "-n", 4000, "--method", "random", "--density", line, "-o", "a.npy")[1]
    assert warning in warnings if warning else not warnings
    if not warning:  # 16 samples across a cell measure the width to a third
        assert np.mean(np.abs(np.load("a.npy")[:, 0] - 512.5 / 1024) < 2 * width) == pytest.approx(0.5, abs=0.1)
