"""Voice messages, from an upload or a text to the air."""
import io
import queue
import signal
import threading
import time
import wave

import grpc
import numpy as np
import pytest
from harness import PATIENCE, sound, wait_for
from pentone.v1 import audio_relay_pb2
from pentone.v1 import config_store_pb2 as api
from pentone.v1.channel_pb2 import ChannelStatus
from pentone.v1.event_pb2 import Event

Code = grpc.StatusCode


def wav(hz, peak, seconds=1, rate=44100, channels=2):
    tone = np.clip(peak * np.sin(2 * np.pi * hz * np.arange(int(seconds * rate)) / rate), -1, 1)
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((channels, 2, rate, 0, "NONE", ""))
        writer.writeframes(np.repeat(32767 * tone, channels).astype("<i2").tobytes())
    return file.getvalue()


def upload(site, name, file):
    return site.config_store().UploadMessageAudio(api.UploadMessageAudioRequest(id=name, file=file))


def refusal(act):
    with pytest.raises(grpc.RpcError) as error:
        act()
    return error.value.code(), error.value.details()


def level_db(samples):
    return 20 * np.log10(np.std(samples) / 32768)


def message_faults(site):
    return sorted(fault for fault in site.status().faults if fault.startswith("message "))


class Director:
    """Commands the north relay in place of its call-manager, which must be stopped."""

    def __init__(self, site):
        self.site, self.commands, self.ended = site, queue.Queue(), queue.Queue()
        wait_for(lambda: site.relay().ListChannels(audio_relay_pb2.ListChannelsRequest())
                 .channels[0].state == ChannelStatus.IDLE, "the gateway",
                 ignore=(grpc.RpcError, IndexError))
        self.responses = site.relay().ControlRelay(self._requests())
        threading.Thread(target=self._read, daemon=True).start()

    def _requests(self):
        epoch = int(1000 * time.time()) + 10 ** 6
        while True:
            try:
                commands = [self.commands.get(timeout=0.1)]
            except queue.Empty:
                commands = []
            yield audio_relay_pb2.ControlRelayRequest(zone="north", epoch=epoch, commands=commands)

    def _read(self):
        try:
            for response in self.responses:
                for report in response.reports:
                    if report.HasField("playout_ended"):
                        self.ended.put(report.playout_ended.failure)
        except grpc.RpcError as error:
            self.ended.put(str(error))

    def outcome(self, **what):
        self.commands.put({"play": {"playout_id": 1, "channel": "1", **what}})
        return wait_for(lambda: [self.ended.get_nowait()],
                        "the playout's end", ignore=queue.Empty)[0]

    def play(self, **what):
        """What the radio then transmits."""
        radio = self.site.radios["1"]
        radio.transmissions.clear()
        assert self.outcome(**what) == ""
        wait_for(lambda: radio.transmissions and not radio.keyed, "the transmission")
        return radio.heard()


def test_an_upload_is_levelled_stored_journalled_and_announced(centre):
    store = centre.config_store()
    updates = store.WatchSite(api.WatchSiteRequest(), timeout=PATIENCE)
    first = next(updates)

    quiet = upload(centre, "gate", wav(500, 0.02))
    assert [audio.etag for audio in next(updates).message_audio] == [quiet.etag]
    loud = upload(centre, "gate", wav(500, 3, rate=8000, channels=1))
    update = next(updates)

    assert [audio.etag for audio in update.message_audio] == [loud.etag] != [quiet.etag]
    assert update.revision == first.revision and not update.message_audio[0].packets
    assert "clipped" in loud.warnings[0] and "clipped" not in str(quiet.warnings)
    assert "lists this id" in quiet.warnings[0]
    stored = store.GetMessageAudio(api.GetMessageAudioRequest(id="gate"))
    assert stored.duration.ToMilliseconds() == 20 * len(stored.packets) == 1020
    assert level_db(sound.decode(stored.packets)) == pytest.approx(-18, abs=1)
    store.DeleteMessageAudio(api.DeleteMessageAudioRequest(id="gate"))
    assert not next(updates).message_audio
    assert [(event.type, event.message) for event in
            centre.events("MESSAGE_STORED", "MESSAGE_DELETED")] == [
        (Event.MESSAGE_STORED, "gate")] * 2 + [(Event.MESSAGE_DELETED, "gate")]


def test_a_bad_upload_is_refused_with_its_reason_and_replaces_nothing(centre):
    good = upload(centre, "gate", wav(500, 0.5))

    for name, file, reason in [
            ("gate", b"", "empty"), ("gate", b"Dear all," * 100, "not WAV"),
            ("gate", wav(500, 0.5)[:50000], "cut short"), ("gate", wav(500, 0), "silent"),
            ("gate", wav(500, 0.5, channels=6), "mono or stereo"),
            ("gate", wav(500, 0.5, 301, 4000, 1), "limit of 5m"),
            ("gate", bytes(60_000_001), "limit is 60000000"),
            ("front gate", wav(500, 0.5), "only letters")]:
        code, details = refusal(lambda: upload(centre, name, file))
        assert code == Code.INVALID_ARGUMENT and reason in details

    listed = centre.config_store().ListMessageAudio(api.ListMessageAudioRequest()).message_audio
    assert [audio.etag for audio in listed] == [good.etag]


def test_the_commands_upload_list_fetch_and_delete(centre):
    centre.config["messages"] = [{"id": "gate", "name": "Gate open"}, {"id": "hi", "text": "Hello"}]
    centre.config["rules"] = [{"id": "open", "channel": "1", "actions": [{"play": "gate"}]}]
    applied = centre.cli("config", "apply", centre.write_config())
    assert "gate has no text and no recording" in applied.stderr and " hi " not in applied.stderr
    file = centre.folder / "gate.wav"
    file.write_bytes(wav(700, 2))

    assert "clipped" in centre.cli("message", "upload", "gate", file).stderr
    centre.cli("message", "upload", "spare", file)
    rows = {line.split()[0]: line for line in centre.cli("message", "list").stdout.splitlines()}
    assert "recording, 1.0 s" in rows["gate"] and "Hello" in rows["hi"]
    assert "not in the site" in rows["spare"]
    assert "recording" not in centre.cli("config", "apply", centre.write_config()).stderr
    centre.cli("message", "get", "gate", "-o", file)
    with wave.open(str(file)) as fetched:
        samples = np.frombuffer(fetched.readframes(10 ** 6), "<i2")
    assert sound.seconds_at(700, samples[::2]) > 0.9
    assert "rules[0].actions[0].play" in centre.cli("message", "delete", "gate", check=False).stderr
    centre.cli("message", "delete", "spare")
    assert "no recording" in centre.cli("message", "delete", "spare", check=False).stderr


def test_a_missing_message_is_a_fault_until_it_is_there(site):
    site.config["messages"] = [{"id": "gate"}, {"id": "hi", "text": "Hello", "voice": "martian"}]
    site.cli("config", "apply", site.write_config())

    gate, hi = wait_for(lambda: len(message_faults(site)) == 2 and message_faults(site))
    assert "message gate: it has no text" in gate and '"martian"' in hi
    upload(site, "gate", wav(700, 0.5))
    site.config["messages"][1]["voice"] = "de"
    site.apply()
    assert message_faults(site) == []


def test_messages_and_recordings_play_after_a_restart_without_the_centre(site):
    site.radios["1"].send(sound.whistle(500, 1))
    [memo] = wait_for(lambda: site.events("TRANSMISSION_RECORDED"))
    upload(site, "gate", wav(700, 0.05))
    site.cli("message", "upload", "copy", "--recording", memo.recording)
    site.config["messages"] = [{"id": "gate", "text": "Not this"}, {"id": "copy"},
                               {"id": "hi", "text": "Hello there"}, {"id": "blank"}]
    site.cli("config", "apply", site.write_config())
    site.north["call-manager"].stop()
    director = Director(site)
    wait_for(lambda: director.outcome(message="copy") == "", "the relay to get the site")
    assert sound.seconds_at(700, director.play(message="gate")) > 0.8
    director.play(message="hi")

    site.store.stop()
    site.north["audio-relay"].stop(signal.SIGKILL)
    site.north["audio-relay"].start()
    director = Director(site)

    assert sound.seconds_at(700, director.play(message="gate")) > 0.8
    assert sound.seconds_at(500, director.play(message="copy")) > 0.8
    assert sound.seconds_at(500, director.play(recording=memo.recording)) > 0.8
    spoken = sound.frames_of(director.play(message="hi"))
    assert (spoken.std(axis=1) > 1500).sum() > 15
    assert "no text and no recording" in director.outcome(message="blank")
    assert "no message" in director.outcome(message="unlisted")
    assert "recording" in director.outcome(recording="north.nothing")
    assert len(list(site.north["audio-relay"].folder.glob("recordings/*/*.opus"))) == 1
