"""Figures against the parameters of a sweep."""
import csv
import io
import numbers
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .result import InputError, Result, shown

USUAL_FIGURES = ["alpha", "hexagons", "capacity_error", "mean_anisotropy_db", "seconds"]
MOST_LABELS = 12


def results_of_summary(path: Path) -> list[Result]:
    """The finished runs of a summary.csv, also one that a spreadsheet has saved again."""
    data = path.read_bytes()
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    rows = list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter))
    results = [Result(path.parent / row["file"]) for row in rows if row.get("status") == "done" and row.get("file")]
    if not results:
        raise InputError(f"{path}: no row has a file and the status 'done', as in a sweep's summary.csv")
    return results


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real)


def varied_parameters(results: Sequence[Result]) -> list[str]:
    names = list(dict.fromkeys(name for result in results for name in result.swept))
    names = [name for name in names or ["source"] if all(name in result.attributes for result in results)]
    if not names:
        raise InputError("the files share no swept parameter")
    return [name for name in names if len({result.attributes[name] for result in results}) > 1] or names[:1]


def draw_figure(axes: Axes, results: Sequence[Result], figure: str, parameter: str, others: list[str]) -> None:
    """One line for each combination of the other parameters. Runs that differ in their seed are averaged."""
    lines: dict[str, dict[Any, list[float]]] = defaultdict(lambda: defaultdict(list))
    for result in results:
        if figure in result.attributes:
            label = ", ".join(f"{name} {shown(result.attributes[name])}" for name in others if name != "seed")
            lines[label][result.attributes[parameter]].append(result.figure(figure))
    values = list(dict.fromkeys(result.attributes[parameter] for result in results))
    numeric = all(is_number(value) for value in values)
    places = {value: value if numeric else index for index, value in enumerate(values)}
    for label, line in lines.items():
        keys = sorted(line, key=lambda key: float(places[key]))
        axes.plot(
            [places[key] for key in keys],
            [np.mean(line[key]) for key in keys],
            "o-" if numeric else "o",
            markersize=3.5,
            label=label,
        )
    if numeric and min(values) > 0 and max(values) >= 16 * min(values):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")  # the default needs mathematical text
        axes.minorticks_off()
    if len(values) <= MOST_LABELS or not numeric:
        axes.set_xticks(list(places.values()), [shown(value) for value in values])
    axes.set(xlabel=parameter, ylabel=figure, xmargin=0.15)
    axes.grid(color="0.92", linewidth=0.5)


def draw_sweep(results: Sequence[Result], figures: Sequence[str], new_figure: Callable[..., Figure]) -> Figure:
    """One column for each figure, and one row for each parameter."""
    known = sorted({name for result in results for name, value in result.attributes.items() if is_number(value)})
    for name in figures:
        if name not in known:
            raise InputError(f"--figure: the results have no '{name}'; they have {', '.join(known)}")
    figures = figures or [name for name in USUAL_FIGURES if name in known]
    parameters = varied_parameters(results)
    sheet = new_figure(figsize=(3.2 * len(figures) + 1, 2.5 * len(parameters)))
    for row, parameter in zip(sheet.subplots(len(parameters), len(figures), squeeze=False), parameters):
        for axes, figure in zip(row, figures):
            draw_figure(axes, results, figure, parameter, [name for name in parameters if name != parameter])
        if 1 < len(row[-1].lines) <= MOST_LABELS:
            row[-1].legend(fontsize=6, loc="center left", bbox_to_anchor=(1, 0.5))
    return sheet
