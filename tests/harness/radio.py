"""A base station that speaks USRP, as AllStarLink would."""
import struct
import time

import numpy as np

from . import PATIENCE, free_port, sound, wait_for
from .udp import UdpPeer


def usrp(sequence, keyed, samples=b""):
    return struct.pack(">4s7I", b"USRP", sequence, 0, keyed, 0, 0, 0, 0) + bytes(samples)


class Radio(UdpPeer):
    def __init__(self, host="127.0.0.1", gateway=None):
        self.gateway = gateway or ("127.0.0.1", free_port())
        self.listen = "%s:%d" % self.gateway
        # It has no time-out of its own: only a packet that says so unkeys it.
        self.keyed = False
        # It receives whatever it transmits.
        self.echoes = False
        self.transmissions = []
        self.current = b""
        self.last_sender = None
        super().__init__(host)
        self.peer = f"{host}:{self.port}"

    def take(self, datagram, sender):
        self.last_sender = sender
        if self.echoes:
            self.socket.sendto(datagram, self.gateway)
        self.current += datagram[32:]
        keyed = datagram[12:16] != bytes(4)
        if not keyed:
            self.transmissions.append(np.frombuffer(self.current, "<i2"))
            self.current = b""
        self.keyed = keyed

    def send(self, samples):
        """One transmission, in real time, that ends with its last sample."""
        start = time.monotonic()
        for number, frame in enumerate(sound.frames_of(samples)):
            time.sleep(max(0, start + number * 0.02 - time.monotonic()))
            self.socket.sendto(usrp(number, 1, frame.tobytes()), self.gateway)
        self.socket.sendto(usrp(0, 0), self.gateway)

    def send_code(self, code):
        self.send(sound.five_tone(code))

    def heard(self):
        """All that has been transmitted and has ended."""
        return np.concatenate([np.zeros(0, "<i2"), *self.transmissions])

    def heard_so_far(self):
        return np.concatenate([self.heard(), np.frombuffer(self.current, "<i2")])

    def wait_for_code(self, tones):
        wait_for(lambda: self.transmissions and tones in sound.multimon(self.heard()),
                 f"multimon-ng to read {tones}")

    def call(self, code):
        """Sends a call of the demo site, and waits for its acknowledgement."""
        self.transmissions.clear()
        self.send_code(code)
        self.wait_for_code(sound.tones_of(f"49{code[2:5]}8"))

    def call_until_acknowledged(self, code):
        """Sends it again every few seconds, as a driver would."""
        def acknowledged():
            self.send_code(code)
            time.sleep(2)
            return sound.tones_of(f"49{code[2:5]}8") in sound.multimon(self.heard())
        self.transmissions.clear()
        wait_for(acknowledged, f"the acknowledgement of {code}", patience=2 * PATIENCE)


def passes(source, target, hz):
    """Whistles until a whole second gets through: routes are set up a moment late."""
    def whole():
        target.transmissions.clear()
        source.send(sound.whistle(hz, 1))
        wait_for(lambda: not target.keyed)
        return sound.seconds_at(hz, target.heard()) > 0.9
    wait_for(whole, f"{hz} Hz on the other channel")
