"""Zone plates side by side, with their errors over the plate's frequency."""
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .panels import frame, label_powers_of_ten
from .result import Result

MOST_PLATES = 12
COLUMNS = 4
SIDE = 3.2  # inches


def label_of(plate: Result) -> str:
    name = plate.attributes.get("filter", "gaussian")
    return plate.title if name in plate.title else f"{plate.title}, {name}"


def draw_errors(axes: Axes, plates: Sequence[Result]) -> None:
    for plate in plates:
        if plate.has("zoneplate_error"):  # which version 1.0 did not store
            curve = (plate.read(f"zoneplate_error/{name}") for name in ("frequency", "rmse"))
            axes.semilogy(*curve, label=label_of(plate))
    axes.set(xlim=(0, 1), yscale="log", xlabel="the plate's frequency, over √n", title="RMS error", box_aspect=1)
    label_powers_of_ten(axes, range(-4, 1))
    axes.set_ylim(1e-4, 1)
    axes.grid(color="0.92", linewidth=0.5)
    if axes.lines:
        axes.legend(fontsize=6, loc="lower right")


def with_plates(plates: Sequence[Result], figsize: tuple[float, float]) -> Any:
    """Makes a figure that has the plates at its foot. Returns the part above them, of this size or wider."""
    columns = min(len(plates), COLUMNS)
    rows = -(-len(plates) // columns)
    width, height = figsize
    figure = Figure(figsize=(max(width, SIDE * (columns + 1)), height + SIDE * rows))
    upper, lower = figure.subfigures(2, height_ratios=(height, SIDE * rows)) if height else (figure, figure)
    grid = lower.add_gridspec(rows, columns + 1)
    for index, plate in enumerate(plates):
        axes = lower.add_subplot(grid[divmod(index, columns)])
        axes.imshow(plate.read("zoneplate"), cmap="gray", vmin=0, vmax=1)
        frame(axes, textwrap.fill(label_of(plate), 45))
        axes.set_xlabel("RMSE {rmse:.4f}; {low_frequency_rmse:.4f} at low frequencies".format(**plate.attributes))
    draw_errors(lower.add_subplot(grid[0, columns]), plates)
    return upper
