"""A loudspeaker line on UDP, which collects what the gateway plays and can feed its return."""
import numpy as np

from . import free_port, sound, wait_for
from .udp import UdpPeer


class Loudspeaker(UdpPeer):
    """Adds itself to the site, which then needs start() or apply(), and closes with it.

    `settings` go under the channel's `loudspeaker`. While `load` is a number, what is played comes
    back as the return: 1 is an intact line, 0 a cut one, and 3 a shorted one.
    """

    RETURN_GAIN = 0.25

    def __init__(self, site, name, zone="north", rate=16000, load=None, **settings):
        self.name, self.zone, self.rate, self.load = name, zone, rate, load
        self.datagrams = []
        super().__init__()
        pcm = {"listen": f"127.0.0.1:{free_port()}", "rate": rate, "peer": f"127.0.0.1:{self.port}"}
        self.settings = {"pcm": pcm, **settings}
        self.channel = {"id": name, "zone": zone, "loudspeaker": self.settings}
        site.config["channels"].append(self.channel)
        site.loudspeakers.append(self)

    def take(self, datagram, sender):
        self.datagrams.append(datagram)
        if (load := self.load) is not None:
            current = np.frombuffer(datagram, "<i2") * load * self.RETURN_GAIN
            self.socket.sendto(current.round().astype("<i2").tobytes(), sender)

    def samples(self):
        """All since clear(), at `rate`. Nothing is sent, and so kept, while the line is at rest."""
        return np.frombuffer(b"".join(self.datagrams[:]), "<i2")

    def heard(self):
        """The same at 8 kHz, for the functions of `sound`."""
        samples = self.samples()
        # Whole seconds keep the transform fast.
        padded = np.pad(samples, (0, self.rate - len(samples) % self.rate))
        count = len(padded) * sound.RATE // self.rate
        narrow = np.fft.irfft(np.fft.rfft(padded), count) * count / len(padded)
        return narrow[:len(samples) * sound.RATE // self.rate].clip(-32768, 32767).astype("<i2")

    def wait_for_tone(self, hz, seconds=0.2):
        wait_for(lambda: sound.seconds_at(hz, self.heard()) >= seconds,
                 f"{hz} Hz on line {self.name}")

    def clear(self):
        self.datagrams = []
