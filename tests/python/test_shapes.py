"""Shapes that are objects in memory, and places on them."""
from pathlib import Path

import numpy as np
import pytest
from shapely.geometry import Point

import bluecap

TETRAHEDRON = np.vstack([np.zeros(3), np.eye(3)]), np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])


@pytest.mark.filterwarnings("ignore:.*taken for a plane")
def test_a_shapely_polygon_is_filled_and_measured():
    washer = Point(500, 500).buffer(100).difference(Point(520, 500).buffer(50))
    points = bluecap.generate(500, inside=washer)
    assert all(washer.contains(Point(*point)) for point in points)
    assert bluecap.analyze(points, inside=washer).alpha >= 0.7
    assert np.array_equal(bluecap.generate(500, inside=washer.__geo_interface__), points)


def test_a_function_is_the_density_inside_a_solid():
    points = bluecap.generate(500, inside=TETRAHEDRON, density=lambda x, y, z: x)
    assert points.min() > 0 and points.sum(axis=1).max() < 1
    assert points.mean(axis=0) == pytest.approx([0.4, 0.2, 0.2], abs=0.01)


def test_located_points_are_rebuilt_from_their_faces():
    vertices, triangles = TETRAHEDRON
    points = bluecap.generate(200, mesh=TETRAHEDRON)
    faces, barycentric, normals = bluecap.locate(TETRAHEDRON, points)
    assert np.einsum("ij,ijk->ik", barycentric, vertices[triangles[faces]]) == pytest.approx(points, abs=1e-6)
    assert normals == pytest.approx(np.vstack([-np.eye(3)[::-1], np.full(3, 3**-0.5)])[faces])


def test_locate_tells_what_the_reader_left_out():
    Path("a.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nsurf 0 1 0 1 1 2 3\n")
    with pytest.warns(UserWarning, match="free-form surfaces are left out"):
        assert bluecap.locate("a.obj", [[0.25, 0.5, 1]])[1] == pytest.approx(np.array([[0.25, 0.25, 0.5]]))


def test_what_is_no_area_is_refused():
    with pytest.raises(ValueError, match="no polygon"):
        bluecap.generate(5, inside=Point(0, 0))
