"""The CPU time and memory of running processes."""
import contextlib
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# By the name that is printed.
Processes = dict[str, list[int]]

ZONE_SERVICES = ("audio-relay", "selcall-decoder", "call-manager")


@dataclass
class Usage:
    percent: float = 0
    megabytes: float = 0


def processes_of(site: Any) -> Processes:
    processes: Processes = {}
    for service in site.services:
        if service.process:
            processes.setdefault(service.program, []).append(service.process.pid)
    pid = site.postgres.process.pid
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return processes | {"postgres": [pid, *map(int, children)]}


def cpu_seconds(pid: int) -> float:
    """Of all its threads, in the kernel too. The clock is that of clock_getcpuclockid(3)."""
    return time.clock_gettime(~pid << 3 | 2)


def megabytes(name: str, pid: int) -> float:
    """What is resident. PostgreSQL's processes share most of theirs, which counts once."""
    lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
    wanted = "Pss:" if name == "postgres" else "Rss:"
    return sum(int(line.split()[1]) * 1024 / 1e6 for line in lines if line.startswith(wanted))


def machine_seconds() -> float:
    """The CPU time of everything on the machine, and what its host has taken."""
    user, nice, system, _, _, *others = map(int, Path("/proc/stat").read_text().split()[1:9])
    return (user + nice + system + sum(others)) / 100


class Meter:
    """Measures from its making."""

    def __init__(self, processes: Processes):
        self.processes = processes
        self.began, self.machine = time.monotonic(), machine_seconds()
        self.cpu = {}
        for pids in processes.values():
            for pid in pids:
                with contextlib.suppress(OSError):  # PostgreSQL's workers come and go.
                    self.cpu[pid] = cpu_seconds(pid)

    def read(self) -> dict[str, Usage]:
        """`others` is the rest of the machine, which spoils delays if it is busy."""
        seconds = time.monotonic() - self.began
        usage = {name: Usage() for name in self.processes}
        for name, pids in self.processes.items():
            for pid in self.cpu.keys() & pids:
                with contextlib.suppress(OSError):
                    usage[name].percent += 100 * (cpu_seconds(pid) - self.cpu[pid]) / seconds
                    usage[name].megabytes += megabytes(name, pid)
        ours = sum(each.percent for each in usage.values())
        everything = 100 * (machine_seconds() - self.machine) / seconds
        return usage | {"others": Usage(max(0, everything - ours))}


def of_zone(usage: dict[str, Usage]) -> Usage:
    return Usage(sum(usage[name].percent for name in ZONE_SERVICES),
                 sum(usage[name].megabytes for name in ZONE_SERVICES))
