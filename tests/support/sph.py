"""SPH densities by plain sums."""
import itertools

import numpy as np
from scipy.spatial import cKDTree

from gravity import cubic_spline

# SWIFT's support over the smoothing length, in 2D and 3D.
SUPPORT_RATIOS = {"cubic": (1.778002, 1.825742), "wendland": (1.897367, 1.936492)}


def kernel_of(name, dim):
    """Returns the kernel with a support of 1 and an integral of 1."""
    if name == "cubic":
        return lambda q: cubic_spline(np.minimum(q, 1)) * (1 if dim == 3 else 5 / 7)
    return lambda q: np.maximum(1 - q, 0) ** 4 * (1 + 4 * q) * (10.5 if dim == 3 else 7) / np.pi


def eta(name, neighbours):
    return round(np.cbrt(3 * neighbours / (4 * np.pi)) / SUPPORT_RATIOS[name][1], 4)


def densities(points, name="cubic", neighbours=48, periods=(1, 1, 1), nearest=None):
    """Returns the points per volume round each point, with its own smoothing length. A period of 0 does not wrap."""
    dim = points.shape[1]
    shifts = itertools.product(*[[-period, 0, period] if period else [0] for period in periods])
    images = np.vstack([points + shift for shift in shifts])
    distances = cKDTree(images).query(points, nearest or 40 + 3 * neighbours)[0]
    kernel, reach = kernel_of(name, dim), eta(name, neighbours) * SUPPORT_RATIOS[name][dim - 2]
    low, high = np.zeros(len(points)), distances[:, -1]
    for _ in range(32):
        support = (low + high) / 2
        is_short = kernel(distances / support[:, None]).sum(axis=1) < reach**dim
        low, high = np.where(is_short, support, low), np.where(is_short, high, support)
    return (reach / support) ** dim
