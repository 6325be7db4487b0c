"""Figures of a particle load in the periodic unit cube, by plain sums."""
import numpy as np
from scipy.spatial import cKDTree
from scipy.special import erfc


def close_pairs(points, reach):
    """Each in both orders: its first point, and the vector to the second."""
    first, second = cKDTree(points, boxsize=1).query_pairs(reach, output_type="ndarray").T
    gaps = (points[second] - points[first] + 0.5) % 1 - 0.5
    return np.r_[first, second], np.r_[gaps, -gaps]


def least_distance(points):
    return cKDTree(points, boxsize=1).query(points, 2)[0][:, 1].min() * np.cbrt(len(points))


def cubic_spline(q):
    return 8 / np.pi * np.where(q < 0.5, 1 - 6 * q**2 * (1 - q), 2 * (1 - q) ** 3)


def density_scatter(points):
    support = 1.2348 * 1.825742 / np.cbrt(len(points))
    first, gaps = close_pairs(points, support)
    sums = np.bincount(first, cubic_spline(np.linalg.norm(gaps, axis=1) / support), len(points))
    return sums.std() / (len(points) * support**3)


def residual_force(points, split=8.0, reach=10):
    """By Ewald's sum, with a Gaussian."""
    first, gaps = close_pairs(points, 0.49)
    r = np.linalg.norm(gaps, axis=1, keepdims=True)
    force = np.zeros_like(points)
    np.add.at(force, first, gaps / r**3 * (erfc(split * r) + 2 * split * r / np.pi**0.5 * np.exp(-((split * r) ** 2))))
    k = np.indices([2 * reach + 1] * 3).reshape(3, -1).T - reach
    k = k[(0 < (k**2).sum(axis=1)) & ((k**2).sum(axis=1) <= reach**2)]
    waves, k2 = np.exp(2j * np.pi * points @ k.T), (k**2).sum(axis=1)
    force -= (waves * waves.sum(axis=0).conj()).imag * 2 * np.exp(-((np.pi / split) ** 2) * k2) / k2 @ k
    return np.sqrt((force**2).sum(axis=1).mean()) / len(points) ** (2 / 3)
