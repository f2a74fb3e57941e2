"""Prints figures, and keeps the targets that were missed."""
from dataclasses import dataclass

from load_usage import Usage


@dataclass
class Delays:
    """In milliseconds."""
    expected: int
    count: int
    p50: float
    p95: float
    p99: float
    max: float

    @staticmethod
    def of(milliseconds: list[float], expected: int) -> "Delays":
        ordered = sorted(milliseconds) or [0]
        marks = (ordered[-(-len(ordered) * percent // 100) - 1] for percent in (50, 95, 99, 100))
        return Delays(expected, len(milliseconds), *marks)

    @staticmethod
    def worst(parts: list["Delays"]) -> "Delays":
        """The counts of all, and for each percentile the highest."""
        marks = (max(getattr(part, mark) for part in parts)
                 for mark in ("p50", "p95", "p99", "max"))
        return Delays(sum(part.expected for part in parts), sum(part.count for part in parts),
                      *marks)

    @property
    def lost(self) -> int:
        return max(0, self.expected - self.count)


class Report:
    def __init__(self) -> None:
        self.missed: list[str] = []
        self.scenario = ""

    def begin(self, scenario: str, title: str) -> None:
        self.scenario = scenario
        print(f"\n== {scenario}: {title}", flush=True)

    def delays(self, lines: dict[str, Delays]) -> None:
        print(f"{'ms':34}{'count':>10}{'lost':>9}{'p50':>9}{'p95':>9}{'p99':>9}{'max':>9}")
        for name, each in lines.items():
            if each.count or each.expected:
                print(f"{name:34}{each.count:10,}{each.lost:9,}{each.p50:9.1f}{each.p95:9.1f}"
                      f"{each.p99:9.1f}{each.max:9.1f}")

    def usage(self, usage: dict[str, Usage]) -> None:
        print(f"{'':34}{'% of core':>10}{'MB':>9}")
        for name, each in usage.items():
            print(f"{name:34}{each.percent:10.1f}" + f"{each.megabytes:9.0f}" * (name != "others"))

    def target(self, what: str, figure: str, met: bool) -> None:
        print(f"{'met   ' if met else 'MISSED'} {what}: {figure}", flush=True)
        if not met:
            self.missed.append(f"{self.scenario}: {what}: {figure}")

    def under(self, what: str, value: float, limit: float, unit: str) -> None:
        self.target(f"{what} under {limit:g} {unit}", f"{value:.1f} {unit}", value < limit)

    def none(self, what: str, count: float) -> None:
        self.target(f"no {what}", f"{count:,.0f}", count == 0)

    def none_lost(self, what: str, delays: Delays) -> None:
        """A run in which nothing was sent has shown nothing."""
        self.target(f"no {what}", f"{delays.lost:,} of {delays.expected:,}",
                    delays.count == delays.expected > 0)
