"""Times whole processes."""
import json
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any


@dataclass
class Timing:
    seconds: float
    megabytes: float  # the largest process's peak
    output: str

    def figure(self, name: str) -> float:
        """From the output of --json."""
        return float(json.loads(self.output)[name])


def time_once(command: Sequence[Any]) -> Timing:
    start = time.perf_counter()
    done = subprocess.run(
        ["/usr/bin/time", "--format=%M", "--output=peak", *map(str, command)],
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    )
    return Timing(time.perf_counter() - start, int(Path("peak").read_text()) * 1024 / 1e6, done.stdout)


def race(commands: Sequence[Sequence[Any]], rounds: int = 3) -> list[Timing]:
    """The best time of each. They take turns, so that a drift in the machine's speed touches all alike."""
    timings = [[time_once(command) for command in commands] for _ in range(rounds)]
    return [min(tries, key=attrgetter("seconds")) for tries in zip(*timings)]


def race_over_seeds(commands: Callable[[int], Sequence[Sequence[Any]]], seeds: int = 3) -> list[list[Timing]]:
    """For each of the commands that a seed gives, its timing with every seed. They take turns."""
    timings = [[time_once(command) for command in commands(seed)] for seed in range(seeds)]
    return [list(tries) for tries in zip(*timings)]


def median_ratio(slow: Sequence[Timing], fast: Sequence[Timing]) -> float:
    return statistics.median(a.seconds / b.seconds for a, b in zip(slow, fast))


def middle(tries: Sequence[Timing]) -> Timing:
    """The one with the median time."""
    return sorted(tries, key=attrgetter("seconds"))[len(tries) // 2]
