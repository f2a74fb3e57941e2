#!/usr/bin/python3
"""Runs many telephone calls at once through the real services, and reports loss and CPU.

Each call is patched in duplex to a USRP radio of its own, and both ends sound all the time.
"""
import argparse
import contextlib
import io
import os
import selectors
import socket
import struct
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("PENTONE_BIN", str(ROOT / "build/bin"))
sys.path[:0] = [str(ROOT / "tests"), str(ROOT / "build/tests/stubs")]

import numpy as np  # noqa: E402
from harness import free_port, sound, wait_for  # noqa: E402
from harness.postgres import Postgres  # noqa: E402
from harness.radio import usrp  # noqa: E402
from harness.sip import Trunk  # noqa: E402
from harness.sipp import MU_LAW, expand, to_mu_law  # noqa: E402
from harness.site import Site  # noqa: E402
from pentone.v1 import call_manager_pb2  # noqa: E402

FRAMES_A_SECOND = 50
# Frames before the count begins, and after it ends.
LEAD_IN, LEAD_OUT = 200, 100
RTP_HEADER, USRP_HEADER = 12, 32


def open_socket() -> socket.socket:
    opened = socket.socket(type=socket.SOCK_DGRAM)
    opened.bind(("127.0.0.1", 0))
    return opened


@dataclass
class End:
    """A telephone or a radio. Only a frame that was sent during the count has the second tone."""
    is_radio: bool
    peer: tuple[str, int] | None = None
    link: socket.socket = field(default_factory=open_socket)
    audio: bytearray = field(default_factory=bytearray)

    def port(self) -> int:
        return int(self.link.getsockname()[1])

    def receive(self) -> None:
        packet, self.peer = self.link.recvfrom(2048)
        self.audio += packet[USRP_HEADER if self.is_radio else RTP_HEADER:]

    def counted(self) -> int:
        samples = (np.frombuffer(self.audio, "<i2") if self.is_radio
                   else MU_LAW[np.frombuffer(self.audio, np.uint8)])
        return round(float(sound.seconds_at(500, samples)) * FRAMES_A_SECOND)


def add_calls(site: Any, count: int) -> tuple[Any, list[End]]:
    trunk = Trunk(site, lines=[f"line{n}" for n in range(count)], media_timeout="1m")
    radios = [End(True, ("127.0.0.1", free_port())) for _ in range(count)]
    site.config["phone_patches"] = []
    for n, radio in enumerate(radios):
        assert radio.peer
        site.config["channels"].append({
            "id": f"air{n}", "zone": "north", "transmit_timeout": "10m",
            "radio": {"usrp": {"listen": f"127.0.0.1:{radio.peer[1]}",
                               "peer": f"127.0.0.1:{radio.port()}"}}})
        site.config["desks"][0]["channels"].append(f"air{n}")
        site.config["phone_patches"].append({
            "id": f"patch{n}", "lines": [f"line{n}"], "channels": [f"air{n}"],
            "switching": "duplex", "day": {"rings": 0}, "limits": {"silence": "0s"}})
    return trunk, radios


def ring(trunk: Any, phones: list[End], folder: Path) -> "subprocess.Popen[bytes]":
    (folder / "call.xml").write_text(expand("call").replace("[audio_port]", "[field0]"))
    (folder / "ports").write_text("".join(["SEQUENTIAL\n", *(f"{p.port()};\n" for p in phones)]))
    count = str(len(phones))
    return subprocess.Popen(
        ["sipp", "-sf", "call.xml", "-inf", "ports", "-m", count, "-l", count, "-nostdin",
         "-i", "127.0.0.1", "-p", str(free_port()), "-bind_local", "-ci", "127.0.0.1",
         "-mi", "127.0.0.1", "-mp", str(free_port(4)), trunk.address],
        cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def cpu_seconds(service: Any) -> float:
    fields = Path(f"/proc/{service.process.pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def talk(ends: list[End], frames: int) -> None:
    selector = selectors.DefaultSelector()
    for end in ends:
        selector.register(end.link, selectors.EVENT_READ, end)
    sounds = [(tone.tobytes(), to_mu_law(tone))
              for tone in (sound.whistle(hz, 0.02) for hz in (350, 500))]
    start = time.monotonic()
    for number in range(LEAD_IN + frames + LEAD_OUT):
        while (left := start + number / FRAMES_A_SECOND - time.monotonic()) > 0:
            time.sleep(min(left, 0.005))
            for key, _ in selector.select(0):
                key.data.receive()
        linear, companded = sounds[LEAD_IN <= number < LEAD_IN + frames]
        for end in ends:
            rtp = struct.pack(">BBHII", 0x80, 0, number, number * sound.FRAME, 1) + companded
            if end.peer:
                end.link.sendto(usrp(number, 1, linear) if end.is_radio else rtp, end.peer)


def measure(site: Any, count: int, seconds: int) -> None:
    trunk, radios = add_calls(site, count)
    phones = [End(False) for _ in range(count)]
    site.start()
    sipp = ring(trunk, phones, site.folder)
    try:
        calls, request = site.calls(), call_manager_pb2.ListPhoneCallsRequest()
        wait_for(lambda: sum(call.on_air for call in calls.ListPhoneCalls(request).phone_calls)
                 == count, "every call to be on the air")
        before = {name: cpu_seconds(service) for name, service in site.north.items()}
        frames = seconds * FRAMES_A_SECOND
        talk(phones + radios, frames)
        elapsed = (LEAD_IN + frames + LEAD_OUT) / FRAMES_A_SECOND
        print(f"{len(calls.ListPhoneCalls(request).phone_calls)} of {count} calls are still up")
        for name, ends in (("radios", radios), ("telephones", phones)):
            lost = sum(max(0, frames - end.counted()) for end in ends)
            print(f"to the {name}: {lost} of {frames * count} frames lost")
        for metric in ("frames_lost", "packets_concealed"):
            print(f"the gateway's {metric}: {trunk.gateway.metric('pentone_phone_' + metric):.0f}")
        for name, service in site.north.items():
            share = (cpu_seconds(service) - before[name]) / elapsed / count
            print(f"{name}: {share:.2%} of a core for each call")
    finally:
        sipp.kill()
        sipp.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calls", type=int, default=30, choices=range(1, 101), metavar="1..100")
    parser.add_argument("--seconds", type=int, default=30, choices=range(1, 241), metavar="1..240")
    options = parser.parse_args()
    postgres = Postgres()
    try:
        with tempfile.TemporaryDirectory() as folder:
            site = Site(Path(folder), postgres)
            try:
                measure(site, options.calls, options.seconds)
            finally:
                # It prints the end of every log.
                with contextlib.redirect_stdout(io.StringIO()):
                    site.close()
    finally:
        postgres.close()


if __name__ == "__main__":
    main()
