"""Clients of Pentone's streams."""
import queue
import threading
import time

import grpc
from pentone.v1 import audio_pb2, audio_relay_pb2

from . import sound, wait_for

Floor = audio_pb2.FloorUpdate


class Reader:
    """Collects a stream's messages in the background."""

    def __init__(self, call):
        self.call, self.messages, self.error = call, [], None
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        try:
            for message in self.call:
                self.messages.append(message)
        except grpc.RpcError as error:
            self.error = error

    def all(self, field):
        return [item for message in list(self.messages) for item in getattr(message, field)]

    def wait(self, field, fits=lambda item: True):
        return wait_for(lambda: [item for item in self.all(field) if fits(item)], field)[0]

    def wait_for_error(self):
        return wait_for(lambda: self.error, "the stream to fail")


class Exchange(Reader):
    """A stream in both directions."""

    def __init__(self, method, **options):
        self.outgoing = queue.Queue()
        super().__init__(method(iter(self.outgoing.get, None), **options))

    def send(self, message):
        self.outgoing.put(message)


class Headset(Exchange):
    """A desk's audio on one channel."""

    def __init__(self, relay, channel="1", desk="main", **options):
        super().__init__(relay.ExchangeAudio, **options)
        self.channel, self.desk = channel, desk
        self.request(listen={"channels": [channel]})
        self.wait("channels")

    def request(self, **fields):
        self.send(audio_relay_pb2.ExchangeAudioRequest(**fields))

    def floor(self):
        return self.all("floors")[-1]

    def press(self, priority=0):
        """Returns the first answer that is not a place in the queue."""
        seen = len(self.all("floors"))
        self.request(talk=[{"channel": self.channel, "desk": self.desk, "priority": priority}])
        return wait_for(lambda: [update for update in self.all("floors")[seen:]
                                 if update.state != Floor.QUEUED], "the floor")[0]

    def speak(self, samples):
        """In real time, for as long as it has the floor."""
        start = time.monotonic()
        for number, packet in enumerate(sound.encode_lazily(samples)):
            if self.error or self.floor().state != Floor.GRANTED:
                return
            # Running a little ahead rides out a busy machine.
            time.sleep(max(0, start + number * 0.02 - 0.3 - time.monotonic()))
            self.request(frames=[{"channel": self.channel, "opus": packet}])

    def keep_talking(self):
        assert self.press().state == Floor.GRANTED
        threading.Thread(target=self.speak, args=[sound.whistle(700, 60)], daemon=True).start()

    def release(self):
        self.request(release=[self.channel])
        wait_for(lambda: self.error or self.floor().state == Floor.ENDED, "the release")

    def received(self):
        return sound.decode(frame.opus for frame in self.all("frames")
                            if frame.opus and frame.direction == audio_pb2.AudioFrame.RECEIVED)
