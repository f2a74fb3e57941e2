"""Plots blocking and set-up time against load, for each priority."""
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from air_runs import PRIORITIES, Call, erlang_b, over_runs


def plot(runs: dict[int, list[list[Call]]], path: Path) -> None:
    figure = Figure(figsize=(10, 4), layout="constrained")
    blocking, set_up = figure.subplots(1, 2)
    for place, priority in enumerate(PRIORITIES):
        failed = [over_runs(each, lambda call: 100 * (not call.connected),
                            lambda call: call.priority == priority) for each in runs.values()]
        seconds = [over_runs(each, lambda call: call.seconds,
                             lambda call: call.priority == priority and call.connected)
                   for each in runs.values()]
        for axes, estimates in ((blocking, failed), (set_up, seconds)):
            value, low, high = np.array(estimates).T
            axes.errorbar(np.array(list(runs)) + 0.15 * (place - 2), value,
                          [value - low, high - value], fmt="o-", markersize=3, label=priority)
    loads = np.linspace(min(runs), max(runs))
    blocking.plot(loads, [100 * erlang_b(load) for load in loads], "--", color="0.4",
                  label="Erlang B, 15 channels")
    blocking.set(title="Calls that are not connected", ylabel="%")
    set_up.set(title="Mean set-up time", ylabel="s")
    for axes in (blocking, set_up):
        axes.set(xlabel="Load offered by 160 stations (erlang)", xticks=list(runs), ylim=(0, None))
        axes.grid(alpha=0.3)
    blocking.legend()
    figure.savefig(path, dpi=100)
