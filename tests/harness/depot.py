"""A site under Docker Compose, as it is met from outside: by radios, a rig and the `env` file."""
import json
import subprocess

import grpc
import yaml
from pentone.v1 import audio_relay_pb2_grpc

from . import PATIENCE, ROOT, free_port, wait_for
from .engine import CENTRE, OUTSIDE, SECOND_HOST, Project, docker, in_folder
from .peers import Rigctld
from .radio import Radio
from .site import pentone

SIP_PORT = 5060
# Where the first zone's relay is published.
RELAY = f"{CENTRE}:7412"


class Depot:
    """Zone north has a USRP radio on channel 1, a rig under rigctld on `rig`, and two lines."""

    def __init__(self, folder, image="pentone"):
        self.folder, self.image = folder, image
        self.centre = Project(folder, "centre", CENTRE, image)
        self.second = Project(folder / "hosts" / SECOND_HOST, "second", SECOND_HOST, image)
        self.radios, self.channels = {}, []
        self.rig = Rigctld(folder, host=OUTSIDE)
        self.telephone_port = free_port(2)
        demo = yaml.load((ROOT / "examples/demo.yaml").read_text(), yaml.BaseLoader)
        self.config = {
            "zones": [], "calls": demo["calls"], "desks": [{"id": "main"}],
            "subscribers": [{"number": "123", "name": "Crew bus"}],
            "channels": [
                {"id": "rig", "zone": "north", "open_working": True,
                 "radio": {"file": {}, "keying": self.rig.settings}},
                {"id": "line1", "zone": "north", "line": {"trunk": "exchange"}},
                {"id": "line2", "zone": "north", "line": {"trunk": "exchange"}}],
            "trunks": [{"id": "exchange", "zone": "north", "listen": f"0.0.0.0:{SIP_PORT}",
                        "public_address": CENTRE, "server": f"{OUTSIDE}:{self.telephone_port}",
                        "first_rtp_port": 20000, "last_rtp_port": 20007}],
            "speed_dials": [{"entry": 1, "number": "5551234"}],
            "phone_patches": [{
                "id": "office", "lines": ["line1", "line2"], "channels": ["1"],
                "rules": [{"action": "speed_dial", "code": "87601", "entry": 1}],
                "day": {"mode": "overdial", "rings": 0, "code": "121KK", "digit_time": "30s"},
                "limits": {"silence": "60s"}}]}
        self.add_zone("north", "1", CENTRE)

    def __enter__(self):
        self.rig.start()
        return self

    def __exit__(self, *error):
        for channel in self.channels:
            channel.close()
        for project in (self.second, self.centre):
            project.remove()
        for radio in self.radios.values():
            radio.close()
        self.rig.stop()

    def add_zone(self, zone, channel, host):
        """With one USRP radio, whose gateway is to run on `host`. It needs init()."""
        self.config["zones"].append({"id": zone})
        self.add_channel(zone, channel, host)

    def add_channel(self, zone, channel, host):
        port = 34001 + len(self.radios)
        radio = self.radios[channel] = Radio(OUTSIDE, (host, port))
        self.config["channels"].append({
            "id": channel, "zone": zone, "open_working": True,
            "radio": {"usrp": {"listen": f"0.0.0.0:{port}", "peer": radio.peer}}})

    def init(self, *arguments):
        (self.folder / "site.yaml").write_text(yaml.safe_dump(self.config))
        in_folder(self.folder, self.image, "init", ".", "--host", CENTRE, *arguments)
        for project in (self.centre, self.second):
            if project.folder.exists():
                project.confine()

    def environment(self):
        printed = subprocess.run(["bash", "-c", ". ./env && env"], cwd=self.folder, env={},
                                 capture_output=True, text=True, check=True).stdout
        return dict(line.split("=", 1) for line in printed.splitlines()
                    if line.startswith("PENTONE_"))

    def cli(self, *arguments, **options):
        """The `pentone` command outside Docker."""
        return pentone(*arguments, environment=self.environment(), **options)

    def status(self):
        return json.loads(self.cli("status", "--json").stdout)

    def zones(self):
        return {zone["zone"]: zone for zone in self.status()["zones"]}

    def wait_until_well(self):
        def well():
            zones = self.zones()
            assert sorted(zones) == sorted(zone["id"] for zone in self.config["zones"]), zones
            for zone in zones.values():
                assert zone.get("standbys") and "faults" not in zone, zone
                assert "outboxEvents" not in zone and "outbox_events" not in zone, zone
            return zones
        return wait_for(well, "every zone to be well", ignore=AssertionError,
                        patience=2 * PATIENCE, pause=0.2)

    def calls(self):
        """Those that are open, by the radio's number."""
        return {call["subscriber"]["number"]: call
                for call in self.status()["desk"].get("calls", []) if call["state"] != "ENDED"}

    def end_calls(self):
        for number, call in self.calls().items():
            if call["state"] == "RINGING":
                self.cli("answer", number, check=False)
            self.cli("hangup", number, check=False)
        wait_for(lambda: not self.calls(), "the calls to end", pause=0.2)

    def journal(self, *filters):
        lines = self.cli("journal", "--json", "-n", 0, *filters).stdout.splitlines()
        return [json.loads(line) for line in lines]

    def callers(self):
        """The number of each call in the journal, once every outbox has drained."""
        self.wait_until_well()
        return sorted(event["subscriber"] for event in self.journal("--type", "call_received"))

    def restore(self, backup, meanwhile=lambda: None):
        """As docs/operations.md says."""
        centre = self.centre
        centre.compose("rm", "--stop", "--force", "config-store", "config-store-2", "postgres")
        docker("volume", "rm", f"{centre.name}_postgres")
        meanwhile()
        centre.compose("up", "--detach", "--wait", "postgres")
        centre.compose("exec", "-T", "postgres", "pentone-backup", "restore", "-", text=False,
                       input=backup)
        centre.up()

    def relay(self):
        secrets = self.folder / "secrets"
        credentials = grpc.composite_channel_credentials(
            grpc.ssl_channel_credentials((secrets / "ca.crt").read_bytes()),
            grpc.access_token_call_credentials((secrets / "admin.token").read_text().strip()))
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        self.channels.append(grpc.secure_channel(RELAY, credentials, options))
        return audio_relay_pb2_grpc.AudioRelayStub(self.channels[-1])
