"""The cells in Python are the program's."""
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from shapely.geometry import Point, box, shape

import bluecap


def test_each_cell_is_a_list_of_rings_that_shapely_takes():
    field = box(0, 0, 400, 300) - Point(200, 150).buffer(5) - box(100, 50, 104, 300)
    plots = bluecap.generate(20, inside=field, coordinates="plane")
    cells = bluecap.cells(plots, inside=field, coordinates="plane", output="a.geojson")
    written = json.loads(Path("a.geojson").read_text())["features"]
    assert [shape(rings) for rings in cells.polygons] == [shape(one["geometry"]) for one in written]
    assert [list(some) for some in cells.neighbours] == [one["properties"]["neighbours"] for one in written]
    assert cells.measure.sum() == pytest.approx(field.area, rel=1e-12) == cells.total_measure
    assert {len(rings) for rings in cells.polygons} >= {1, 2}
    assert np.array_equal(cells.polygons[-1][0], cells.polygons[18:][1][0])
    assert np.array_equal(pickle.loads(pickle.dumps(cells)).neighbours[3], cells.neighbours[3])


def test_the_masses_are_better_weights_than_equal_ones():
    points = bluecap.generate(2000, domain="sphere", method="random")
    cells = bluecap.cells(points, domain="sphere")
    assert cells.polygons is None and cells.neighbours is None
    # The mean of z² on the sphere is 1/3. With equal weights the standard error would be 0.007.
    assert cells.mass @ points[:, 2] ** 2 == pytest.approx(1 / 3, abs=0.001)
