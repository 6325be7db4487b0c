"""What the measuring functions return."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._call import Outcome


class Figures:
    """Has the keys of the command's --json as attributes. One that was not measured is None."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        vars(self).update(outcome.figures)

    def __repr__(self) -> str:
        shown = [
            f"    {name}={value:{'.4g' if isinstance(value, float) else ''}},\n"
            for name, value in self._outcome.figures.items()
            if value is not None
        ]
        return f"{type(self).__name__}(\n{''.join(shown)})"


class Analysis(Figures):
    """The figures of `analyze`, such as `alpha`, as attributes. Whatever was not measured is None.

    `power` and `anisotropy_db` are the radial curves over `frequency`. `spectrum` is the mean periodogram, with the
    frequency 0 at the index `shape // 2`. Under a density, `differential_picture`, and `local_pair_correlation` over
    `local_radius`, are in local spacings. `pair_correlation` over `radius` is the radial distribution function.
    `curves` has every curve by its name in an HDF5 file.
    """

    __module__ = "bluecap"

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        arrays: dict[str, Any] = outcome.arrays
        self.frequency: NDArray[np.float64] = arrays.get("/radial/frequency", None)
        self.power: NDArray[np.float64] = arrays.get("/radial/power", None)
        self.anisotropy_db: NDArray[np.float64] = arrays.get("/radial/anisotropy_db", None)
        self.spectrum: NDArray[np.float64] = arrays.get("/spectrum/power", arrays.get("/spectrum/amplitude", None))
        self.differential_picture: NDArray[np.float64] = arrays.get("/differential/picture", None)
        self.local_radius: NDArray[np.float64] = arrays.get("/differential/radius", None)
        self.local_pair_correlation: NDArray[np.float64] = arrays.get("/differential/g", None)
        self.radius: NDArray[np.float64] = arrays.get("/rdf/radius", None)
        self.pair_correlation: NDArray[np.float64] = arrays.get("/rdf/g", None)
        self.curves: dict[str, NDArray[np.float64]] = {
            name: array
            for name, array in arrays.items()
            if array.ndim == 1 and array.dtype == np.float64 and not name.startswith("/spectrum")
        }

    def plot(self) -> Any:
        """The row that `bluecap report` draws, as a matplotlib figure.

        >>> figure = bluecap.analyze(bluecap.generate(256)).plot()
        >>> figure.savefig("row.png", dpi=50)
        """
        from ._report import draw_row

        return draw_row(self)


class Zoneplate(Figures):
    """The `image` that `zoneplate` reconstructs, from 0 for black to 1, and its figures, such as `rmse`.

    `error` is the RMS error as a curve over the plate's `frequency`, which is counted in √n.
    """

    __module__ = "bluecap"

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.image: NDArray[np.float32] = outcome.arrays["/zoneplate"]
        self.frequency: NDArray[np.float64] = outcome.arrays["/zoneplate_error/frequency"]
        self.error: NDArray[np.float64] = outcome.arrays["/zoneplate_error/rmse"]
