"""Reads the HDF5 files that bluecap writes, or the same from memory."""
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class InputError(Exception):
    """An input that cannot be drawn. The message is for the user."""


class Result:
    """A file's attributes, and its datasets on demand."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.of_classes: dict[int, Result] = {}  # the analysis of each class alone
        try:
            with self._open() as file:
                self.attributes: dict[str, Any] = dict(file.attrs)
                self.is_plate_alone = "zoneplate" in file and "points" not in file
                if not self.is_plate_alone:
                    self.space: dict[str, Any] = dict(file["points"].attrs)
                    self.sets, self.count, self.dim = (int(size) for size in file["points"].shape)
        except (OSError, KeyError, ValueError) as error:
            raise InputError(f"{path}: this is not a bluecap file with points ({error})") from error
        if "class" in self.attributes and not self.is_plate_alone:
            self.count = len(self.stored_points())

    def _open(self) -> Any:
        import h5py  # which results in memory do without

        return h5py.File(self.path, "r", locking=False)

    def has(self, name: str) -> bool:
        with self._open() as file:
            return name in file

    def read(self, name: str, part: Any = ()) -> Array:
        with self._open() as file:
            return np.asarray(file[name][part], dtype=np.float64)

    def _stored_classes(self) -> Optional[NDArray[np.int64]]:
        if self.has("class"):
            return self.read("class", 0).astype(np.int64)
        if "gas" not in self.space:
            return None
        gas, count = self.space["gas"], len(self.read("points", 0))  # in a file of release 1.3 or earlier
        return (np.arange(count) >= gas).astype(np.int64) if gas < count else None

    def classes(self) -> Optional[NDArray[np.int64]]:
        """Returns the class of each point of the first set, if that has several."""
        classes = None if "class" in self.attributes else self._stored_classes()
        return classes if classes is not None and classes.min() < classes.max() else None

    def stored_points(self) -> Array:
        """Returns the first set in its own units. A job's file has all the classes, though it measured one."""
        points = self.read("points", 0)
        classes = self._stored_classes() if "class" in self.attributes else None
        return points if classes is None else np.asarray(points[classes == self.attributes["class"]])

    def points(self) -> Array:
        """The first set, in a domain that starts at the origin and whose longest side is 1."""
        points = self.stored_points()
        if "region" not in self.space:
            return points
        low, high = np.array([side.split(":") for side in str(self.space["region"]).split(",")], dtype=float).T
        return np.asarray((points - low) / (high - low).max())

    @property
    def domain(self) -> str:
        return str(self.space.get("domain", "torus"))

    @property
    def wraps(self) -> NDArray[np.bool_]:
        """For x and for y."""
        return np.array([self.domain == "torus" or axis in str(self.space.get("wrap", "")) for axis in "xy"])

    @property
    def is_on_surface(self) -> bool:
        return self.domain == "sphere" or self.has("mesh")

    @property
    def extent(self) -> Array:
        return np.array([self.space.get(f"extent_{axis}", 1.0) for axis in "xy"])

    @property
    def swept(self) -> list[str]:
        """The parameters that its job swept."""
        return [name for name in str(self.attributes.get("swept", "")).split(",") if name]

    def figure(self, name: str) -> Any:
        """A measured value, whose plain name a swept parameter may have taken."""
        return self.attributes.get(f"analyze.{name}", self.attributes[name])

    @property
    def title(self) -> str:
        is_class_swept = {"class", "analyze.class"} & set(self.swept)
        part = f", class {self.attributes['class']}" if "class" in self.attributes and not is_class_swept else ""
        if self.swept:
            return ", ".join(f"{name} {shown(self.attributes[name])}" for name in self.swept) + part
        if "fingerprint" in self.attributes:
            return str(self.attributes.get("method", self.attributes["command"])) + part
        return str(self.attributes.get("source", self.path.name)) + part


class ResultInMemory(Result):
    """An analysis as the extension returns it, with the first of its sets."""

    def __init__(self, arrays: dict[str, Array], attributes: dict[str, dict[str, Any]]) -> None:
        self.path = Path()
        self.of_classes = {}
        self.attributes = {name: value for name, value in attributes["/"].items() if value is not None}
        self.space = attributes["/points"]
        self.sets = self.attributes["sets"]
        _, self.count, self.dim = arrays["/points"].shape
        self._arrays = arrays

    def has(self, name: str) -> bool:
        return any(f"{path}/".startswith(f"/{name}/") for path in self._arrays)

    def read(self, name: str, part: Any = ()) -> Array:
        return np.asarray(self._arrays[f"/{name}"][part], dtype=np.float64)


def shown(value: Any) -> str:
    """A parameter's value, with a path cut to its name."""
    text = f"{value:g}" if isinstance(value, float) else str(value)
    return Path(text).name if Path(text).suffix[1:].isalpha() else text
