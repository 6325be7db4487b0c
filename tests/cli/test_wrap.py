"""Boxes in which only some axes repeat."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.spatial import ConvexHull, Voronoi, cKDTree

from program import points, refusal, run, told

TUBE = ("--region", "0:4,0:1,0:1", "--wrap", "y,z")


def nearest_distances(xyz, periods):
    """A period of 0 is none."""
    return cKDTree(xyz, boxsize=periods).query(xyz, 2)[0][:, 1]


def test_a_tube_is_even_across_its_seams_and_the_same_on_any_ranks():
    run("generate", "-n", 2500, *TUBE, "--samples-per-site", 32, "--alpha", 0.75, "-o", "a.h5", "-o", "a.hdf5")
    xyz = points("a.h5")[0]
    alpha = nearest_distances(xyz, [0, 1, 1]).min() / np.cbrt(2**0.5 * 4 / 2500)
    assert alpha >= 0.75
    # Centroids keep away from a wall, but not from a seam.
    assert np.minimum(xyz[:, 0], 4 - xyz[:, 0]).min() > 0.02 and xyz[:, 1:].min(axis=0).max() < 0.002
    for name in ("a.h5", "a.hdf5"):
        figures = run("analyze", name, "--only", "spatial", ranks=2 if name == "a.h5" else 0)
        assert figures["alpha"] == pytest.approx(alpha) and figures["residual_force"] is None
        assert figures["capacity_error"] < 0.005
    for ranks in (2, 3, 5):
        run("generate", "-n", 2500, *TUBE, "--samples-per-site", 32, "--alpha", 0.75, "-o", "b.h5", ranks=ranks)
        assert np.array_equal(points("b.h5")[0], xyz)


@pytest.mark.sanitized
def test_the_cells_of_a_label_are_those_of_its_copies_and_mirror_images():
    run("generate", "-n", 150, "--region", "0:3,0:1", "--wrap", "x", "--method", "random", "-o", "a.h5")
    xy = points("a.h5")[0]
    row = np.concatenate([xy + [shift, 0] for shift in (0, -3, 3)])
    diagram = Voronoi(np.concatenate([row, row * [1, -1], row * [1, -1] + [0, 2]]))
    areas = [ConvexHull(diagram.vertices[diagram.regions[i]]).volume for i in diagram.point_region[:150]]
    figures = run("analyze", "a.h5", "--only", "spatial")
    assert figures["capacity_error"] == pytest.approx(np.var(np.array(areas) * 50))
    assert run("analyze", "a.h5", "--only", "spatial", "--density", "2") == pytest.approx(
        figures | {"local_alpha": figures["alpha"], "local_mean_distance": figures["mean_distance"]}, rel=1e-5
    )


@pytest.mark.parametrize("domain", [TUBE, ("--region", "0:1,0:2", "--wrap", "y")])
def test_white_noise_has_a_flat_radial_distribution(domain):
    run("generate", "-n", 1000, "--sets", 10, *domain, "--method", "random", "-o", "a.h5")
    run("analyze", "a.h5", "--only", "spatial", "-o", "b.h5")
    with h5py.File("b.h5") as file:
        g = file["rdf/g"][()]
    # The mean has a deviation of 0.005. Taking every side for a wall would raise it by over 0.1.
    assert g[len(g) // 2 :].mean() == pytest.approx(1, abs=0.025)


def test_all_axes_are_the_torus_and_none_the_box():
    for wrap, domain in (("x,y", "torus"), ("none", "box")):
        run("generate", "-n", 50, "--wrap", wrap, "-o", "a.h5")
        run("generate", "-n", 50, "--domain", domain, "-o", "b.h5")
        assert np.array_equal(points("a.h5"), points("b.h5"))


def test_what_cannot_wrap_so_is_refused():
    for cause, options in {
        "every axis must wrap": ["--wrap", "x", "--method", "stealthy"],
        "contradicts": ["--wrap", "x", "--domain", "torus"],
        "is 2D": ["--wrap", "z"],
        "not for the sphere": ["--wrap", "x", "--domain", "sphere"],
        "list of axes": ["--wrap", "u"],
        "one period": [*TUBE, "-o", "a.gadget"],
    }.items():
        assert cause in refusal("generate", "-n", 50, *options, "-o", "a.h5")


def test_assign_measures_across_a_seam_and_not_through_a_wall():
    Path("sites.txt").write_text("0.05 0.05\n0.6 0.6\n")
    Path("samples.txt").write_text("0.95 0.05\n0.05 0.95\n")
    for wrap, sites in (("x", [0, 1]), ("y", [1, 0])):
        run("assign", "--sites", "sites.txt", "--samples", "samples.txt", "--wrap", wrap, "-o", "a.txt")
        assert np.loadtxt("a.txt").tolist() == sites


def test_a_lammps_box_keeps_its_flags():
    box = "ITEM: BOX BOUNDS ff pp pp\n0 4\n0 1\n0 1\n"
    atoms = "ITEM: ATOMS id x y z\n1 0.01 0.02 0.5\n2 0.01 0.98 0.5\n3 3.99 0.02 0.5\n"
    Path("a.dump").write_text(f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n3\n{box}{atoms}")
    assert told("convert", "a.dump", "a.h5")[1] == ""
    with h5py.File("a.h5") as file:
        assert file["points"].attrs["wrap"] == "y,z"
    assert run("analyze", "a.dump", "--only", "spatial")["alpha"] == pytest.approx(0.04 / np.cbrt(2**0.5 * 4 / 3))
