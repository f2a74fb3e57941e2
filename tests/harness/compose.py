"""Runs what a Compose file names as plain processes, since a test cannot count on a Docker engine.

Each gets its command, environment, secrets and volume at the paths that a container would have, as
a user that is not root, with all else read-only. They share a network of their own that has only
loopback, where every service's and host's name leads.
"""
import os
import shlex
import signal
import subprocess
from pathlib import Path

import yaml

from . import PATIENCE, wait_for

USER = "7400"


def read_compose(folder):
    """The services of a file that Debian's docker-compose accepts."""
    done = subprocess.run(["/usr/bin/docker-compose", "--profile", "tools", "config"], cwd=folder,
                          capture_output=True, text=True, check=True)
    assert not done.stderr, done.stderr
    # Compose 1 and 2 print what they have understood in different ways, so the file itself is used.
    compose = yaml.safe_load((folder / "compose.yaml").read_text())
    assert yaml.safe_load(done.stdout)["services"].keys() == compose["services"].keys()
    return compose


class Containers:
    def __init__(self, folder, prefix):
        """`prefix` has Pentone installed, and stands for the image."""
        self.folder, self.prefix = folder, prefix
        folder.mkdir()
        self.services, self.processes = {}, {}
        (folder / "passwd").write_text(f"pentone:x:{USER}:{USER}::/var/lib/pentone:/bin/false\n")
        self.names = ["localhost"]
        self.network = subprocess.Popen(
            ["unshare", "--user", "--map-root-user", "--net", "sh", "-c",
             "ip link set lo up && echo up && exec cat"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            env={"PATH": "/usr/sbin:/usr/bin:/sbin:/bin"})
        self.possible = self.network.stdout.readline() == b"up\n"

    def load(self, folder, host):
        compose = read_compose(folder)
        for name, service in compose["services"].items():
            files = {each: folder / compose["secrets"][each]["file"]
                     for each in service.get("secrets", [])}
            self.services[name] = {**service, "files": files, "host": host}
        self.names += [host, *compose["services"]]
        (self.folder / "hosts").write_text(f"127.0.0.1 {' '.join(self.names)}\n")

    def _command(self, name, command):
        service = self.services[name]
        mounts = [word for path in ("/usr", "/etc", "/bin", "/lib", "/lib64") if Path(path).exists()
                  for word in ("--ro-bind", path, path)]
        mounts += ["--ro-bind", self.prefix, "/opt/pentone", "--dev", "/dev", "--proc", "/proc",
                   "--ro-bind", self.folder / "hosts", "/etc/hosts",
                   "--ro-bind", self.folder / "passwd", "/etc/passwd"]
        for secret, file in service["files"].items():
            mounts += ["--ro-bind", file, f"/run/secrets/{secret}"]
        for volume in service.get("volumes", []):
            source, target = volume.split(":")[:2]
            (self.folder / source).mkdir(exist_ok=True)
            mounts += ["--bind", self.folder / source, target]
        for path in service["tmpfs"]:
            # Shared by the service's commands, as in one container.
            (self.folder / f"{name}-tmpfs").mkdir(exist_ok=True)
            mounts += ["--bind", self.folder / f"{name}-tmpfs", path]
        environment = {**service.get("environment", {}), "PATH": "/opt/pentone/bin:/usr/bin:/bin"}
        return ["nsenter", f"--target={self.network.pid}", "--user", "--net",
                "--preserve-credentials", "bwrap", "--unshare-user", "--unshare-pid",
                "--unshare-ipc", "--uid", USER, "--gid", USER, "--die-with-parent", *mounts,
                "--remount-ro", "/", "--chdir", "/", "--clearenv",
                *(word for item in environment.items() for word in ("--setenv", *item)),
                *(str(word).replace("$$", "$") for word in command)]

    def run(self, name, *command, **options):
        """As `docker compose run` does with a service that has an entry point, or else `exec`."""
        entry = self.services[name].get("entrypoint", [])
        return subprocess.run(self._command(name, [*entry, *command]), capture_output=True,
                              timeout=2 * PATIENCE, **{"text": True, **options})

    def stand_in_for_docker(self):
        """A script that does `docker compose run` and `exec`."""
        commands = {name: shlex.join(map(str, self._command(name, each.get("entrypoint", []))))
                    for name, each in self.services.items()}
        cases = "".join(f'  {name}) exec {line} "${{@:2}}" ;;\n' for name, line in commands.items())
        return f'shift 2\nwhile [[ $1 = -* ]]; do shift; done\ncase $1 in\n{cases}esac\nexit 1'

    def start(self, name):
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                self._command(name, ["pentone-entrypoint", *self.services[name]["command"]]),
                stdout=log, stderr=log, start_new_session=True)

    def kill(self, name):
        process = self.processes.pop(name)
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def up(self, *only):
        """Starts what is not running, and waits until it is healthy."""
        services = {name: self.services[name] for name in only or self.services}
        for name, service in services.items():
            if "profiles" not in service and name not in self.processes:
                self.start(name)
        for name in only or self.processes:
            check = self.services[name]["healthcheck"].get("test", [])[1:]
            wait_for(lambda: not check or self.run(name, *check).returncode == 0, name)

    def close(self):
        for name in list(self.processes):
            self.kill(name)
        self.network.communicate()
        for log in sorted(self.folder.glob("*.log")):
            print(f"--- {log.name}\n{log.read_text()[-1500:]}")
