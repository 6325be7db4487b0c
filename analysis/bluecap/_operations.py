"""The public functions."""
import contextlib
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Floats, mesh_of, points_of
from ._call import HDF5, call
from ._cells import Cells
from ._inputs import existing, is_path
from ._messages import warn
from ._options import unknown_keyword, with_options_of
from ._results import Analysis, Zoneplate


@with_options_of("generate")
def generate(points: Optional[int] = None, **options: Any) -> Union[Floats, tuple[Floats, NDArray[np.int64]]]:
    """Makes so many points, as [n, dim]; or with sets=K, as [K, n, dim].

    >>> bluecap.generate(256, seed=7).shape
    (256, 2)
    >>> bluecap.generate(64, sets=3, method="lloyd").shape
    (3, 64, 2)

    A density is an expression, a function of arrays x and y, or an array [y, x]. In 3D there is z too.

    >>> right = bluecap.generate(100, density=lambda x, y: x > 0.5)
    >>> bool((right[:, 0] > 0.5).all())
    True
    >>> plots = bluecap.generate(50, region=[(0, 300), (0, 100)])

    `init` and `keep` may be arrays of points, and `density_image` an array of pixels.

    With `classes`, the result is a pair: the points, and the class of each. `density` and `min_distance` may then
    be lists, with an item for each class.

    >>> points, classes = bluecap.generate(classes=[20, 60], density=["x", "1 - x"])
    >>> points[classes == 0].mean(axis=0).round(1).tolist()
    [0.7, 0.5]
    """
    arrays = call("generate", {"points": points, **options}).arrays
    which: Any = slice(None) if options.get("sets") is not None or len(arrays["/points"]) > 1 else 0
    sets: Floats = arrays["/points"][which]
    return sets if options.get("classes") is None else (sets, arrays["/class"][which])


@with_options_of("stipple")
def stipple(
    image: Any, points: Optional[int] = None, **options: Any
) -> Union[Floats, tuple[Floats, NDArray[np.int64]]]:
    """Places so many dots where a picture is dark, as [n, 2]. Its longer side is 1, and y points down.

    The picture is a path, a Pillow image, or an array [height, width] or [height, width, channels]. With
    `radius=(least, most)`, a third column has each dot's radius, in the same units as the first two.

    >>> ramp = np.tile(np.linspace(0, 1, 64), (32, 1))
    >>> dots = bluecap.stipple(ramp, 200, output="dots.svg")
    >>> dots.mean(axis=0).round(2).tolist()
    [0.33, 0.25]

    With `inks`, the result is a pair: the dots, and the index of each dot's ink.

    >>> dots, classes = bluecap.stipple(np.full((8, 8, 3), [0.8, 1, 0.8]), 100, inks=["cyan", "yellow"])
    >>> np.bincount(classes).tolist()
    [50, 50]
    """
    arrays = call("stipple", {"image": required("image", image), "points": points, **options}).arrays
    dots: Floats = arrays["/points"][0]
    if "/radii" in arrays:
        dots = np.column_stack([dots, arrays["/radii"]])
    return (dots, arrays["/class"][0]) if "/class" in arrays else dots


@with_options_of("envmap")
def envmap(image: Any, points: Optional[int] = None, **options: Any) -> tuple[Floats, Floats]:
    """Turns a latitude-longitude map into so many lights: their unit directions and their RGB powers, each [n, 3].

    The map is a path or an array. Floats are radiance, and integers are taken for sRGB.

    >>> directions, powers = bluecap.envmap(np.ones((32, 64, 3)), 100)
    >>> (powers.sum(axis=0) / np.pi).round(3).tolist()
    [4.0, 4.0, 4.0]
    """
    arrays = call("envmap", {"image": required("image", image), "points": points, **options}).arrays
    return arrays["/points"][0], arrays["/lights/power"]


@with_options_of("thin")
def thin(cloud: Any, points: Optional[int] = None, **options: Any) -> NDArray[np.int64]:
    """Chooses so many of a cloud's points, spread evenly over it, and returns the indices of their rows.

    The cloud is an array in any units, a table or a path. With `min_distance` in place of the count, no two are
    closer than that, and every row is within it of one of them.

    >>> cloud = np.random.default_rng(0).random((5000, 2)) ** 2
    >>> kept = cloud[bluecap.thin(cloud, 100)]
    >>> kept.shape, kept.mean().round(1)
    ((100, 2), 0.5)
    """
    return call("thin", {"cloud": required("cloud", cloud), "points": points, **options}).arrays["/indices"]


@with_options_of("assign")
def assign(sites: Any, samples: Any, capacities: Any = None, **options: Any) -> NDArray[np.int64]:
    """Gives each sample the index of a site, so that each site gets its capacity; by default, equal shares.

    Each of the three is an array or a path.

    >>> bluecap.assign([[0, 0], [1, 0]], [[0.1, 0], [0.2, 0], [0.3, 0]], [1, 2]).tolist()
    [0, 1, 1]
    """
    inputs = {"sites": sites, "samples": samples, "capacities": capacities}
    return call("assign", {**inputs, **options}).arrays["/assignment"]


@with_options_of("analyze")
def analyze(points: Any, *, keep_spectrum: bool = True, **options: Any) -> Analysis:
    """Measures a set [n, dim], an ensemble [sets, n, dim], a file, or a list of files.

    An array does not say where its points lie, so give `domain` or `region` unless that is the unit torus.
    `keep_spectrum=False` leaves out the 2D spectrum, which for a set of millions is most of the memory.

    >>> figures = bluecap.analyze(bluecap.generate(256, sets=10, method="random"))
    >>> round(figures.mean_power, 1), figures.spectrum.shape
    (1.0, (128, 128))

    `class_` chooses one class: of a file, of a table with the column `class`, or of the pair (points, classes).

    >>> bluecap.analyze((bluecap.generate(256), np.arange(256) % 4), class_=3).points
    64
    """
    return Analysis(call("analyze", options, points, keep_spectrum))


@with_options_of("zoneplate")
def zoneplate(points: Any, **options: Any) -> Zoneplate:
    """Samples a zone plate at the points of an array or a file, and reconstructs it.

    >>> blue, white = bluecap.generate(1024), bluecap.generate(1024, method="random")
    >>> bluecap.zoneplate(blue).low_frequency_rmse < bluecap.zoneplate(white).low_frequency_rmse
    True
    """
    return Zoneplate(call("zoneplate", options, points))


@with_options_of("cells")
def cells(points: Any, **options: Any) -> Cells:
    """Gives the Voronoi cell of each point of an array [n, dim] or a file, clipped to its domain.

    An array does not say where its points lie, so give `domain`, `region` or `inside` unless that is the unit torus.

    >>> halves = bluecap.cells([[1, 1], [3, 1]], region=[(0, 4), (0, 2)], density="x")
    >>> halves.measure.tolist(), halves.mass.round(3).tolist(), halves.neighbours[0].tolist()
    ([4.0, 4.0], [0.25, 0.75], [1])
    >>> outline, = halves.polygons[1]
    >>> outline.min(axis=0).tolist(), outline.max(axis=0).tolist()
    ([2.0, 0.0], [4.0, 2.0])
    """
    return Cells(call("cells", options, points))


def locate(mesh: Any, points: Any) -> tuple[NDArray[np.int64], Floats, Floats]:
    """For each 3D point, the nearest place on a mesh: its face, its barycentric coordinates and the face's normal.

    >>> square = [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]], [[0, 1, 2], [0, 2, 3]]
    >>> faces, barycentric, normals = bluecap.locate(square, [[0.5, 1, 0]])
    >>> faces.tolist(), barycentric.round(9).tolist(), normals.tolist()
    ([1], [[0.5, 0.25, 0.25]], [[0.0, 0.0, 1.0]])
    """
    places, _ = points_of("points", points, b"")
    if places.shape[-1] != 3:
        raise ValueError(f"points: their shape is {places.shape}, but points on a mesh have three coordinates")
    with HDF5 if is_path(mesh) else contextlib.nullcontext():  # a result may be the mesh
        found = _core.locate(existing(mesh) if is_path(mesh) else mesh_of(mesh), places, warn)
    rows = np.asarray(memoryview(found)).reshape(*places.shape[:-1], 7)
    return rows[..., 0].astype(np.int64), rows[..., 1:4].copy(), rows[..., 4:].copy()


@with_options_of("convert")
def read(path: Any, **options: Any) -> Floats:
    """Reads a point file of any format, as [n, dim]; or if it has several sets, as [sets, n, dim].

    The coordinates are as stored, unless an option such as `rescale` places them in a domain.

    >>> _ = Path("trees.csv").write_text("name,x,y\\noak,120,45\\nash,80,60\\n")
    >>> bluecap.read("trees.csv", columns=["y", "x"]).tolist()
    [[45.0, 120.0], [60.0, 80.0]]
    """
    check_path("read", path, options)
    sets = call("read", options, path).arrays["/points"]
    return sets if len(sets) > 1 else sets.reshape(sets.shape[1:])


@with_options_of("convert")
def write(path: Any, points: Any, **options: Any) -> None:
    """Writes points in the format of the path's extension.

    An .h5 file states their domain, so give `domain` or `region` unless that is the unit torus. The pair
    (points, classes) keeps its classes.

    >>> points = bluecap.generate(64)
    >>> bluecap.write("blue.h5", points)
    >>> np.array_equal(bluecap.read("blue.h5"), points)
    True
    """
    check_path("write", path, options)
    call("write", {"output": path, **options}, points)


def required(keyword: str, value: Any) -> Any:
    if value is None:
        raise ValueError(f"{keyword}: give a path or an array, not None")
    return value


def check_path(function: str, path: Any, options: dict[str, Any]) -> None:
    if not is_path(path):
        raise ValueError(f"path: a value of type {type(path).__name__} is not a path")
    if "output" in options:
        raise unknown_keyword(function, "output", [])
