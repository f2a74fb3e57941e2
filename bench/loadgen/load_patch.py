"""Radio to radio over a patch, USRP in to USRP out, through a real radio-gateway."""
import select
import socket
import time
from typing import Any

import numpy as np
from harness import free_port
from harness.radio import usrp
from load_report import Delays, Report
from load_rig import prepared_site
from load_usage import Meter
from load_zones import busy, carry
from pentone.v1 import call_manager_pb2

RATE, FRAME = 8000, 160
# Each transmission has a pip in each of these packets, a quarter of the way in.
PACKETS, PIPS, PIP_AT = 40, (0, 10, 20, 30), 40
# Longer than the tail, so that each transmission keys anew, and out of step with the packets.
PAUSE = 0.313


class Station:
    def __init__(self, site: Any, name: str, jitter: str):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.gateway = ("127.0.0.1", free_port())
        link = {"listen": "%s:%d" % self.gateway, "peer": "%s:%d" % self.socket.getsockname()}
        radio = {"usrp": link, "lead_time": "0s", "jitter": jitter}
        site.config["channels"].append({"id": name, "zone": "z1", "radio": radio})
        # When each pip was on the air: a packet is played from the moment that it comes.
        self.pips: list[float] = []

    def listen_until(self, end: float) -> None:
        while select.select([self.socket], [], [], max(0, end - time.monotonic()))[0]:
            now = time.monotonic()
            loud = np.flatnonzero(np.abs(np.frombuffer(self.socket.recv(2048)[32:], "<i2")) > 6000)
            if loud.size and not (self.pips and now - self.pips[-1] < 0.1):
                self.pips.append(now + loud[0] / RATE)


def transmit(mouth: Station, ear: Station, first_number: int) -> list[float]:
    """Returns each pip's delay in ms. A packet leaves when its last sample has been spoken."""
    pip = np.zeros(FRAME, "<i2")
    pip[PIP_AT:PIP_AT + 80] = 16000 * np.cos(np.arange(80) * 2 * np.pi * 1000 / RATE)
    ear.pips.clear()
    start = time.monotonic()
    for number in range(PACKETS):
        ear.listen_until(start + (number + 1) * FRAME / RATE)
        samples = pip if number in PIPS else np.zeros_like(pip)
        mouth.socket.sendto(usrp(first_number + number, 1, samples.tobytes()), mouth.gateway)
    mouth.socket.sendto(usrp(first_number + PACKETS, 0), mouth.gateway)
    ear.listen_until(time.monotonic() + PAUSE)
    if len(ear.pips) != len(PIPS):
        return []
    return [1000 * (heard - start - (number * FRAME + PIP_AT) / RATE)
            for heard, number in zip(ear.pips, PIPS)]


def patch(report: Report, seconds: int, jitter_ms: int) -> None:
    shape, jitter = busy(100), f"{jitter_ms}ms"
    report.begin("patch", f"two USRP channels with jitter: {jitter}, beside {shape}")
    delays: list[float] = []
    count = int(seconds / (PACKETS * FRAME / RATE + PAUSE + 0.01))
    with prepared_site(shape, radio_gateway=True) as site:
        mouth, ear = Station(site, "mouth", jitter), Station(site, "ear", jitter)
        site.start()
        site.calls("z1").CreatePatch(
            call_manager_pb2.CreatePatchRequest(channels=["mouth", "ear"], desk="chief"))

        def speak(_: Meter) -> None:
            for turn in range(count):
                delays.extend(transmit(mouth, ear, turn * (PACKETS + 1)))

        with mouth.socket, ear.socket:
            carry(report, site, shape, seconds, speak)
    pips = Delays.of(delays, count * len(PIPS))
    report.delays({"mouth to ear": pips})
    report.none_lost("pip lost", pips)
    report.under("mouth to ear, p95", pips.p95, 100, "ms")
