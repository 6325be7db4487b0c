"""A set under a density, in local spacings."""
from matplotlib.axes import Axes

from .classes import name_curves, plot_curves
from .panels import frame
from .result import Result
from .style import GUIDE


def draw_differences(axes: Axes, result: Result) -> None:
    axes.imshow(result.read("differential/picture"), cmap="gray", vmin=0, vmax=3, origin="lower")
    frame(axes, "differential domain")
    axes.set_xlabel("±4 local spacings", labelpad=2)


def draw_local_distribution(axes: Axes, result: Result) -> None:
    axes.axhline(1, color=GUIDE, linestyle="--", linewidth=0.7)
    plot_curves(axes, result, "differential", lambda one: (one.read("differential/radius"), one.read("differential/g")))
    name_curves(axes, result, "upper right")
    axes.set(xlim=(0, 4), ylim=(0, None), xlabel="local spacings", title="radial distribution")
