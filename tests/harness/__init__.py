"""What the end-to-end tests share."""
import os
import random
import resource
import socket
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ["PENTONE_BIN"])
# Only ever reached by a test that is failing, so it can suit the slowest machine.
PATIENCE = 30

_MOST_FILES = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
_claims = []


def _claim(port):
    """Keeps the port from every other test program, also while no server is listening on it."""
    claim = socket.socket(socket.AF_UNIX)
    try:
        claim.bind(f"\0pentone-test-port-{port}")
        with socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
            tcp.bind(("127.0.0.1", port))
            udp.bind(("127.0.0.1", port))
    except OSError:
        claim.close()
        return False
    _claims.append(claim)
    return True


def free_port(count=1):
    """The first of `count` in a row, which is even.

    They are below the ports that the kernel gives to clients, so that a restart finds them free,
    and below those of a trunk's RTP and of the demo.
    """
    # Each claim is an open file.
    resource.setrlimit(resource.RLIMIT_NOFILE, (_MOST_FILES, _MOST_FILES))
    while True:
        first = random.SystemRandom().randrange(10000, 16384 - count, 2)
        if all(_claim(port) for port in range(first, first + count)):
            return first


def wait_for(condition, what="a condition", ignore=(), patience=PATIENCE, pause=0.02):
    """Returns the first true value of `condition`."""
    deadline = time.monotonic() + patience
    while True:
        try:
            value = condition()
        except ignore as error:
            value = None
            what = f"{what.split(';')[0]}; {error}"
        if value:
            return value
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)


def clean_environment(**extra):
    inherited = {name: value for name, value in os.environ.items()
                 if not name.startswith(("PENTONE_", "PG"))}
    return inherited | extra
