#!/usr/bin/python3
"""Times StartAnnouncement, through the real services, to the first audio that leaves the gateway.

Each line is raw PCM over UDP on loopback. The kernel stamps its datagrams as they arrive, and they
are read afterwards, so that this program takes no time from the services.
"""
import argparse
import contextlib
import io
import os
import socket
import statistics
import struct
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("PENTONE_BIN", str(ROOT / "build/bin"))
sys.path[:0] = [str(ROOT / "tests"), str(ROOT / "build/tests/stubs")]

import numpy as np  # noqa: E402
from harness import free_port, sound, wait_for  # noqa: E402
from harness.postgres import Postgres  # noqa: E402
from harness.site import Site  # noqa: E402
from pentone.v1 import call_manager_pb2  # noqa: E402

SO_TIMESTAMPNS = 35
# Of 32,768. The message is a tone with a peak of several thousand from its first sample.
AUDIBLE = 1000
PLAYS_FOR = 1.0
PROGRAMS = ("call-manager", "audio-relay", "selcall-decoder", "radio-gateway")


class Line:
    def __init__(self, site: Site, name: str, rate: int) -> None:
        self.name, self.rate = name, rate
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        self.socket.bind(("127.0.0.1", free_port()))
        self.socket.setblocking(False)
        pcm = {"listen": f"127.0.0.1:{free_port()}", "rate": rate,
               "peer": f"127.0.0.1:{self.socket.getsockname()[1]}"}
        site.config["channels"].append({"id": name, "zone": "north", "loudspeaker": {"pcm": pcm}})

    def first_audio(self) -> float:
        """When the first datagram with sound arrived. The socket is left empty."""
        times = []
        with contextlib.suppress(BlockingIOError):
            while True:
                data, notes, _, _ = self.socket.recvmsg(65536, 64)
                if np.frombuffer(data, "<i2").max() > AUDIBLE:
                    seconds, nanoseconds = struct.unpack("ll", notes[0][2])
                    times.append(seconds + nanoseconds / 1e9)
        if not times:
            sys.exit(f"line {self.name} played nothing")
        return float(times[0])


def prepare(site: Site, lines: list[Line]) -> None:
    site.config["areas"] = [{"id": "all", "lines": [line.name for line in lines]}]
    site.config["messages"] = [{"id": "tone", "text": "tone"}]
    site.start()
    sound.write_wav(site.folder / "tone.wav", sound.whistle(1000, 5))
    site.cli("message", "upload", "tone", site.folder / "tone.wav")
    kept = site.north["audio-relay"].folder / "messages" / (b"tone".hex() + ".pb")
    wait_for(lambda: b"en: tone" not in kept.read_bytes(), "the recording", ignore=OSError)


def cpu_seconds(site: Site, program: str) -> float:
    return int(Path(f"/proc/{site.north[program].process.pid}/schedstat").read_text()
               .split()[0]) / 1e9


def measure(site: Site, lines: list[Line], runs: int) -> None:
    calls = site.calls()
    calls.ListAnnouncements(call_manager_pb2.ListAnnouncementsRequest())
    request = call_manager_pb2.StartAnnouncementRequest(kind="FIRE", message="tone",
                                                        targets=["all"])
    figures: dict[str, list[float]] = {}
    for _ in range(runs):
        before = {program: cpu_seconds(site, program) for program in PROGRAMS}
        start = time.time()
        announcement = calls.StartAnnouncement(request)
        answered = time.time()
        time.sleep(PLAYS_FOR)
        shares = {f"{program}'s loop, % of a core":
                  100 * (cpu_seconds(site, program) - before[program]) / (time.time() - start)
                  for program in PROGRAMS}
        calls.StopAnnouncement(call_manager_pb2.StopAnnouncementRequest(id=announcement.id))
        time.sleep(1)
        times = [line.first_audio() for line in lines]
        for name, value in {"answer, ms": 1000 * (answered - start),
                            "first line, ms": 1000 * (min(times) - start),
                            "last line, ms (target 100)": 1000 * (max(times) - start),
                            "spread, ms (target 20)": 1000 * (max(times) - min(times)),
                            **shares}.items():
            figures.setdefault(name, []).append(value)
    for name, values in figures.items():
        print(f"{name:36} median {statistics.median(values):6.1f}   worst {max(values):6.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=200)
    parser.add_argument("--rate", type=int, default=48000, help="of the outputs, in Hz")
    parser.add_argument("--runs", type=int, default=20)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Postgres()) as postgres:
        site = Site(Path(folder), postgres)
        try:
            lines = [Line(site, f"line-{n}", options.rate) for n in range(options.lines)]
            prepare(site, lines)
            measure(site, lines, options.runs)
        finally:
            with contextlib.redirect_stdout(io.StringIO()):
                site.close()
    print(f"{options.lines} lines at {options.rate} Hz, {options.runs} runs, "
          f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
