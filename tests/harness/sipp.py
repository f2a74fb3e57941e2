"""SIPp as a trunk's other end. It does the signalling, and the test itself the RTP."""
import re
import socket
import struct
import subprocess
import time

import numpy as np

from . import PATIENCE, ROOT, free_port, sound, wait_for
from .udp import UdpPeer

SCENARIOS = ROOT / "tests/sipp"
PCMU, EVENTS = 0, 101


def _mu_law_values():
    code = ~np.arange(256) & 0xFF
    size = ((((code & 0x0F) << 3) + 0x84) << (code >> 4 & 7)) - 0x84
    return np.where(code & 0x80, -size, size)


MU_LAW = _mu_law_values()
BY_VALUE = np.argsort(MU_LAW)


def to_mu_law(samples):
    places = np.searchsorted(MU_LAW[BY_VALUE], samples).clip(0, 255)
    return BY_VALUE[places].astype(np.uint8).tobytes()


def expand(name):
    """A scenario, with each `<include part/>` replaced by that file of tests/sipp/parts."""
    return re.sub(r"<include ([a-z_]+)/>", lambda found: expand(f"parts/{found[1]}"),
                  (SCENARIOS / f"{name}.xml").read_text())


class Rtp(UdpPeer):
    """One end of a call's audio, in PCMU."""

    def __init__(self, host="127.0.0.1"):
        self.peer, self.packets, self.sequence = None, [], 0
        super().__init__(host)

    def take(self, datagram, sender):
        self.peer = sender
        self.packets.append(datagram)

    def send(self, kind, payload, timestamp=None):
        wait_for(lambda: self.peer, "RTP from the gateway")
        self.sequence += 1
        header = struct.pack(">BBHII", 0x80, kind, self.sequence & 0xFFFF,
                             timestamp or self.sequence * sound.FRAME, 1)
        self.socket.sendto(header + payload, self.peer)

    def say(self, samples):
        """In real time."""
        wait_for(lambda: self.peer, "RTP from the gateway")
        start = time.monotonic()
        for number, frame in enumerate(sound.frames_of(samples)):
            time.sleep(max(0, start + number * 0.02 - time.monotonic()))
            self.send(PCMU, to_mu_law(frame))

    def press(self, key):
        """As an RFC 4733 event, with its end three times."""
        timestamp = (self.sequence + 1) * sound.FRAME
        for step in range(1, 8):
            event = struct.pack(">BBH", "0123456789*#".index(key), 0x8A if step >= 5 else 0x0A,
                                min(step, 5) * sound.FRAME)
            self.send(EVENTS | (0x80 if step == 1 else 0), event, timestamp)
            time.sleep(0.02)

    def heard(self):
        audio = b"".join(packet[12:] for packet in list(self.packets) if packet[1] & 0x7F == PCMU)
        return MU_LAW[np.frombuffer(audio, np.uint8)].astype("<i2")

    def keys(self):
        return "".join("0123456789*#"[packet[12]] for packet in list(self.packets)
                       if packet[1] == 0x80 | EVENTS)


class Sipp:
    """Plays one scenario of tests/sipp once. Leaving its `with` checks that it went as written.

    As the `server` it is ready when this returns; otherwise it calls `number`.
    """

    def __init__(self, trunk, scenario, *options, server=False, number="100", host="127.0.0.1",
                 tcp=False):
        self.rtp = Rtp()
        self.address = host, trunk.server_port if server else free_port()
        folder = trunk.site.folder / f"sipp-{free_port()}"
        folder.mkdir()
        (folder / "scenario.xml").write_text(expand(scenario))
        self.trace = folder / "messages"
        self.process = subprocess.Popen(
            ["sipp", "-sf", "scenario.xml", "-m", "1", "-nostdin", "-t", "t1" if tcp else "u1",
             "-i", host, "-p", str(self.address[1]), "-bind_local", "-ci", "127.0.0.1",
             "-mi", "127.0.0.1", "-mp", str(free_port(4)), "-s", number,
             "-key", "audio_port", str(self.rtp.port), "-trace_msg", "-message_file", self.trace,
             "-default_behaviors", "abortunexp", *options, *([] if server else [trunk.address])],
            cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
            errors="replace")
        if server:
            bound = f"0100007F:{trunk.server_port:04X} "
            with_sockets = "/proc/net/tcp" if tcp else "/proc/net/udp"
            wait_for(lambda: bound in open(with_sockets).read(), "SIPp to listen")

    def __enter__(self):
        return self

    def __exit__(self, kind, *error):
        try:
            if kind is None:
                complaint = self.process.communicate(timeout=PATIENCE)[1]
                assert self.process.returncode == 0, complaint
        finally:
            self.process.kill()
            self.process.wait()
            self.rtp.close()
            print(self.messages()[-4000:])

    def messages(self):
        return self.trace.read_text(errors="replace") if self.trace.exists() else ""

    def go_on(self):
        """Lets the scenario past its next `<include cue/>`."""
        call = re.search(r"Call-ID: *(\S+)", self.messages())[1]
        with socket.socket(type=socket.SOCK_DGRAM) as cue:
            cue.sendto("\r\n".join([
                "NOTIFY sip:cue SIP/2.0", f"Via: SIP/2.0/UDP cue;branch={time.time_ns()}",
                "From: <sip:cue>", "To: <sip:cue>", f"Call-ID: {call}", "CSeq: 1 NOTIFY",
                "Content-Length: 0", "", ""]).encode(), self.address)
