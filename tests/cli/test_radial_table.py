"""The CSV file of an analysis."""
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import refusal, run


def table(*options, dim=2, scale=1, **how):
    np.save("a.npy", scale * np.random.default_rng(0).random((100, dim)))
    run("analyze", "a.npy", *options, "-o", "a.csv", "-o", "a.h5", **how)
    return np.genfromtxt("a.csv", delimiter=",", names=True)


def stored(group):
    with h5py.File("a.h5") as file:
        return file[f"{group}/radius"][()], file[f"{group}/g"][()]


def test_without_a_spectrum_each_row_is_a_bin():
    rows = table("--only", "spatial", ranks=2)
    assert rows.dtype.names == ("radius", "pair_correlation")
    assert np.array_equal([rows["radius"], rows["pair_correlation"]], stored("rdf"))


@pytest.mark.sanitized
def test_a_spectrum_keeps_its_rows_and_columns_and_no_new_cell_is_empty():
    where = ("--region", "0:8,0:8", "--density", "1 + x")
    table(*where, "--only", "spectrum", scale=8)
    old = Path("a.csv").read_text().splitlines()
    assert old[0] == "frequency,power,anisotropy_db,count,frequency_per_unit"
    rows = table(*where, scale=8)
    assert [line.rsplit(",", 5)[0] for line in Path("a.csv").read_text().splitlines()] == old
    assert rows.dtype.names[5:] == ("radius", "pair_correlation", "distance", "local_radius", "local_pair_correlation")
    assert np.isfinite(np.loadtxt("a.csv", delimiter=",", skiprows=1, usecols=range(5, 10))).all()
    assert np.array_equal(rows["distance"], 8 * rows["radius"])
    # There are more rows than local bins, so some repeat.
    local = np.column_stack([rows["local_radius"], rows["local_pair_correlation"]])
    assert len(local) > 80 and np.array_equal(np.unique(local, axis=0).T, stored("differential"))


@pytest.mark.parametrize("dim", [2, 3])
def test_fewer_rows_have_the_means_over_wider_shells(dim):
    rows = table("--range", 8, dim=dim)
    radius, g = stored("rdf")
    edges = np.arange(len(rows) + 1) * len(g) // len(rows)
    shells = radius ** (dim - 1)
    assert np.diff(edges).min() > 1
    assert rows["radius"] == pytest.approx((edges[:-1] + edges[1:]) * radius[0])
    means = np.add.reduceat(shells * g, edges[:-1]) / np.add.reduceat(shells, edges[:-1])
    assert rows["pair_correlation"] == pytest.approx(means)


def test_points_without_any_curve_are_refused_before_the_work():
    assert table(dim=1).dtype.names == ("frequency", "power", "anisotropy_db", "count")
    assert "no radial distribution" in refusal("analyze", "a.npy", "--only", "spatial", "-o", "b.csv", "--dry-run")


def test_a_density_on_the_sphere_has_only_the_local_distribution():
    run("generate", "-n", 100, "--domain", "sphere", "--method", "random", "-o", "a.h5")
    run("analyze", "a.h5", "--density", "2 + z", "--only", "spatial", "-o", "a.csv")
    rows = np.genfromtxt("a.csv", delimiter=",", names=True)
    assert rows.dtype.names == ("local_radius", "local_pair_correlation") and len(rows) == 80
