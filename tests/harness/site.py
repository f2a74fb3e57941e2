"""The demo site as real processes, with a USRP radio on each channel."""
import signal
import subprocess
import urllib.request

import grpc
import yaml
from pentone.v1 import (audio_relay_pb2, audio_relay_pb2_grpc, call_manager_pb2,
                        call_manager_pb2_grpc, config_store_pb2_grpc, event_pb2, journal_pb2,
                        journal_pb2_grpc)

from . import BIN, PATIENCE, ROOT, clean_environment, free_port, wait_for
from .abseil import switch_off_deadlock_detection
from .radio import Radio

switch_off_deadlock_detection()

LINK_KEY = "5e" * 32
ZONE_PROGRAMS = ("audio-relay", "selcall-decoder", "call-manager", "radio-gateway")


def pentone(*arguments, check=True, environment=None, **options):
    done = subprocess.run([BIN / "pentone", *map(str, arguments)], capture_output=True,
                          timeout=2 * PATIENCE, env=clean_environment(**(environment or {})),
                          **{"text": True, **options})
    assert done.returncode == 0 or not check, done.stderr
    return done


class Service:
    def __init__(self, program, folder):
        self.program, self.folder = program, folder
        self.address, self.metrics = (f"127.0.0.1:{free_port()}" for _ in range(2))
        self.arguments = ["--listen", self.address, "--metrics", self.metrics]
        self.log = folder.with_suffix(".log")
        self.process = None

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen([BIN / self.program, *self.arguments], stderr=log,
                                            env=clean_environment())

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        self.process.send_signal(signal.SIGCONT)
        process, self.process = self.process, None
        return process.wait(PATIENCE)

    def metric(self, name):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        lines = opener.open(f"http://{self.metrics}/metrics").read().decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(name))


class Site:
    def __init__(self, folder, postgres):
        self.folder, self.postgres = folder, postgres
        self.database = postgres.new_database()
        self.radios = {"1": Radio(), "2": Radio()}
        self.loudspeakers = []
        demo = yaml.load((ROOT / "examples/demo.yaml").read_text(), yaml.BaseLoader)
        # Its radios alone. A test that wants more adds its own.
        self.config = {part: demo[part]
                       for part in ("name", "zones", "calls", "desks", "subscribers")}
        self.config["channels"] = [each for each in demo["channels"] if "radio" in each]
        self.config["desks"][0]["channels"] = list(self.radios)
        for channel in self.config["channels"]:
            radio = self.radios[channel["id"]]
            channel["radio"] = {"usrp": {"listen": radio.listen, "peer": radio.peer}}
        self.store = Service("config-store", folder / "config-store")
        self.store.arguments += ["--database", postgres.connection(self.database)]
        self.link_keys = folder / "link.keys"
        self.link_keys.write_text(LINK_KEY + "\n")
        self.zones = {zone: self._zone(zone) for zone in ("north", "south")}
        self.north = self.zones["north"]
        self.services = [self.store, *self.north.values(), *self.zones["south"].values()]
        self.environment = {"PENTONE_CONFIG_STORE": self.store.address}
        self.credentials = None
        self.channels = []

    def add_channel(self, name, zone="north", **settings):
        """With a USRP radio of its own, which is returned. It needs apply()."""
        radio = self.radios[name] = Radio()
        usrp = {"listen": radio.listen, "peer": radio.peer}
        self.config["channels"].append({"id": name, "zone": zone, "radio": {"usrp": usrp},
                                        **settings})
        return radio

    def add_zone(self, zone):
        """Before start()."""
        self.config["zones"].append({"id": zone})
        self.zones[zone] = self._zone(zone)
        self.services += self.zones[zone].values()

    def _zone(self, zone):
        services = {name: Service(name, self.folder / f"{name}-{zone}") for name in ZONE_PROGRAMS}
        for name, service in services.items():
            service.arguments += ["--zone", zone, "--state", service.folder,
                                  "--config-store", self.store.address]
            if name != "audio-relay":
                service.arguments += ["--audio-relay", services["audio-relay"].address]
        services["call-manager"].arguments += [
            "--selcall-decoder", services["selcall-decoder"].address, "--link-keys", self.link_keys]
        return services

    def start(self):
        # The worst order: each starts before what it needs.
        for service in reversed(self.services):
            service.start()
        self.wait_until_serving(self.store)
        self.apply()

    def close(self):
        """Every test also checks that no service crashed, and that each stops cleanly."""
        for channel in self.channels:
            channel.close()
        statuses = {service.folder.name: service.stop() for service in self.services
                    if service.process}
        for peer in (*self.radios.values(), *self.loudspeakers):
            peer.close()
        for service in self.services:
            if service.log.exists():
                print(f"--- {service.log.name}\n{service.log.read_text()[-3000:]}")
        assert not any(statuses.values()), statuses

    def cli(self, *arguments, **options):
        return pentone(*arguments, environment=self.environment, **options)

    def write_config(self):
        path = self.folder / "site.yaml"
        path.write_text(yaml.safe_dump(self.config, allow_unicode=True))
        return path

    def apply(self):
        """Applies `config`, and waits until every running service works by it."""
        revision = int(self.cli("config", "apply", self.write_config()).stdout.split()[-1])
        running = [service for service in self.services
                   if service.process and service.program != "config-store"]
        for service in running:
            wait_for(lambda: service.metric("pentone_site_revision") == revision,
                     f"{service.program} to get the site", ignore=OSError)
        if running:
            self.wait_until_ready()

    def wait_until_ready(self, apart_from=()):
        for zone in self.zones:
            def ready():
                faults = [fault for fault in self.status(zone).faults
                          if not fault.startswith(apart_from)]
                assert not faults, faults
                return True
            wait_for(ready, f"zone {zone}", ignore=(grpc.RpcError, AssertionError))

    def connect(self, service):
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        self.channels.append(
            grpc.secure_channel(service.address, self.credentials, options) if self.credentials
            else grpc.insecure_channel(service.address, options))
        return self.channels[-1]

    def serving(self, service):
        with self.connect(service) as channel:
            return channel.unary_unary("/grpc.health.v1.Health/Check")(b"") == b"\x08\x01"

    def wait_until_serving(self, service):
        wait_for(lambda: self.serving(service), f"{service.program}'s health", ignore=grpc.RpcError)

    def calls(self, zone="north"):
        return call_manager_pb2_grpc.CallManagerStub(self.connect(self.zones[zone]["call-manager"]))

    def relay(self, zone="north"):
        return audio_relay_pb2_grpc.AudioRelayStub(self.connect(self.zones[zone]["audio-relay"]))

    def config_store(self):
        return config_store_pb2_grpc.ConfigStoreStub(self.connect(self.store))

    def journal(self):
        return journal_pb2_grpc.JournalStub(self.connect(self.store))

    def status(self, zone="north"):
        calls = self.calls(zone)
        with self.channels[-1]:
            return calls.GetZoneStatus(call_manager_pb2.GetZoneStatusRequest(), timeout=PATIENCE)

    def channel_statuses(self, zone="north"):
        """Made for polling: it closes its connection, where thousands would pile up."""
        relay = self.relay(zone)
        with self.channels[-1]:
            return relay.ListChannels(audio_relay_pb2.ListChannelsRequest()).channels

    def desk(self, fits=lambda state: True, desk="main", zone="north"):
        """The first state of the desk that fits."""
        states = self.calls(zone).WatchDesk(call_manager_pb2.WatchDeskRequest(desk=desk),
                                            timeout=PATIENCE, wait_for_ready=True)
        state = next(filter(fits, states))
        states.cancel()
        return state

    def call_with(self, number, state, **where):
        """Waits for the desk to show such a call."""
        def found(desk):
            return [call for call in desk.calls
                    if call.subscriber.number == number and call.state == state]
        return found(self.desk(found, **where))[0]

    def answer(self, call, desk="main", zone="north"):
        request = call_manager_pb2.AnswerCallRequest(id=call.id, desk=desk)
        return self.calls(zone).AnswerCall(request)

    def events(self, *types, **conditions):
        """From the journal, oldest first, once every running zone's outbox has drained."""
        for zone, services in self.zones.items():
            if services["call-manager"].process:
                wait_for(lambda: self.status(zone).outbox_events == 0, "the outbox to drain")
        conditions["types"] = [event_pb2.Event.Type.Value(name) for name in types]
        request = journal_pb2.ListEventsRequest(filter=conditions, oldest_first=True,
                                                page_size=1000)
        return list(self.journal().ListEvents(request).events)
