"""A zone with a standby and two config-stores, and the ways in which each part can fail."""
import contextlib
import signal
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from harness.cable import Cable
from harness.postgres import Postgres
from harness.redundant import RedundantSite, set_flag

Act = Callable[[], object]


@dataclass
class Victim:
    name: str
    # By kind: how it begins, and how it is mended.
    faults: dict[str, tuple[Act, Act]]
    # Any fault of it takes the sender away from the transmitter.
    carries_voice: bool = False

    def suffer(self, kind: str, seconds: float) -> None:
        begin, mend = self.faults[kind]
        begin()
        time.sleep(seconds)
        mend()


def cable_faults(cables: list[Any]) -> dict[str, tuple[Act, Act]]:
    def switch(state: str) -> Act:
        def act() -> None:
            for cable in cables:
                cable.state = state
        return act
    return {"cut": (switch("cut"), switch("whole")), "silence": (switch("silent"), switch("whole"))}


class Rig(contextlib.ExitStack):
    def __init__(self, logs: Path | None) -> None:
        super().__init__()
        folder = logs or Path(self.enter_context(tempfile.TemporaryDirectory()))
        folder.mkdir(exist_ok=True)
        self.postgres = self.enter_context(contextlib.closing(Postgres()))
        self.site = RedundantSite(folder, self.postgres)
        self.callback(self._close_site)
        self.victims: list[Victim] = []
        self.crashes: list[str] = []

    def __enter__(self) -> "Rig":
        site = self.site
        calls = site.config["calls"]
        calls.update({name: text.replace("KKK", "KKKK") for name, text in calls.items()},
                     address_digits="4")
        site.config["subscribers"] = []
        site.add_channel("3", open_working="true")
        site.config["desks"][0]["channels"].append("3")

        # Every link has a cable, which fails with the part at either of its ends.
        ends: dict[str, list[Any]] = {service.address: [] for service in site.services}
        for manager in site.managers:
            cable = Cable(manager.address)
            site.cables.append(cable)
            ends[manager.address].append(cable)
            manager.arguments += ["--advertise", cable.address]
        for service in [*site.north.values(), site.managers[1]]:
            flags = {"--config-store", "--audio-relay", "--selcall-decoder"}
            for cable in site.lay_cables(service, *sorted(flags & set(service.arguments))):
                ends[service.address].append(cable)
                ends[cable.target].append(cable)
        to_postgres = [Cable(self.postgres.folder / ".s.PGSQL.5432") for _ in site.stores]
        site.cables += to_postgres
        for store, cable in zip(site.stores, to_postgres):
            ends[store.address].append(cable)
            host, port = cable.address.split(":")
            set_flag(store, "--database", f"host={host} port={port} user=pentone "
                                          f"dbname={site.database}")

        for service in [*site.stores, *site.north.values(), site.managers[1]]:
            self._add_victim(service, ends[service.address])
        self.victims.append(Victim("postgres", {
            "kill": (self._kill_postgres, self.postgres.start),
            "freeze": (lambda: self.postgres.signal_all(signal.SIGSTOP),
                       lambda: self.postgres.signal_all(signal.SIGCONT)),
            **cable_faults(to_postgres)}))
        try:
            site.start()
        except BaseException:
            self.close()
            raise
        return self

    def _add_victim(self, service: Any, cables: list[Any]) -> None:
        self.victims.append(Victim(service.folder.name, {
            "kill": (lambda: self._kill(service), service.start),
            "freeze": (lambda: service.process.send_signal(signal.SIGSTOP),
                       lambda: service.process.send_signal(signal.SIGCONT)),
            **cable_faults(cables)}, service.program in ("audio-relay", "radio-gateway")))

    def _kill(self, service: Any) -> None:
        if service.stop(signal.SIGKILL) != -signal.SIGKILL:
            self.crashes.append(f"{service.folder.name} had ended by itself")

    def _kill_postgres(self) -> None:
        self.postgres.signal_all(signal.SIGKILL)
        self.postgres.process.wait()

    def wait_until_whole(self) -> None:
        self.site.roles()
        self.site.wait_until_ready()
        for store in self.site.stores:
            self.site.wait_until_serving(store)

    def _close_site(self) -> None:
        with contextlib.redirect_stdout(None):
            self.site.close()
