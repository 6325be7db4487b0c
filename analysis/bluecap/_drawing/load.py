"""The panels of a set in a 3D box or torus, as simulators draw them."""
import numpy as np
from matplotlib.axes import Axes

from .classes import name_curves, plot_curves
from .panels import label_powers_of_ten, radial_power
from .result import Array, Result
from .style import GUIDE


def mean_spacing(result: Result) -> float:
    volume = np.prod([result.space.get(f"extent_{axis}", 1.0) for axis in "xyz"])
    return float(np.cbrt(volume / result.count))


def draw_pair_correlation(axes: Axes, result: Result) -> None:
    plot_curves(axes, result, "rdf", lambda one: (one.read("rdf/radius") / mean_spacing(result), one.read("rdf/g")))
    axes.axhline(1, color=GUIDE, linestyle="--", linewidth=0.7)
    axes.set(xlim=(0, None), ylim=(0, None), xlabel="mean spacings", title="radial distribution")


def draw_power_law(axes: Axes, result: Result) -> None:
    """The line of k⁴ is the same for all sets, so that rows can be compared. A good glass lies near it."""

    def curve(one: Result) -> tuple[Array, Array]:
        frequency, power = radial_power(one)
        return 2 * mean_spacing(result) * frequency, power

    k, power = curve(result)
    axes.set(xscale="log", yscale="log")
    plot_curves(axes, result, "radial", curve)
    name_curves(axes, result)
    ends = np.array([min(k[0], 0.1), 2])
    axes.plot(ends, 1e-3 * ends**4, color=GUIDE, linestyle="--", linewidth=0.7)
    lowest = int(np.log10(min(power.min(), 1e-3 * ends[0] ** 4))) - 1
    label_powers_of_ten(axes, range(0, lowest - 1, -2 if lowest > -12 else -4))
    axes.set_xticks([0.01, 0.1, 1], ["0.01", "0.1", "1"])
    axes.set(xlim=(ends[0], max(k[-1], 2)), ylim=(10.0**lowest, 10), xlabel="k over Nyquist (dashed: k⁴)")
    axes.set_title("radial power, logarithmic")
