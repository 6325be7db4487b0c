"""A sheet with one row for each result."""
import textwrap
from collections.abc import Callable, Sequence

from matplotlib.figure import Figure

from . import panels
from .result import InputError, Result

MOST_ROWS = 64
COLUMNS = [
    (panels.draw_points, 1.0),
    (panels.draw_cells, 1.0),
    (panels.draw_spectrum, 1.0),
    (panels.draw_power, 1.25),
    (panels.draw_log_power, 1.0),
    (panels.draw_anisotropy, 1.25),
    (panels.draw_numbers, 0.75),
]


def draw_sheet(results: Sequence[Result], new_figure: Callable[..., Figure] = Figure) -> Figure:
    if len(results) > MOST_ROWS:
        raise InputError(f"a sheet has at most {MOST_ROWS} rows, not {len(results)}; plot a sweep with --figure")
    figure = new_figure(figsize=(15.6, 2.4 * len(results)))
    grid = figure.subplots(
        len(results), len(COLUMNS), squeeze=False, gridspec_kw={"width_ratios": [width for _, width in COLUMNS]}
    )
    for row, result in zip(grid, results):
        for axes, (draw, _) in zip(row, COLUMNS):
            draw(axes, result)
        row[0].set_ylabel(textwrap.fill(result.title, 30), fontweight="bold")
    return figure
