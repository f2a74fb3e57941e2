"""A telephone trunk for the site, and Debian's baresip at its other end."""
import json
import random
import socket
import subprocess
import threading

import numpy as np

from . import PATIENCE, free_port, sound, wait_for
from .site import Service

KEYPAD = "123A456B789C*0#D"


def add_gateway(site, zone="north"):
    """The zone's phone-gateway, which starts with the site, or now if that is running."""
    services = site.zones[zone]
    if "phone-gateway" not in services:
        gateway = services["phone-gateway"] = Service("phone-gateway",
                                                      site.folder / f"phone-gateway-{zone}")
        (site.folder / "secrets").mkdir(exist_ok=True)
        gateway.arguments += ["--zone", zone, "--state", gateway.folder,
                              "--config-store", site.store.address,
                              "--audio-relay", services["audio-relay"].address,
                              "--secrets", site.folder / "secrets"]
        site.services.append(gateway)
        if site.store.process:
            gateway.start()
    return services["phone-gateway"]


class Trunk:
    """Adds a trunk, its lines and a gateway to the site, which then needs start() or apply().

    Its server is `server_port` on 127.0.0.1, where a Softphone or SIPp can listen. `settings` and
    `lines` are parts of `site.config`.
    """

    def __init__(self, site, name="exchange", lines=("line1", "line2"), zone="north", line=(),
                 **settings):
        self.site, self.name = site, name
        # baresip also takes the next port, for TLS.
        self.port, self.server_port = free_port(), free_port(2)
        self.address = f"127.0.0.1:{self.port}"
        rtp = random.SystemRandom().randrange(20000, 30000, 200)
        self.settings = {"id": name, "zone": zone, "listen": self.address,
                         "server": f"127.0.0.1:{self.server_port}",
                         "first_rtp_port": rtp, "last_rtp_port": rtp + 199, **settings}
        site.config.setdefault("trunks", []).append(self.settings)
        self.lines = {channel: {"id": channel, "zone": zone, "line": {"trunk": name, **dict(line)}}
                      for channel in lines}
        site.config["channels"] += self.lines.values()
        self.gateway = add_gateway(site, zone)

    def set_password(self, password):
        (self.site.folder / "secrets" / f"sip-{self.name}").write_text(password + "\n")


class Softphone:
    """baresip as a trunk's server: it can call the trunk, and gets the calls that the trunk makes.

    It rings for `number` and for those that it `also_has`, and refuses others. It has one call at a
    time. Use it in a `with`, or close() it.
    """

    def __init__(self, trunk, number="5551234", name="Ann Caller", also_has=(), codec="PCMA",
                 host="127.0.0.1"):
        self.trunk, self.number, self.host = trunk, number, host
        self.folder = trunk.site.folder / f"baresip-{free_port()}"
        self.folder.mkdir()
        self.events, self.responses, self.commands = [], {}, 0
        self.call_began = 0
        control = free_port()
        modules = ("g711", "l16", "aufile", "aubridge", "sndfile")
        applications = ("account", "menu", "ctrl_tcp")
        (self.folder / "config").write_text("\n".join([
            f"sip_listen {host}:{trunk.server_port}", f"net_interface {host}",
            f"ctrl_tcp_listen 127.0.0.1:{control}", "rtp_ports 30000-32000",
            f"audio_source aufile,{self._microphone([])}", "audio_player aubridge,ear",
            "audio_alert none,none", f"snd_path {self.folder}", "jitter_buffer_delay 0-0",
            "statmode_default off",
            "module_path /usr/lib/baresip/modules", *(f"module {name}.so" for name in modules),
            *(f"module_app {name}.so" for name in applications), ""]))
        # baresip 1.1 gives a call for an unknown number to its first account, which can take none.
        nobody = f"<sip:nobody@{host}>;regint=0;audio_codecs=L16/8000/1\n"
        (self.folder / "accounts").write_text(nobody + "".join(
            f'"{name}" <sip:{user.replace("#", "%23")}@{host}>;regint=0;audio_codecs={codec}\n'
            for user in (number, *also_has)))
        self.log = self.folder / "log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(["stdbuf", "-oL", "baresip", "-4", "-f", self.folder],
                                            stdout=log, stderr=log, stdin=subprocess.DEVNULL)
        self.control = wait_for(lambda: socket.create_connection(("127.0.0.1", control)),
                                "baresip", ignore=OSError)
        threading.Thread(target=self._read, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.close()

    def close(self):
        """Vanishes, without a BYE."""
        self.process.kill()
        self.process.wait(PATIENCE)
        self.control.close()
        print("--- baresip", [(event["type"], event.get("param")) for event in self.events])

    def dial(self, number="100"):
        """Returns while it rings."""
        self._begin_call()
        self.command("uafind", f"sip:{self.number}@{self.host}")
        # baresip 1.1 takes the account's place in its list, and not the one that was found.
        account = "" if "baresip v1.0." in self.log.read_text(errors="replace") else " 1"
        self.command("dial", f"sip:{number}@{self.trunk.address}{account}")

    def wait_until_rung(self):
        """Returns the number that was dialled."""
        account = self.wait_for_event("CALL_INCOMING")["accountaor"]
        return account.removeprefix("sip:").split("@")[0].replace("%23", "#")

    def answer(self):
        self.wait_until_rung()
        self.command("accept")
        self.wait_until_connected()

    def wait_until_connected(self):
        self.wait_for_event("CALL_ESTABLISHED")

    def hang_up(self):
        self.command("hangup")
        self.wait_until_ended()

    def wait_until_ended(self):
        """Returns baresip's reason, such as `486 Busy Here`. The next call can then begin."""
        reason = self.wait_for_event("CALL_CLOSED")["param"]
        self._begin_call()
        return reason

    def press(self, keys):
        """As RFC 4733 events. Returns before they have all been sent."""
        for key in keys:
            self.command("sndcode", key)

    def say(self, samples):
        """Returns as it begins. Silence follows, for two minutes."""
        self.command("ausrc", f"aufile,{self._microphone(samples)}")

    def heard(self):
        """The audio of the latest call so far."""
        dumps = sorted(self.folder.glob("dump-*-dec.wav"))
        pcm = dumps[-1].read_bytes()[44:] if dumps else b""
        return np.frombuffer(pcm[:len(pcm) // 2 * 2], "<i2")

    def keys(self):
        """What it has got as events or INFO, in all its calls."""
        return "".join(event["param"] for event in self.events
                       if event["type"] == "CALL_DTMF_START")

    def wait_for_event(self, kind):
        """Of the present call."""
        return wait_for(lambda: [event for event in self.events[self.call_began:]
                                 if event["type"] == kind], f"baresip's {kind}")[0]

    def command(self, name, parameters=""):
        self.commands += 1
        token = str(self.commands)
        body = json.dumps({"command": name, "params": parameters, "token": token}).encode()
        self.control.sendall(b"%d:%s," % (len(body), body))
        response = wait_for(lambda: self.responses.get(token), f"baresip's answer to {name}")
        assert response["ok"], response

    def _begin_call(self):
        ends = [at for at, event in enumerate(self.events) if event["type"] == "CALL_CLOSED"]
        self.call_began = ends[-1] + 1 if ends else 0
        self.say([])

    def _microphone(self, samples):
        # baresip hangs up at the end of the file.
        path = self.folder / f"microphone-{self.commands}.wav"
        sound.write_wav(path, np.pad(np.asarray(samples, "<i2"), (0, 120 * sound.RATE)))
        return path

    def _read(self):
        stream, length = self.control.makefile("rb"), b""
        try:
            while byte := stream.read(1):
                if byte != b":":
                    length += byte
                    continue
                message, length = json.loads(stream.read(int(length) + 1)[:-1]), b""
                if message.get("event"):
                    self.events.append(message)
                else:
                    self.responses[message["token"]] = message
        except OSError:
            pass


def dtmf(keys, press=0.1, pause=0.1):
    """Keys in band."""
    time = np.arange(int(press * sound.RATE)) / sound.RATE
    pieces = []
    for row, column in (divmod(KEYPAD.index(key), 4) for key in keys):
        pair = (697, 770, 852, 941)[row], (1209, 1336, 1477, 1633)[column]
        pieces += [sum(6000 * np.sin(2 * np.pi * hz * time) for hz in pair),
                   np.zeros(int(pause * sound.RATE))]
    return np.concatenate(pieces).astype("<i2")


def keys_in(samples):
    """The DTMF that Debian's multimon-ng reads."""
    return "".join(sound.multimon(samples, "DTMF"))
