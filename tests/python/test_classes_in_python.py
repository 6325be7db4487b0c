"""bluecap.generate with classes."""
import numpy as np
import pytest

import bluecap

RAMP = np.tile(np.arange(0.5, 64), (64, 1))


@pytest.mark.parametrize("density", [
    ["x", "1"],
    [lambda x, y: 1000 * x, None],
    [RAMP, np.ones((64, 64))],
], ids=["expressions", "a function", "arrays"])
def test_each_class_has_its_own_density_and_the_set_has_their_sum(density):
    points, classes = bluecap.generate(classes=np.array([200, 300]), density=density, output="a.h5")
    assert classes.tolist() == [0] * 200 + [1] * 300
    assert [points[classes == k, 0].mean() for k in (0, 1)] == pytest.approx([2 / 3, 1 / 2], abs=0.01)
    stored = bluecap.analyze("a.h5", only="spatial")
    told = bluecap.analyze(points, density="400 * x + 300", only="spatial")
    assert stored.capacity_error == pytest.approx(told.capacity_error, rel=0.05) and told.capacity_error < 0.005
    first = bluecap.analyze((points, classes), class_=0, density=density, only="spatial")
    alone = bluecap.analyze(points[:200], density=density[0], only="spatial")
    assert first.capacity_error == alone.capacity_error


def test_only_classes_make_the_result_a_pair():
    assert bluecap.generate(30, gas=10).shape == (30, 2)
    points, classes = bluecap.generate(classes=[10, 20], sets=2, min_distance=[0.25, 0.15])
    assert (points.shape, classes.shape) == ((2, 30, 2), (2, 30))


def test_densities_that_cannot_be_added_are_refused():
    with pytest.raises(ValueError, match="grids of one size"):
        bluecap.generate(classes=[10, 20], density=[RAMP, np.ones((3, 3))])
    with pytest.raises(ValueError, match="not both"):
        bluecap.generate(classes=[10, 20], density=["x", lambda x, y: y], density_image=RAMP / 64)
