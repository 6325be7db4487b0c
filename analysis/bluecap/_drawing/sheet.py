"""A sheet with one row for each result."""
import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import Optional

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import differential, load, panels
from .classes import name_classes
from .result import InputError, Result
from .shape import draw_in_shape, draw_solid, is_solid
from .surface import draw_surface

MOST_ROWS = 64
WIDTHS = [1.0, 1.0, 1.0, 1.25, 1.0, 1.25, 1.0, 1.0, 0.75]  # of the columns
Panel = Callable[[Axes, Result], None]


def views_of(result: Result) -> list[Optional[Panel]]:
    """The points, and a second view of them."""
    if result.has("mesh"):
        return [partial(draw_surface, from_behind=side) for side in (False, True)]
    if result.has("inside"):
        return [draw_in_shape, draw_solid if is_solid(result) else None]
    if result.dim == 2:
        return [panels.draw_points, panels.draw_cells]
    return [panels.draw_points, load.draw_pair_correlation if result.has("rdf") else None]


def panels_of(result: Result) -> list[Optional[Panel]]:
    """One for each column, or None where the result has nothing to show."""

    def given(dataset: str, panel: Panel) -> Optional[Panel]:
        return panel if result.has(dataset) else None

    is_load = result.dim == 3 and not result.is_on_surface and not result.attributes.get("amplitude")
    return [
        *views_of(result),
        given("spectrum", panels.draw_spectrum) if result.dim > 1 else None,
        given("radial", panels.draw_power),
        given("radial", load.draw_power_law if is_load else panels.draw_log_power),
        given("radial", panels.draw_anisotropy),
        given("differential/picture", differential.draw_differences),
        given("differential", differential.draw_local_distribution),
        panels.draw_numbers,
    ]


def draw_sheet(results: Sequence[Result], new_figure: Callable[..., Figure] = Figure) -> Figure:
    if len(results) > MOST_ROWS:
        raise InputError(f"a sheet has at most {MOST_ROWS} rows, not {len(results)}; plot a sweep with --figure")
    table = [panels_of(result) for result in results]
    columns = [column for column in range(len(WIDTHS)) if any(row[column] for row in table)]
    widths = [WIDTHS[column] for column in columns]
    figure = new_figure(figsize=(2.13 * sum(widths), 2.4 * len(results)))
    grid = figure.subplots(len(results), len(columns), squeeze=False, gridspec_kw={"width_ratios": widths})
    for cells, row, result in zip(grid, table, results):
        for axes, column in zip(cells, columns):
            if draw := row[column]:
                draw(axes, result)
            else:
                axes.set_axis_off()
        name_classes(cells[0], result)
        cells[0].set_ylabel(textwrap.fill(result.title, 30), fontweight="bold")
    return figure
