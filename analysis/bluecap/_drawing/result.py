"""Reads the HDF5 files that bluecap writes, or the same from memory."""
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class InputError(Exception):
    """An input that cannot be drawn. The message is for the user."""


class Result:
    """A file's attributes, and its datasets on demand."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with self._open() as file:
                self.attributes: dict[str, Any] = dict(file.attrs)
                self.is_plate_alone = "zoneplate" in file and "points" not in file
                if not self.is_plate_alone:
                    self.space: dict[str, Any] = dict(file["points"].attrs)
                    self.sets, self.count, self.dim = (int(size) for size in file["points"].shape)
        except (OSError, KeyError, ValueError) as error:
            raise InputError(f"{path}: this is not a bluecap file with points ({error})") from error

    def _open(self) -> Any:
        import h5py  # which results in memory do without

        return h5py.File(self.path, "r", locking=False)

    def has(self, name: str) -> bool:
        with self._open() as file:
            return name in file

    def read(self, name: str, part: Any = ()) -> Array:
        with self._open() as file:
            return np.asarray(file[name][part], dtype=np.float64)

    def points(self) -> Array:
        """The first set, in a domain that starts at the origin and whose longest side is 1."""
        points = self.read("points", 0)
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
        if self.swept:
            return ", ".join(f"{name} {shown(self.attributes[name])}" for name in self.swept)
        if "fingerprint" in self.attributes:
            return str(self.attributes.get("method", self.attributes["command"]))
        return str(self.attributes.get("source", self.path.name))


class ResultInMemory(Result):
    """An analysis as the extension returns it, with the first of its sets."""

    def __init__(self, arrays: dict[str, Array], attributes: dict[str, dict[str, Any]]) -> None:
        self.path = Path()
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
