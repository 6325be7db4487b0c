"""Finds the parameter that changes along a curve, and the place of each run on it."""
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from .result import Result, is_seed

CLOSE = 1.1  # Counts within this factor of their neighbours are one size,
WIDEST = 1.25  # unless they form a series that spans more than this one.


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def sizes_of(runs: Sequence[Result]) -> list[int]:
    """Returns each run's count of points. Close counts, as a Poisson disc sampler's seeds have, get their mean."""
    counts = np.array([run.attributes.get("points", 0) for run in runs])
    ordered = np.sort(counts)
    sizes = {}
    for group in np.split(ordered, 1 + np.flatnonzero(ordered[1:] > CLOSE * ordered[:-1])):
        sizes.update({count: round(group.mean()) if group[-1] <= WIDEST * group[0] else count for count in group})
    return [int(count if "points" in run.swept else sizes[count]) for run, count in zip(runs, counts)]


def places_of(runs: Sequence[Result], step: str) -> list[Any]:
    if step == "points":
        return sizes_of(runs)
    return [run.attributes.get(step) for run in runs]


def grouped_by_place(runs: Sequence[Result], step: str) -> dict[Any, list[Result]]:
    groups: dict[Any, list[Result]] = {}
    for place, run in zip(places_of(runs, step), runs):
        groups.setdefault(place, []).append(run)
    return groups


def step_behind(measured_x: str, runs: Sequence[Result]) -> str:
    """A measured x, such as seconds, differs from run to run. Returns the parameter that the curves then follow."""
    swept = [name for run in runs for name in run.swept if not is_seed(name)]
    likely = ["max-iterations", "points"] if measured_x == "iterations" else ["points", "max-iterations"]
    for name in dict.fromkeys([*likely, *swept]):
        if len(set(filter(is_number, places_of(runs, name)))) > 1:
            return name
    return "points"
