"""Runs of the link protocol on simulated air, and their statistics."""
import math
import os
import statistics
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from scipy import stats

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("PENTONE_BIN", ROOT / "build/bin")).parent / "bench/bench-air"
TRAFFIC_CHANNELS = 15
PRIORITIES = ("background", "normal", "high", "urgent", "emergency")


class Air(NamedTuple):
    usable: int
    success: float

    def __str__(self) -> str:
        return f"{self.usable} of 32, p = {self.success:g}"


class Call(NamedTuple):
    priority: str
    fate: str
    seconds: float
    tries: int
    cut_by: str

    @property
    def connected(self) -> bool:
        return self.fate == "CONNECTED"


class Estimate(NamedTuple):
    """With its 95 % confidence interval."""
    value: float
    low: float
    high: float

    def text(self, digits: int) -> str:
        return "{:.{n}f} ({:.{n}f} to {:.{n}f})".format(*self, n=digits)


def run(name: str, seed: int, air: Air, mode: str, *size: float) -> list[str]:
    arguments = [name, seed, air.usable, air.success, mode, *size]
    return subprocess.run([PROGRAM, *map(str, arguments)], check=True, stdout=subprocess.PIPE,
                          text=True).stdout.splitlines()


def calls(name: str, seed: int, air: Air, mode: str, *size: float) -> list[Call]:
    return [Call(PRIORITIES[int(priority) - 1], fate, float(seconds), int(tries), cut_by)
            for priority, fate, seconds, tries, cut_by
            in map(str.split, run(name, seed, air, mode, *size))]


def replicate(count: int, jobs: int, one: Callable[[int], list[Call]]) -> list[list[Call]]:
    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(one, range(count)))


def share(hits: int, trials: int) -> Estimate:
    """Of independent trials, by Clopper and Pearson."""
    interval = stats.binomtest(hits, trials).proportion_ci()
    return Estimate(hits / trials, interval.low, interval.high)


def mean(values: Sequence[float]) -> Estimate:
    """Of independent values that cannot be negative, by Student's t."""
    if len(values) < 2:
        return Estimate(math.nan, math.nan, math.nan)
    middle = statistics.fmean(values)
    half = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return Estimate(middle, max(0, middle - half), middle + half)


def over_runs(runs: list[list[Call]], of: Callable[[Call], float],
              among: Callable[[Call], bool] = lambda call: True) -> Estimate:
    """The calls of one run depend on each other, so each run's mean is one value."""
    chosen = [[of(call) for call in each if among(call)] for each in runs]
    return mean([statistics.fmean(values) for values in chosen if values])


def erlang_b(erlang: float, channels: int = TRAFFIC_CHANNELS) -> float:
    return float(stats.poisson.pmf(channels, erlang) / stats.poisson.cdf(channels, erlang))
