"""Measures point sets on a torus with NumPy and SciPy alone, as a check on the program.

Points are arrays of shape (n, dim). `extent` gives the periods, which are 1 by default. Frequencies are true ones,
k / period along each axis, and their unit is the reciprocal of the mean spacing: √n on the unit square.
"""
import numpy as np
from scipy.fft import fftn, next_fast_len
from scipy.interpolate import BSpline
from scipy.sparse import csr_matrix
from scipy.spatial import ConvexHull, Voronoi, cKDTree

SPLINE_ORDER = 12  # on a mesh of four nodes to the shortest wave, aliases are 3^-12 of an amplitude


def periods(points, extent):
    return np.ones(points.shape[1]) if extent is None else np.asarray(extent, float)[: points.shape[1]]


def spacing(points, extent=None):
    """The side of the square or cube that each point has to itself."""
    return (periods(points, extent).prod() / len(points)) ** (1 / points.shape[1])


def nearest_distances(points, extent=None):
    """From each point to its nearest neighbour, over that distance in the densest packing; in 1D, 2D or 3D."""
    sides = periods(points, extent)
    densest = spacing(points, extent) * {1: 1, 2: (4 / 3) ** (1 / 4), 3: 2 ** (1 / 6)}[len(sides)]
    return cKDTree(points % sides, boxsize=sides).query(points, [2])[0][:, 0] / densest


def voronoi_cells(points, extent=None):
    """The number of sides, the area and the second moment about its site of each cell, in 2D."""
    sides = periods(points, extent)
    count, sites = len(points), points % sides
    margin = 10 * spacing(points, extent)
    for step in np.diag(sides):
        images = np.vstack([sites - step, sites + step])
        sites = np.vstack([sites, images[((images > -margin) & (images < sides + margin)).all(axis=1)]])
    diagram = Voronoi(sites)

    # Each edge makes a triangle with the site on either side of it.
    owners, edges = diagram.ridge_points.ravel(), np.repeat(diagram.ridge_vertices, 2, axis=0)
    owners, edges = owners[owners < count], edges[owners < count]
    corners = (diagram.vertices[edges] - sites[owners, None]) @ [1, 1j]
    areas = np.abs((corners[:, 0].conj() * corners[:, 1]).imag) / 2
    moments = areas * ((np.abs(corners) ** 2).sum(axis=1) + np.abs(corners.sum(axis=1)) ** 2) / 12
    assert edges.min() >= 0 and np.isclose(areas.sum(), sides.prod()), "a cell reaches past the periodic images"
    return [np.bincount(owners, weights, count) for weights in (None, areas, moments)]


def spatial(sets, extent=None):
    """Means over the sets. The figures of the Voronoi cells are for 2D only."""
    rows = []
    for points in sets:
        nearest = nearest_distances(points, extent)
        rows.append({"alpha": nearest.min(), "mean_distance": nearest.mean()})
        if points.shape[1] == 2:
            sides, areas, moments = voronoi_cells(points, extent)
            hexagon_moment = 5 * np.sqrt(3) / 54 * areas.mean() ** 2
            rows[-1].update(
                hexagons=np.mean(sides == 6),
                capacity_error=areas.var() / areas.mean() ** 2,
                energy=moments.mean() / hexagon_moment,
            )
    return {name: np.mean([row[name] for row in rows]) for name in rows[0]}


def spread_on_mesh(fractions, shape):
    """Adds up a B-spline at each point of the unit torus, as particle-mesh methods do."""
    count = len(fractions)
    spline = BSpline.basis_element(np.arange(SPLINE_ORDER + 1))

    def product_of_splines(axes):
        nodes, weights, size = np.zeros((count, 1), int), np.ones((count, 1)), 1
        for axis in axes:
            position = fractions[:, axis, None] * shape[axis]
            near = np.ceil(position).astype(int) + np.arange(SPLINE_ORDER)
            nodes = (nodes[:, :, None] * shape[axis] + near[:, None] % shape[axis]).reshape(count, -1)
            weights = (weights[:, :, None] * spline(near - position)[:, None]).reshape(count, -1)
            size *= shape[axis]
        return csr_matrix((weights.ravel(), nodes.ravel(), np.arange(count + 1) * nodes.shape[1]), (count, size))

    return (product_of_splines([0]).T @ product_of_splines(range(1, len(shape)))).toarray().reshape(shape)


def periodogram(sets, reach, extent=None):
    """The frequencies, one to a row, up to `reach` units along each axis, without 0; and the mean of |F|²/n there."""
    sides = periods(sets[0], extent)
    unit = 1 / spacing(sets[0], extent)
    waves = [np.arange(-most, most + 1) for most in np.ceil(reach * unit * sides).astype(int)]
    shape = [next_fast_len(2 * len(along)) for along in waves]
    power = sum(
        np.abs(fftn(spread_on_mesh(points / sides, shape))[np.ix_(*waves)]) ** 2 / len(points) for points in sets
    )
    indices = np.stack(np.meshgrid(*waves, indexing="ij"), axis=-1).reshape(-1, len(sides))
    power = power.ravel() / len(sets) / np.sinc(indices / shape).prod(axis=1) ** (2 * SPLINE_ORDER)
    wanted = indices.any(axis=1)
    return indices[wanted] / sides / unit, power[wanted]


def mean_up_to(cutoff, frequencies, power):
    return power[np.linalg.norm(frequencies, axis=1) <= cutoff * (1 + 1e-12)].mean()


def spectral(sets, extent=None):
    """Figures of the mean periodogram. The anisotropy is over the annuli from 0.5 to 1.5 units."""
    per_unit = len(sets[0]) ** (1 / sets[0].shape[1])  # annuli
    frequencies, power = periodogram(sets, 1.5 + 0.5 / per_unit, extent)
    radii = np.linalg.norm(frequencies, axis=1)

    annuli = np.rint(radii * per_unit).astype(int)
    kept = slice(int(0.5 * per_unit), int(1.5 * per_unit) + 1)
    counts, sums, squares = (np.bincount(annuli, power**exponent)[kept] for exponent in range(3))
    means = sums / counts
    anisotropy_db = 10 * np.log10((squares - sums * means) / (counts - 1) / means**2)

    peak = (0.9 < radii) & (radii < 1.2)
    on_an_axis = np.count_nonzero(frequencies, axis=1) == 1
    return {
        "low_power": mean_up_to(1 / 2, frequencies, power),
        "lowest_power": mean_up_to(1 / 8, frequencies, power),
        "axis_ratio": power[peak & on_an_axis].mean() / power[peak].mean(),
        "anisotropy_db": anisotropy_db.mean(),
        "worst_anisotropy_db": anisotropy_db.max(),
    }


def measure(sets, extent=None):
    return spatial(sets, extent) | spectral(sets, extent)


def capacity_error_in_3d(points):
    """Returns the variance of the Voronoi cells' volumes over their mean, on the unit torus."""
    shifts = (np.indices((3, 3, 3)).reshape(3, -1).T + 1) % 3 - 1
    cells = Voronoi((shifts[:, None] + points).reshape(-1, 3))
    volumes = [ConvexHull(cells.vertices[cells.regions[i]]).volume for i in cells.point_region[:len(points)]]
    return np.var(len(points) * np.array(volumes))
