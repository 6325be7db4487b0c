"""Compares what --dry-run estimates with real runs of each method, at two sizes, on 1 and 8 ranks.

The memory of a node must be from 1 to 1.3 times the sum of the ranks' peaks, and the processor time within a factor
of two. A row that misses is marked, and the benchmark then exits with status 1. To check some methods alone:

    python3 tests/bench/planning.py glass ccvt
"""
import json
import math
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

PROGRAM = Path(__file__).resolve().parents[2] / "build/bin/bluecap"
DIRECT = (1000**2, 3000**2)
# The method, the dimensions and the counts. In 3D a power of two takes less memory than other counts do.
CASES = [
    ("ccvt", 2, (30_000, 512**2)),
    ("ccvt", 3, (24**3, 2**16)),
    ("kernel", 2, (30_000, 200_000)),
    ("kernel", 3, (24**3, 32**3)),
    ("stealthy", 2, (30_000, 200_000)),
    ("stealthy", 3, (24**3, 48**3)),
    ("glass", 3, (24**3, 48**3)),
    ("lloyd", 2, (4096, 16384)),
    ("darts", 2, (20_000, 100_000)),
    ("hex", 2, (866 * 1000, 2598 * 3000)),
    *((method, 2, DIRECT) for method in ("random", "grid", "jittered", "rank1", "halton", "sobol")),
]


def figures_of(*command: Any) -> dict[str, Any]:
    done = subprocess.run([*map(str, command), "--json", "--quiet"], capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    return dict(json.loads(done.stdout))


def processor_seconds() -> float:
    """All the child processes that have ended took so long."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def is_within_bounds(method: str, dim: int, count: int, ranks: int) -> bool:
    """Prints the row of one run."""
    command = [PROGRAM, "generate", "--method", method, "--dim", dim, "-n", count, "--threads", 1, "-o", "planned.h5"]
    plan = figures_of(*command, "--dry-run", "--nodes", 1, "--ranks", ranks)
    # A rank that waits must give up its core to one that works, or its spinning would count. So all share one core.
    launcher = ["taskset", "--cpu-list", max(os.sched_getaffinity(0)), "mpirun", "-n", ranks, "--oversubscribe"]
    launcher += ["--bind-to", "none", "--mca", "mpi_yield_when_idle", 1]
    peak, seconds = 0, math.inf
    # A virtual machine's host may take longer to supply new memory than a short run takes, so the best try counts.
    for _ in range(3 if 3600 * plan["processor_hours"] < 1 else 1):
        before = processor_seconds()
        peak = max(peak, figures_of(*(launcher if ranks > 1 else []), *command)["peak_total_bytes"])
        seconds = min(seconds, processor_seconds() - before)
    memory, time = plan["node_bytes"] / peak, 3600 * plan["processor_hours"] / seconds
    misses = [name for name, holds in (("memory", 1 <= memory <= 1.3), ("time", 0.5 <= time <= 2)) if not holds]
    print(
        f"| The plan for {count} points of `{method}` in {dim}D, on {ranks} rank{'s' * (ranks > 1)} | "
        f"{memory:.2f}× the {peak / 1e6:.0f} MB, {time:.2f}× the {seconds:.2f} processor seconds"
        + "".join(f"; **the {name} is a MISS**" for name in misses)
        + " |",
        flush=True,
    )
    return not misses


def check(methods: Collection[str] = ()) -> None:
    outcomes = [
        is_within_bounds(method, dim, count, ranks)
        for method, dim, counts in CASES
        if method in methods or not methods
        for count in counts
        for ranks in (1, 8)
    ]
    if not outcomes:
        sys.exit(f"there is no method {' or '.join(methods)}")
    if not all(outcomes):
        sys.exit(f"{outcomes.count(False)} of {len(outcomes)} plans miss their runs")


def planning(_: object) -> None:
    check()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        check(sys.argv[1:])
