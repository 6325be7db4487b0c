"""--order progressive, judged with SciPy's k-d tree."""
import numpy as np
import pytest
from PIL import Image
from scipy.spatial import cKDTree

from program import points, run


def alphas_of_prefixes(places, spacing_at, **options):
    """`spacing_at` is d_max for one point."""
    for count in np.unique(np.geomspace(16, len(places), 40).astype(int)):
        first = places[:count]
        distances, others = (found[:, 1:] for found in cKDTree(first, **options).query(first, 7))
        spacings = spacing_at(first) / np.sqrt(count)
        yield (2 * distances / (spacings[:, None] + spacings[others])).min()


def ordered(*options):
    work = ("generate", "-n", 4096, "--sets", 10, "--samples-per-site", 32)
    run(*work, "--order", "progressive", *options, "-o", "a.h5")
    return points("a.h5")


def assert_even(sets, area=1, **options):
    spacing = (2 * area / 3**0.5) ** 0.5
    each = [list(alphas_of_prefixes(one, lambda p: np.full(len(p), spacing), **options)) for one in sets]
    assert np.median(np.mean(each, axis=0)) >= 0.63 and np.mean(each, axis=0).min() >= 0.50


def test_the_prefixes_on_the_torus_are_even_and_no_grid():
    sets = ordered()
    assert_even(sets, boxsize=1)
    for count in (64, 256, 1024):
        steps = np.arange(-2 * round(count**0.5), 2 * round(count**0.5) + 1)
        waves = np.exp(-2j * np.pi * sets[:, :count, :, None] * steps)
        power = np.mean(np.abs(waves[:, :, 0].swapaxes(1, 2) @ waves[:, :, 1]) ** 2, axis=0) / count
        assert np.sort(power.flat)[-2] <= 8


def test_the_prefixes_in_a_disc_are_even_and_do_not_crowd_the_rim():
    sets = ordered("--region=-1:1,-1:1", "--density", "x^2 + y^2 < 1")
    assert_even(sets, np.pi)
    mean_squares = np.mean(np.sum(sets**2, axis=2), axis=0).cumsum() / np.arange(1, 4097)
    assert np.abs(mean_squares[15:] - 0.5).max() <= 0.06


@pytest.mark.parametrize("method, dim", [("ccvt", 3), ("jittered", 2)])
def test_the_gas_and_the_other_points_are_each_even(method, dim):
    run("generate", "-n", 4096, "--dim", dim, "--gas", 512, "--method", method, "--samples-per-site", 32, "-o", "a.h5")
    corners = (points("a.h5")[0] < 0.5) @ 2 ** np.arange(dim)
    assert np.bincount(corners[:512]) == pytest.approx(512 / 2**dim, rel=0.15)
    assert np.bincount(corners[512:]) == pytest.approx(3584 / 2**dim, rel=0.05)


def test_the_order_follows_a_density_keeps_the_points_and_is_the_same_on_ranks():
    work = ("generate", "-n", 2000, "--density", "1 + 8 * x", "--sets", 2)
    run(*work, "-o", "a.h5")
    run(*work, "--order", "progressive", "-o", "b.h5")
    run(*work, "--order", "progressive", "-o", "c.h5", ranks=3)
    assert np.array_equal(np.sort(points("a.h5"), axis=1), np.sort(points("b.h5"), axis=1))
    assert np.array_equal(points("b.h5"), points("c.h5"))
    for places in points("b.h5"):
        assert min(alphas_of_prefixes(places, lambda p: (2 / 3**0.5 * 5 / (1 + 8 * p[:, 0])) ** 0.5)) >= 0.55
    Image.linear_gradient("L").save("a.png")
    run("stipple", "a.png", "-n", 1000, "--order", "progressive", "-o", "a.h5")
    assert points("a.h5")[0, :100, 1].mean() == pytest.approx(points("a.h5")[0, :, 1].mean(), abs=0.04)
