"""Sorts runs into the curves of a plot, so that only runs which are alike are averaged."""
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from .messages import Warn, listed, setting
from .names import families, numbers_of, phrase
from .result import Result, is_seed

# Beside the analysis's figures, these attributes say how a run went, and not what was asked.
OUTCOMES = {"seconds", "iterations", "converged", "rmse", "low_frequency_rmse", "outliers"}
# These do not make runs unlike.
INCIDENTAL = {
    "source", "swept", "fingerprint", "version", "format", "format_version", "command", "first_set", "checkpoint",
    "checkpoint-every", "time-limit", "only", "transform", "columns", "dataset",
}
# These change with the count of points by themselves.
FOLLOW_COUNT = {"range", "frequency_range", "annulus", "resolution", "radius_mm", "classes", "gas", "min-distance"}
DEPEND_ON_SETS = {"mean_anisotropy_db", "noise_floor_db"}
NAMELESS = "all"  # the name of a curve that nothing sets apart


class Sorting:
    """Sorts the runs of one figure. `step` is the parameter that changes along a curve, or is empty."""

    def __init__(self, figure: str, step: str, measured: Collection[str], is_terse: bool, warn: Warn) -> None:
        self.step, self.is_terse, self.warn = step, is_terse, warn
        self.ignored = {*measured, *OUTCOMES, *INCIDENTAL, *(f"analyze.{name}" for name in measured)}
        self.ignored |= set() if figure in DEPEND_ON_SETS else {"sets"}

    def settings_of(self, run: Result) -> dict[str, Any]:
        """Returns what was asked for, with the swept parameters first."""
        asked = {name: value for name, value in run.attributes.items() if name not in self.ignored}
        if asked.get("rescale"):
            asked.pop("region", None)  # which is then each file's own bounding box
        settings = {**{name: run.attributes[name] for name in run.swept}, **asked}
        if not run.is_plate_alone:
            settings["dim"] = run.dim
        step = self.step.split(".")[-1]
        return {name: value for name, value in settings.items() if not is_seed(name) and name.split(".")[-1] != step}

    def differences(self, runs: Sequence[Result], only_swept: bool = False) -> list[str]:
        """Returns enough settings to tell the unlike runs apart."""
        settings = [self.settings_of(run) for run in runs]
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
        for name in sorted(dict.fromkeys(name for one in settings for name in one), key=lambda name: name not in swept):
            if only_swept and name not in swept:
                continue
            # A setting that follows from the x axis, as one that changes within a sweep does, counts only at equal x.
            origins = [run.origin for run in runs]
            follows = name not in swept and (name in FOLLOW_COUNT or differs_within(name, origins))
            groups = [
                (*(str(one.get(known)) for known in names), run.attributes.get(self.step) if follows else None)
                for run, one in zip(runs, settings)
            ]
            if differs_within(name, groups):
                names.append(name)
        return names

    def first_names(self, runs: Sequence[Result]) -> list[str]:
        """Returns each run's label, or else its method, or else the name of its file without the numbers."""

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
            for run in group:
                settings = self.settings_of(run)
                parts = [phrase(one, settings.get(one), self.is_terse) for one in telling]
                curves[", ".join(filter(None, [name, *parts])) or NAMELESS].append(run)
        for name, group in curves.items():
            self.warn_of_unlike(name, group)
        return curves

    def warn_of_unlike(self, name: str, runs: Sequence[Result]) -> None:
        if runs[0].label and (unlike := self.differences(runs)):
            self.warn(f"the runs of '{name}' differ in {listed(unlike)}, but their label makes them one curve")
        averaged = defaultdict(list)
        for run in filter(is_named_by_file, runs):
            averaged[run.attributes.get(self.step)].append(run)
        for files in averaged.values():
            # Only the last number of a file's name is surely a seed, and an array has no name at all.
            are_arrays = len({run.given for run in files if run.is_array}) > 1
            if are_arrays or len({tuple(numbers_of(run)[:-1]) for run in files}) > 1:
                advice = f"if they are not, tell them apart with {setting('labels')}"
                return self.warn(f"{listed(run.given for run in files)} are averaged as seeds of one method; {advice}")


def is_named_by_file(run: Result) -> bool:
    return not run.label and "method" not in run.attributes and not run.is_of_job
