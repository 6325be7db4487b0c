"""Times calls within one interpreter, and prints the rows for benchmark.py."""
import time
import warnings
from collections.abc import Callable
from typing import Any

from scipy.stats import qmc

import bluecap

COUNT = 4096
RADIUS = 0.0122  # at which SciPy fills the square with about as many


def best_of(tries: int, work: Callable[[], Any]) -> tuple[float, Any]:
    seconds = []
    for _ in range(tries):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def main() -> None:
    warnings.simplefilter("ignore")
    rivals: dict[str, Callable[[], Any]] = {
        "bluecap.generate": lambda: bluecap.generate(COUNT, domain="box"),
        "scipy.stats.qmc.PoissonDisk": lambda: qmc.PoissonDisk(2, radius=RADIUS, seed=1).fill_space(),
    }
    for name, make in rivals.items():
        seconds, points = best_of(3, make)
        found = bluecap.analyze(points, domain="box")
        print(
            f"| {name}, {len(points)} points | {seconds:.3g} s; α {found.alpha:.2f}, energy {found.energy:.3f}, "
            f"capacity error {found.capacity_error:.2g}, effective Nyquist {found.effective_nyquist:.2f} |"
        )


if __name__ == "__main__":
    main()
