"""Makes the stub of the Python package from the program's own lists of options and figures."""
import inspect
import re
from pathlib import Path

import bluecap
from bluecap._options import options_of

STUB = Path(__file__).resolve().parents[2] / "analysis/bluecap/__init__.pyi"

HEAD = """\
# Written by tools/write-stubs.
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, Literal, Protocol, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _cells, _results

class _PillowImage(Protocol):
    def getexif(self) -> Any: ...

_Path = str | PathLike[str]
_Floats = NDArray[np.float64]
_Array = ArrayLike | Sequence[Sequence[float]]
_Picture = _Path | _Array | _PillowImage
_Ranges = str | float | Sequence[float] | Sequence[Sequence[float]] | NDArray[Any]
_Whole = int | np.integer[Any]
_Input = _Path | _Array | tuple[_Array, _Array] | _results.Analysis

__version__: str
"""

RETURNS = {
    "generate": "_Floats",
    "stipple": "_Floats",
    "envmap": "tuple[_Floats, _Floats]",
    "thin": "NDArray[np.int64]",
    "assign": "NDArray[np.int64]",
    "analyze": "Analysis",
    "zoneplate": "Zoneplate",
    "cells": "Cells",
    "report": "Any",
    "locate": "tuple[NDArray[np.int64], _Floats, _Floats]",
    "read": "_Floats",
    "write": "None",
}

# With this keyword, a function's result is the pair of the points and their classes.
GIVES_CLASSES = {"generate": "classes", "stipple": "inks"}

# Those that take more than their option does.
TYPES = {
    **dict.fromkeys(["init", "keep", "cloud", "sites", "samples", "capacities", "face_weights"], "_Path | _Array"),
    **dict.fromkeys(["image", "density_image"], "_Picture"),
    **dict.fromkeys(["mesh", "inside"], "_Path | tuple[_Array, _Array] | Any"),
    "density": "str | _Array | Callable[..., object] | Sequence[str | _Array | Callable[..., object]]",
    "points": "_Path | Sequence[_Path] | _Array | tuple[_Array, _Array]",
    **dict.fromkeys(["class_", "nodes", "ranks"], "_Whole"),
    "columns": "str | Sequence[str | int]",
    "path": "_Path",
    "output": "_Path | Sequence[_Path]",
    "progress": "bool | Callable[[float, str], object]",
    "comm": "object",
    "keep_spectrum": "bool",
    "mass": "str | float | Sequence[float]",
    "classes": "str | Sequence[int] | NDArray[Any]",
    "sph": "str",
    "inputs": "_Input | Sequence[_Input]",
    **dict.fromkeys(["figure", "labels"], "str | Sequence[str]"),
    "min_distance": "float | Sequence[float]",
    "inks": "str | Sequence[str]",
    "wrap": "str | Sequence[str]",
    "density_grid": "_Path | _Array",
}


def type_of(keyword, option):
    if keyword in TYPES and (keyword != "points" or option is None):
        return TYPES[keyword]
    if option.placeholder == "FILE":
        return "_Path"
    if re.fullmatch(r"[a-z]\w*(\|\w+)+", option.placeholder):
        return "Literal[" + ", ".join(f'"{word}"' for word in option.placeholder.split("|")) + "]"
    if ":" in option.placeholder:
        return "_Ranges"
    if isinstance(option.default, bool):
        return "bool"
    if isinstance(option.default, int):
        return "_Whole"
    return "str" if option.placeholder == "NAME" else "float"


def function_stub(name):
    options = {} if name == "locate" else options_of("convert" if name in ("read", "write") else name)
    lines = [f"def {name}("]
    parameters = dict(inspect.signature(getattr(bluecap, name)).parameters)
    has_dry_run = parameters.pop("dry_run", None)
    for parameter in parameters.values():
        if parameter.kind == parameter.KEYWORD_ONLY and "    *," not in lines:
            lines.append("    *,")
        if parameter.name == GIVES_CLASSES.get(name):
            lines.append(f"    {parameter.name}: None = ...,")
            continue
        optional = "" if parameter.default is parameter.empty else " | None = ..."
        lines.append(f"    {parameter.name}: {type_of(parameter.name, options.get(parameter.name))}{optional},")
    if not has_dry_run:
        return "\n".join([*lines, f") -> {RETURNS[name]}: ...\n"])
    real = ["@overload", *lines, "    dry_run: Literal[False] | None = ...,", f") -> {RETURNS[name]}: ..."]
    dry = f"def {name}(*arguments: Any, dry_run: Literal[True], **options: Any) -> dict[str, Any]: ...\n"
    if keyword := GIVES_CLASSES.get(name):
        real += ["@overload", f"def {name}(", "    *arguments: Any,", f"    {keyword}: {TYPES[keyword]},"]
        real += ["    dry_run: Literal[False] | None = ...,", "    **options: Any,"]
        real += [") -> tuple[_Floats, NDArray[np.int64]]: ..."]
    return "\n".join([*real, "@overload", dry])


def class_stub(result):
    """With Any, a caller who knows that a figure was measured need not check it for None."""
    name = type(result).__name__
    figures = result._outcome.figures
    fields = [f"    {key}: {'int' if isinstance(figures[key], int) else 'float'} | Any\n" for key in figures]
    return f"class {name}(_results.{name}):\n{''.join(fields)}"


def stub():
    points = bluecap.generate(1024, sets=10, method="random")
    classes = [class_stub(bluecap.analyze(points)), class_stub(bluecap.zoneplate(points[0]))]
    classes.append("class Cells(_cells.Cells):\n    points: int\n    where: str\n    total_measure: float\n")
    return "\n".join([HEAD, *classes, *map(function_stub, RETURNS)])


if __name__ == "__main__":
    STUB.write_text(stub())
