"""--order progressive, judged with SciPy's k-d tree."""
import numpy as np
import pytest
from PIL import Image
from scipy.spatial import cKDTree

from draws import assert_mean, over_seeds
from program import points, run


def alphas_of_prefixes(places, spacing_at, **options):
    """`spacing_at` is d_max for one point."""
    for count in np.unique(np.geomspace(16, len(places), 40).astype(int)):
        first = places[:count]
        distances, others = (found[:, 1:] for found in cKDTree(first, **options).query(first, 7))
        spacings = spacing_at(first) / np.sqrt(count)
        yield (2 * distances / (spacings[:, None] + spacings[others])).min()


def test_every_prefix_of_a_progressive_set_is_even():
    """The means are 0.706 (σ 0.003) and 0.574 (σ 0.001), so four draws lie 4 standard errors inside."""

    def measure(seed):
        run("generate", "-n", 4096, "--seed", seed, "--order", "progressive", "-o", "a.h5")
        alphas = list(alphas_of_prefixes(points("a.h5")[0], lambda p: np.full(len(p), (2 / 3**0.5) ** 0.5), boxsize=1))
        return dict(median=np.median(alphas), least=min(alphas))

    found = over_seeds(4, measure)
    assert_mean(found["median"], least=0.70)
    assert_mean(found["least"], least=0.55)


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
