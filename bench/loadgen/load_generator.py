"""Runs the C++ load generator, one for each zone, and measures the servers meanwhile."""
import contextlib
import json
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from harness import BIN, clean_environment
from load_report import Delays
from load_rig import Shape
from load_usage import Meter, Processes, Usage, processes_of

BENCH = BIN.parent / "bench"
SECONDS_BETWEEN_CALLS = 60

Arguments = dict[str, object]


@dataclass
class Outcome:
    # By the generator's names for them.
    delays: dict[str, Delays]
    usage: dict[str, Usage]


def audio_only(site: Any, shape: Shape, zone: str) -> Arguments:
    folder = site.folder
    return {"site": folder / "site.yaml", "zone": zone, "gateways": shape.gateways,
            "relay": site.zones[zone]["audio-relay"].address, "ca": folder / "cert",
            "gateway_token": folder / "edge", "desk_token": folder / "console"}


def with_calls(site: Any, shape: Shape, zone: str) -> Arguments:
    return audio_only(site, shape, zone) | {
        "call_manager": site.zones[zone]["call-manager"].address,
        "call_interval": SECONDS_BETWEEN_CALLS, "talks": shape.talks_per_second}


@contextlib.contextmanager
def running(command: list[Any], **options: Any) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(command, text=True, env=clean_environment(), **options) as process:
        try:
            yield process
        finally:
            process.kill()


def generate(site: Any, zones: list[Arguments], seconds: int, more: Processes | None = None,
             meanwhile: Callable[[Meter], None] = lambda meter: None) -> Outcome:
    """`more` is measured besides the site. `meanwhile` runs as the measuring starts."""
    log = site.folder / "generator.log"
    with contextlib.ExitStack() as stack:
        generators = [stack.enter_context(running(
            [BENCH / "bench-load-generator", f"seconds={seconds}",
             *(f"{name}={value}" for name, value in arguments.items())],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stack.enter_context(log.open("a"))
        )) for arguments in zones]

        def next_lines() -> list[str]:
            lines = [each.stdout.readline() for each in generators if each.stdout]
            if not all(lines):
                raise RuntimeError(f"the load generator failed:\n{log.read_text()[-2000:]}")
            return lines

        next_lines()
        for generator in generators:
            print(file=generator.stdin, flush=True)
        next_lines()
        meter = Meter(processes_of(site) | (more or {})
                      | {"load generator": [each.pid for each in generators]})
        meanwhile(meter)
        next_lines()
        usage = meter.read()
        tallies = [json.loads(line) for line in next_lines()]
    return Outcome({name: Delays.worst([Delays(**tally[name]) for tally in tallies])
                    for name in tallies[0]}, usage)
