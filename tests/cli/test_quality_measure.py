"""The tests' own measure, against direct sums and closed forms."""
import itertools

import numpy as np
import pytest

import quality

EXTENTS = [(1,), (1, 1), (1, 0.4), (0.5, 1, 0.7)]


@pytest.mark.parametrize("extent", EXTENTS)
def test_the_periodogram_and_the_band_power_are_direct_sums(extent):
    points = np.random.default_rng(1).random((150, len(extent))) * extent
    unit = (150 / np.prod(extent)) ** (1 / len(extent))

    def direct(frequencies):
        return np.abs(np.exp(-2j * np.pi * frequencies @ points.T).sum(axis=1)) ** 2 / 150

    frequencies, power = quality.periodogram([points], 1.5, extent)
    assert power == pytest.approx(direct(frequencies * unit), abs=1e-4)

    band = np.array(list(itertools.product(range(-int(unit), int(unit) + 1), repeat=len(extent)))) / extent
    radii = np.linalg.norm(band, axis=1) / unit
    expected = direct(band[(radii > 0) & (radii <= 0.61)]).mean()
    assert quality.mean_up_to(0.61, frequencies, power) == pytest.approx(expected, rel=1e-5)


def lattice(cells, cell, basis):
    corners = np.array(list(itertools.product(*map(range, cells))))
    return ((corners[:, None] + basis) * cell).reshape(-1, len(cells)), np.multiply(cells, cell)


def test_the_densest_packings_score_one():
    points, extent = lattice((12, 5), (1, np.sqrt(3)), [(0, 0), (0.5, 0.5)])
    ideal = {"alpha": 1, "mean_distance": 1, "hexagons": 1, "capacity_error": 0, "energy": 1}
    assert quality.spatial([points], extent) == pytest.approx(ideal)
    points, extent = lattice((3, 4, 5), (1, 1, 1), [(0, 0, 0), (0.5, 0.5, 0), (0.5, 0, 0.5), (0, 0.5, 0.5)])
    assert quality.spatial([points], extent) == pytest.approx({"alpha": 1, "mean_distance": 1})


@pytest.mark.parametrize("extent", [(1, 1), (1, 0.4)])
def test_white_noise_is_flat_and_a_jittered_grid_is_not(extent):
    chance = np.random.default_rng(2)
    white = quality.measure(chance.random((10, 1000, 2)) * extent, extent)
    assert white["low_power"] == pytest.approx(1, abs=0.05) and white["anisotropy_db"] == pytest.approx(-10, abs=0.3)
    assert white["capacity_error"] == pytest.approx(0.280, abs=0.02)  # Gilbert (1962), for Poisson-Voronoi cells

    grid = lattice((40, round(40 * extent[1])), (1 / 40, 1 / 40), [(0, 0)])[0]
    jittered = quality.spectral(grid + chance.random((10, *grid.shape)) / 80, extent)
    assert jittered["axis_ratio"] > 5 and jittered["worst_anisotropy_db"] > 5
