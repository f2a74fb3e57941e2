"""Compose projects on a real Docker engine, each as a host on the network of prepare.sh."""
import contextlib
import json
import os
import subprocess

import yaml

from . import wait_for

LAN = os.environ["PENTONE_LAN"]
CENTRE, SECOND_HOST, OUTSIDE = f"{LAN}.1", f"{LAN}.2", f"{LAN}.10"
# What prepare.sh clears away.
PREFIX = "pentone-check-"
# Health is checked every 10 s, and a busy engine is slow to start twenty containers.
ENGINE_PATIENCE = 180


def docker(*arguments, check=True, **options):
    done = subprocess.run(["docker", *map(str, arguments)], capture_output=True,
                          timeout=2 * ENGINE_PATIENCE, **{"text": True, **options})
    assert done.returncode == 0 or not check, f"docker {arguments}: {done.stdout}{done.stderr}"
    return done


def in_folder(folder, image, *arguments):
    """The manual's `pentone` function."""
    return docker("run", "--rm", "--network", "none", "--user", f"{os.getuid()}:{os.getgid()}",
                  "-v", f"{folder}:/work", "-w", "/work", image, "pentone", *arguments)


def forget_udp_flows(port):
    """Those on the Docker host that a container began from this port."""
    subprocess.run(["nsenter", f"--net=/proc/{os.environ['PENTONE_HOST_PID']}/ns/net", "conntrack",
                    "-D", "-p", "udp", "--sport", str(port), "--dst", OUTSIDE], capture_output=True)


def latest_logs():
    names = docker("ps", "--all", "--filter", f"name=^{PREFIX}", "--format",
                   "{{.Names}} {{.Status}}").stdout.splitlines()
    logs = {name: docker("logs", "--tail", 8, name.split()[0], check=False) for name in names}
    return "".join(f"--- {name}\n{log.stdout}{log.stderr}" for name, log in sorted(logs.items()))


class Project:
    def __init__(self, folder, name, address=None, image="pentone"):
        """With `address`, its ports are published only there, as on a host of its own."""
        self.folder, self.name, self.address, self.image = folder, PREFIX + name, address, image
        self.network = f"{self.name}_default"

    def confine(self):
        """After `pentone init`. Names that Docker does not know are asked for on our network."""
        services = yaml.safe_load((self.folder / "compose.yaml").read_text())["services"]
        override = {"services": {name: {"dns": [OUTSIDE], "dns_search": ["."]}
                                 for name in services}}
        if self.address:
            override["networks"] = {"default": {"driver_opts": {
                "com.docker.network.bridge.host_binding_ipv4": self.address}}}
        (self.folder / "compose.override.yaml").write_text(yaml.safe_dump(override))

    def compose(self, *arguments, **options):
        environment = os.environ | {"COMPOSE_PROJECT_NAME": self.name, "PENTONE_IMAGE": self.image}
        return docker("compose", *arguments, cwd=self.folder, env=environment,
                      **({} if "input" in options else {"stdin": subprocess.DEVNULL}), **options)

    def up(self, *services):
        self.compose("up", "--detach", *services)

    def remove(self):
        if (self.folder / "compose.yaml").exists():
            self.compose("down", "--volumes", "--timeout", 0)

    def pentone(self, *arguments, **options):
        return self.compose("run", "--rm", "-T", "pentone", *arguments, **options)

    def container(self, service):
        return f"{self.name}-{service}-1"

    def inspect(self, service):
        return json.loads(docker("inspect", self.container(service)).stdout)[0]

    def services(self):
        return sorted(self.compose("config", "--services").stdout.split())

    def address_of(self, service):
        return self.inspect(service)["NetworkSettings"]["Networks"][self.network]["IPAddress"]

    def disconnect(self, service):
        docker("network", "disconnect", self.network, self.container(service))

    def connect(self, service):
        docker("network", "connect", "--alias", service, self.network, self.container(service))

    @contextlib.contextmanager
    def new_address(self, service, meanwhile=lambda: None):
        """Moves a running container, and has another hold its old address."""
        old, squatter = self.address_of(service), f"{self.name}-squatter"
        self.disconnect(service)
        try:
            # Docker gives out its lowest free address, so the old one is among the first.
            for number in range(5):
                docker("run", "--detach", "--name", f"{squatter}-{number}", "--label", squatter,
                       "--network", self.network, "--no-healthcheck", self.image, "sleep", "900")
                if f'"{old}"' in docker("inspect", f"{squatter}-{number}").stdout:
                    break
            meanwhile()
            self.connect(service)
            assert self.address_of(service) != old
            yield
        finally:
            docker("rm", "--force", *docker("ps", "-aqf", f"label={squatter}").stdout.split())

    def wait_until_healthy(self):
        names = [self.container(service) for service in self.services()]

        def healthy():
            states = docker("inspect", "--format", "{{.Name}} {{.State.Status}} "
                            "{{.State.Health.Status}}", *names).stdout.splitlines()
            others = [state for state in states if not state.endswith(" running healthy")]
            assert not others, others
            return True
        wait_for(healthy, "every container to be healthy", ignore=AssertionError,
                 patience=ENGINE_PATIENCE, pause=1)
