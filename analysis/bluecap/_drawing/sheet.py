"""A sheet with one row for each result."""
import textwrap
from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import differential, panels
from .result import InputError, Result
from .surface import draw_surface

MOST_ROWS = 64
Column = tuple[Callable[[Axes, Result], None], float]  # with its width


def draw_points(axes: Axes, result: Result) -> None:
    if result.has("mesh"):
        draw_surface(axes, result, from_behind=False)
    else:
        panels.draw_points(axes, result)


def draw_cells_or_back(axes: Axes, result: Result) -> None:
    if result.has("mesh"):
        draw_surface(axes, result, from_behind=True)
    else:
        panels.draw_cells(axes, result)


UNDER_A_DENSITY: list[Column] = [(differential.draw_differences, 1.0), (differential.draw_local_distribution, 1.0)]
COLUMNS: list[Column] = [
    (draw_points, 1.0),
    (draw_cells_or_back, 1.0),
    (panels.draw_spectrum, 1.0),
    (panels.draw_power, 1.25),
    (panels.draw_log_power, 1.0),
    (panels.draw_anisotropy, 1.25),
    (panels.draw_numbers, 0.75),
]


def draw_sheet(results: Sequence[Result], new_figure: Callable[..., Figure] = Figure) -> Figure:
    if len(results) > MOST_ROWS:
        raise InputError(f"a sheet has at most {MOST_ROWS} rows, not {len(results)}; plot a sweep with --figure")
    columns = COLUMNS[:-1] + UNDER_A_DENSITY * any(result.has("differential") for result in results) + COLUMNS[-1:]
    widths = [width for _, width in columns]
    figure = new_figure(figsize=(2.13 * sum(widths), 2.4 * len(results)))
    grid = figure.subplots(len(results), len(columns), squeeze=False, gridspec_kw={"width_ratios": widths})
    for row, result in zip(grid, results):
        for axes, (draw, _) in zip(row, columns):
            draw(axes, result)
        row[0].set_ylabel(textwrap.fill(result.title, 30), fontweight="bold")
    return figure
