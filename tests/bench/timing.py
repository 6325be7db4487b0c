"""Times whole processes."""
import json
import subprocess
import time
from collections.abc import Sequence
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
