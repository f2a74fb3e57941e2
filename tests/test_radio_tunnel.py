"""The serial tunnel, between two pseudo-terminals."""
import os
import random
import select
import subprocess
import termios
import threading
import tty

import grpc
import pytest
from harness import BIN, PATIENCE, clean_environment, gateway, wait_for
from harness.desk import Exchange
from harness.peers import Terminal
from pentone.v1 import audio_relay_pb2


@pytest.fixture
def port(new_site, tmp_path):
    with Terminal(tmp_path / "radio-port") as port:
        gateway.start_with(new_site, usrp=True,
                           tunnel={"device": str(port.path), "baud": 115200, "stop_bits": 2})
        yield port


def connect(site):
    client = Exchange(site.relay().OpenSerial)
    client.send(audio_relay_pb2.OpenSerialRequest(channel="1"))
    wait_for(lambda: client.messages or client.error, "the port")
    return client


def test_every_byte_value_passes_both_ways_at_once(new_site, port, tmp_path):
    link = tmp_path / "desk-port"
    # More than any buffer on the way holds.
    there, back = (bytes(range(256)) + random.Random(seed).randbytes(200_000) for seed in (1, 2))
    with subprocess.Popen([BIN / "pentone", "serial", "1", "--link", link], stdout=subprocess.PIPE,
                          env=clean_environment(**new_site.environment)) as command:
        try:
            assert command.stdout.readline()
            with open(os.open(link, os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0) as desk:
                tty.setraw(desk)
                for write, data in ((desk.write, there), (port.write, back)):
                    threading.Thread(target=write, args=[data], daemon=True).start()
                received = b""
                while len(received) < len(back) or len(port.received) < len(there):
                    ready = select.select([desk, port.far], [], [], PATIENCE)[0]
                    assert ready, "the bytes stopped"
                    port.read()
                    received += desk.read(65536) if desk in ready else b""
        finally:
            command.terminate()

    assert received == back and port.received == there
    settings = termios.tcgetattr(port.near)
    assert settings[5] == termios.B115200 and settings[2] & termios.CSTOPB


def test_a_session_ends_with_its_port_or_its_link_and_the_next_one_works(new_site, port):
    site = new_site
    client = connect(site)
    port.unplug()
    assert client.wait_for_error().code() == grpc.StatusCode.UNAVAILABLE
    assert "No such file" in connect(site).error.details()

    port.plug_in()
    assert connect(site).messages
    site.north["audio-relay"].stop()
    site.north["audio-relay"].start()
    site.wait_until_ready()
    gateway.wait_until_well(site)

    client = connect(site)
    client.send(audio_relay_pb2.OpenSerialRequest(data=b"ID;"))
    wait_for(lambda: port.read() == b"ID;")
    wait_for(lambda: sum(message.written for message in client.messages) == 3)


def test_the_gateway_echoes_every_probe(site):
    request = audio_relay_pb2.TestLinkRequest(channel="1", probes=5)

    assert site.relay().TestLink(request).received == 5
