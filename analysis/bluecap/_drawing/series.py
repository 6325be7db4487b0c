"""Sorts runs into the curves of a plot, so that only runs which are alike are averaged."""
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from .messages import Warn, listed, setting
from .names import families, phrase
from .result import Result, is_seed
from .steps import grouped_by_place, places_of, sizes_of

# Beside the analysis's figures, these attributes say how a run went, and not what was asked.
OUTCOMES = {"seconds", "iterations", "converged", "rmse", "low_frequency_rmse", "outliers"}
# These do not make runs unlike.
INCIDENTAL = {
    "source", "swept", "fingerprint", "version", "format", "format_version", "command", "first_set", "checkpoint",
    "checkpoint-every", "time-limit", "only", "transform", "columns", "dataset", "frequency_range",
}
# These set the count of points, so that a sweep over one of them is a sweep over the count.
SET_COUNT = {"classes", "min-distance", "pen", "radius"}
# These change with the count of points by themselves.
FOLLOW_COUNT = {"range", "annulus", "resolution", "radius_mm", "gas", *SET_COUNT}
# These settings of a measurement can change only these figures, unless a sampler has them too.
REACH = {
    "sets": {"mean_anisotropy_db", "noise_floor_db"},
    **dict.fromkeys(["range", "annulus", "basis", "amplitude"], {"mean_power", "mean_anisotropy_db", "noise_floor_db"}),
    **dict.fromkeys(["resolution", "filter"], {"rmse", "low_frequency_rmse"}),
    "cutoff": {"band_power"},
    "sph": {"density_scatter", "density_bias", "density_left_out"},
}
NAMELESS = "all"  # the name of a curve that nothing sets apart


class Sorting:
    """Sorts the runs of one figure. `step` is the parameter that changes along a curve, or is empty."""

    def __init__(self, figure: str, step: str, measured: Collection[str], is_terse: bool, warn: Warn) -> None:
        self.figure, self.step, self.is_terse, self.warn = figure, step, is_terse, warn
        self.ignored = {*measured, *OUTCOMES, *INCIDENTAL}
        self.ignored |= {"points"} if step in SET_COUNT else set()
        self.idle = {name for name, figures in REACH.items() if figure not in figures}

    def settings_of(self, run: Result) -> dict[str, Any]:
        """Returns what was asked for, with the swept parameters first."""
        method = run.attributes.get("method")
        of_sampler = {"sph", "cutoff"} if method == "stealthy" else {"sph"} if method else set()
        ignored = {*self.ignored, *(self.idle - of_sampler), *(f"analyze.{name}" for name in self.idle)}
        asked = {name: value for name, value in run.attributes.items() if name not in ignored}
        if asked.get("rescale"):
            asked.pop("region", None)  # which is then each file's own bounding box
        settings = {**{name: run.attributes[name] for name in run.swept}, **asked}
        if not run.is_plate_alone:
            settings["dim"] = run.dim
        step = self.step.split(".")[-1]
        return {name: value for name, value in settings.items() if not is_seed(name) and name.split(".")[-1] != step}

    def settings_in(self, runs: Sequence[Result]) -> list[dict[str, Any]]:
        """Returns each run's settings, in which close counts of points are equal."""
        pairs = zip(map(self.settings_of, runs), sizes_of(runs))
        return [{**settings, "points": size} if "points" in settings else settings for settings, size in pairs]

    def differences(self, runs: Sequence[Result], only_swept: bool = False) -> list[str]:
        """Returns enough settings to tell the unlike runs apart."""
        settings = self.settings_in(runs)
        swept = {name for run in runs for name in run.swept if run.is_in_summary or not only_swept}
        # Another release or command has other attributes, so there an absent one says nothing.
        is_one_kind = len({(run.attributes.get("version"), run.attributes.get("command")) for run in runs}) == 1

        def differs_within(name: str, groups: Sequence[Any]) -> bool:
            values = defaultdict(set)
            for group, one in zip(groups, settings):
                if is_one_kind or name in one:
                    values[group].add(str(one.get(name)))
            return any(len(found) > 1 for found in values.values())

        names: list[str] = []
        origins, places = [run.origin for run in runs], places_of(runs, self.step)
        known_names = dict.fromkeys(name for one in settings for name in one)
        # A cause, such as the dimension, comes before what is resolved from it.
        for name in sorted(known_names, key=lambda name: (name not in swept, name != "dim", name in FOLLOW_COUNT)):
            if only_swept and name not in swept:
                continue
            # A setting that follows from the x axis, as one that changes within a sweep does, counts only at equal x.
            follows = name not in swept and (name in FOLLOW_COUNT or differs_within(name, origins))
            follows = follows or (name in SET_COUNT and self.step == "points")
            groups = [
                (*(str(one.get(known)) for known in names), place if follows else None)
                for place, one in zip(places, settings)
            ]
            if differs_within(name, groups):
                names.append(name)
        return names

    def first_names(self, runs: Sequence[Result]) -> list[str]:
        """Returns each run's label, or else its method, or else the name of its file without size and seed."""

        def stored_name(run: Result) -> str:
            if "method" not in run.attributes:
                return str(run.attributes["command"])
            return "" if self.step == "method" else phrase("method", run.attributes["method"], self.is_terse)

        plain = [run for run in runs if is_named_by_file(run)]
        taken = {run.label or stored_name(run) for run in runs if not is_named_by_file(run)}
        of_files = {id(run): name + " (files)" * (name in taken) for run, name in zip(plain, families(plain))}
        return [run.label or of_files.get(id(run)) or stored_name(run) for run in runs]

    def curves(self, runs: Sequence[Result]) -> dict[str, list[Result]]:
        """Runs that the user has given one label stay together, except by the parameters that a summary sweeps."""
        groups = defaultdict(list)
        for name, run in zip(self.first_names(runs), runs):
            groups[name].append(run)
        curves = defaultdict(list)
        for name, group in groups.items():
            telling = self.differences(group, only_swept=all(run.label for run in group))
            for run, settings in zip(group, self.settings_in(group)):
                parts = [phrase(one, settings.get(one), self.is_terse) for one in telling]
                curves[", ".join(filter(None, [name, *parts])) or NAMELESS].append(run)
        for name, group in curves.items():
            if group[0].label and (unlike := self.differences(group)):
                self.warn(f"the runs of '{name}' differ in {listed(unlike)}, but their label makes them one curve")
        distinct = self.without_repeats(curves)
        self.warn_of_averaged_files(distinct)
        return distinct

    def without_repeats(self, curves: dict[str, list[Result]]) -> dict[str, list[Result]]:
        """A run may come twice, as from a summary and from its file, or from two jobs that overlap."""
        kept: dict[str, list[Result]] = {name: [] for name in curves}
        repeats = []
        for name, runs in curves.items():
            alike: dict[Any, list[Result]] = defaultdict(list)
            for run in runs:
                facts = map(run.attributes.get, ("seed", "sets", self.step))
                rivals = alike[(*facts, f"{run.attributes[self.figure]:.9g}")]
                if twin := next((one for one in rivals if is_repeat(run, one)), None):
                    repeats.append((run.given, twin.given))
                else:
                    rivals.append(run)
                    kept[name].append(run)
        if repeats:
            (repeat, first), others = repeats[0], len(repeats) - 1
            more = f", and so {'does 1 more run' if others == 1 else f'do {others} more runs'}" if others else ""
            what = "comes twice" if repeat == first else f"repeats the points of {first}"
            self.warn(f"{repeat} {what}{more}; a repeated run counts once")
        return kept

    def warn_of_averaged_files(self, curves: dict[str, list[Result]]) -> None:
        """Only the user knows whether a number in a name is a seed."""
        averaged: dict[str, str] = {}  # the files of one mark of each curve
        for name, runs in curves.items():
            for mark in grouped_by_place(list(filter(is_named_by_file, runs)), self.step).values():
                if len({run.given for run in mark}) > 1:
                    averaged.setdefault(name, listed((run.given for run in mark), 3))
        if averaged:
            self.warn(f"inputs of one size are averaged as seeds in {listed(map(repr, averaged))}, such as "
                      f"{next(iter(averaged.values()))}. Give {setting('labels')} to confirm that, or to part them")


def is_repeat(run: Result, other: Result) -> bool:
    """Like sets of one input, and like runs of one sweep, are no repeats: a method may have no randomness."""
    if run.input == other.input or run.is_plate_alone or other.is_plate_alone:
        return False
    return bool(np.array_equal(run.stored_points(), other.stored_points()))


def is_named_by_file(run: Result) -> bool:
    return not run.label and "method" not in run.attributes and not run.is_of_job
