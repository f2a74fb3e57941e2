"""The relay beside mumble-server and bare gRPC, with the same frames for the same listeners."""
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from harness import free_port, wait_for
from load_generator import BENCH, Outcome, audio_only, generate, running
from load_report import Report
from load_rig import prepared_site
from load_zones import LARGEST

MUMBLE_SETTINGS = """\
host=127.0.0.1
port={port}
database={folder}/mumble.sqlite
sslCert={folder}/cert
sslKey={folder}/key
users=1000
autobanAttempts=0
bonjour=false
"""


def wait_for_port(port: int) -> None:
    def listens() -> bool:
        with socket.create_connection(("127.0.0.1", port)):
            return True
    wait_for(listens, f"port {port}", ignore=OSError)


def through_mumble(site: Any, seconds: int) -> Outcome:
    port = free_port()
    with tempfile.TemporaryDirectory(prefix="pentone-mumble-") as name:
        folder = Path(name)
        (folder / "mumble.ini").write_text(MUMBLE_SETTINGS.format(port=port, folder=folder))
        for each in ("cert", "key"):
            shutil.copy(site.folder / each, folder)
        if os.geteuid() == 0:  # It then runs as its own user.
            for path in (folder, *folder.iterdir()):
                shutil.chown(path, "mumble-server")
        with running(["/usr/sbin/murmurd", "-fg", "-ini", folder / "mumble.ini"], cwd=folder,
                     stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
            wait_for_port(port)
            return generate(site, [audio_only(site, LARGEST, "z1") | {"mumble": port}], seconds,
                            {"mumble-server": [server.pid]})


def through_bare_grpc(site: Any, seconds: int) -> Outcome:
    port = free_port()
    with running([BENCH / "bench-bare-relay", "--listen", f"127.0.0.1:{port}", "--tls-cert",
                  site.folder / "cert", "--tls-key", site.folder / "key"],
                 stderr=subprocess.DEVNULL) as server:
        wait_for_port(port)
        return generate(site, [audio_only(site, LARGEST, "z1") | {"relay": f"127.0.0.1:{port}"}],
                        seconds, {"bare gRPC": [server.pid]})


def peers(report: Report, seconds: int) -> None:
    report.begin("peers", f"speech alone, {LARGEST}")
    with prepared_site(LARGEST) as site:
        site.start()
        outcomes = {"audio-relay": generate(site, [audio_only(site, LARGEST, "z1")], seconds),
                    "bare gRPC": through_bare_grpc(site, seconds),
                    "mumble-server": through_mumble(site, seconds)}
    report.delays({name: outcome.delays["frames"] for name, outcome in outcomes.items()})
    print(f"{'':34}{'% of core':>10}{'MB':>9}{'µs/frame':>9}{'generator %':>13}{'others %':>10}")
    cost = {}
    for name, outcome in outcomes.items():
        usage = outcome.usage
        cost[name] = usage[name].percent * 1e4 * seconds / max(1, outcome.delays["frames"].count)
        print(f"{name:34}{usage[name].percent:10.1f}{usage[name].megabytes:9.0f}{cost[name]:9.1f}"
              f"{usage['load generator'].percent:13.1f}{usage['others'].percent:10.1f}")
    report.target("less CPU for a delivered frame than mumble-server",
                  f"{cost['audio-relay']:.1f} against {cost['mumble-server']:.1f} µs",
                  cost["audio-relay"] < cost["mumble-server"])
