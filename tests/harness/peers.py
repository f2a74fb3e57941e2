"""Other people's programs and stand-ins for devices, as the radio gateway meets them."""
import os
import select
import socket
import subprocess
import sys
import tty

from . import PATIENCE, clean_environment, free_port, wait_for


class Program:
    """A server on loopback that can be stopped and started again."""

    host = "127.0.0.1"

    def __init__(self, command, log):
        self.command, self.log, self.process = [str(word) for word in command], log, None

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self.command, stdin=subprocess.DEVNULL, stdout=log,
                                            stderr=log, env=clean_environment())
        wait_for(self.answers, self.command[0], ignore=OSError)

    def stop(self):
        self.process.kill()
        self.process.wait()

    def answers(self):
        socket.create_connection((self.host, self.port)).close()
        return True

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()
        print(f"--- {self.log.name}\n{self.log.read_text(errors='replace')[-2000:]}")


class Rigctld(Program):
    """Hamlib's dummy rig. Its squelch flips each time that it is read."""

    def __init__(self, folder, keying="RIG", host="127.0.0.1"):
        self.host, self.port = host, free_port()
        self.settings = {"hamlib": {"address": f"{host}:{self.port}"}}
        super().__init__(["rigctld", "-m", 1, "-P", keying, "-T", host, "-t", self.port],
                         folder / "rigctld.log")

    def ask(self, command):
        with socket.create_connection((self.host, self.port), PATIENCE) as connection:
            connection.sendall(f"{command}\n".encode())
            return connection.makefile().readline().strip()

    @property
    def keyed(self):
        return {"0": False, "1": True}[self.ask("t")]


class ModbusDevice(Program):
    """pymodbus with 16 coils. Discrete input N follows coil N + 8, so that a test can close it."""

    SERVER = """
import sys
import pymodbus
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartTcpServer

class Inputs(ModbusSequentialDataBlock):
    def getValues(self, address, count=1):
        return coils.getValues(address + 8, count)

class Coils(ModbusSequentialDataBlock):
    def setValues(self, address, values):
        print("coil", address - 1, int(values[0]), flush=True)
        super().setValues(address, values)

# pymodbus counts from 1.
coils = Coils(1, [False] * 16)
unit = ModbusSlaveContext(co=coils, di=Inputs(1, [False] * 8))
options = {}
if pymodbus.__version__.startswith("3.0."):
    options["allow_reuse_address"] = True
else:
    # Debian 13's version does not refuse an address that it lacks, as a device must.
    from pymodbus.pdu import ExceptionResponse
    from pymodbus.pdu.bit_message import ReadCoilsRequest
    read = ReadCoilsRequest.update_datastore

    async def read_or_refuse(request, context):
        if context.validate(request.function_code, request.address, request.count):
            return await read(request, context)
        return ExceptionResponse(request.function_code, ExceptionResponse.ILLEGAL_ADDRESS)
    ReadCoilsRequest.update_datastore = read_or_refuse
StartTcpServer(context=ModbusServerContext({1: unit}, single=False), ignore_missing_slaves=True,
               address=("127.0.0.1", int(sys.argv[1])), **options)
"""

    def __init__(self, folder):
        self.port = free_port()
        self.address = f"127.0.0.1:{self.port}"
        super().__init__([sys.executable, "-c", self.SERVER, self.port], folder / "modbus.log")

    def client(self):
        from pymodbus.client import ModbusTcpClient
        return ModbusTcpClient("127.0.0.1", port=self.port, timeout=PATIENCE)

    def coil(self, number):
        with self.client() as client:
            return client.read_coils(number, count=1, slave=1).bits[0]

    def set_coil(self, number, on):
        with self.client() as client:
            assert not client.write_coil(number, on, slave=1).isError()

    def writes_to(self, number):
        return [line.split()[2] for line in self.log.read_text().splitlines()
                if line.startswith(f"coil {number} ")]


class SvxLink(Program):
    """A repeater with no modules, which opens on a five-tone code."""

    def __init__(self, folder, opens_on):
        receives, transmits = (f"127.0.0.1:{free_port()}" for _ in range(2))
        self.squelch, self.ptt = folder / "svxlink-squelch", folder / "svxlink-ptt"
        self.settings = {
            # Its five-tone decoder reports a code after 120 ms of silence.
            "tail_time": "300ms",
            "pcm": {"listen": transmits, "peer": receives, "any_source_port": True, "rate": 16000},
            "keying": {"pty": {"path": str(self.squelch)}},
            "carrier": {"pty": {"path": str(self.ptt)}}}
        sections = {
            "GLOBAL": "LOGICS=RepeaterLogic CARD_SAMPLE_RATE=16000 CARD_CHANNELS=1",
            "RepeaterLogic": "TYPE=Repeater RX=Rx1 TX=Tx1 CALLSIGN=TEST IDLE_TIMEOUT=3 "
                             f"EVENT_HANDLER=/usr/share/svxlink/events.tcl OPEN_ON_SEL5={opens_on}",
            "Rx1": f"TYPE=Local AUDIO_DEV=udp:{receives} AUDIO_CHANNEL=0 SQL_DET=PTY "
                   f"PTY_PATH={self.squelch} DTMF_DEC_TYPE=INTERNAL SEL5_DEC_TYPE=INTERNAL "
                   "SEL5_TYPE=ZVEI1",
            "Tx1": f"TYPE=Local AUDIO_DEV=udp:{transmits} AUDIO_CHANNEL=0 PTT_TYPE=PTY "
                   f"PTT_PTY={self.ptt}"}
        config = folder / "svxlink.conf"
        config.write_text("".join("\n".join([f"[{name}]", *lines.split(), ""])
                                  for name, lines in sections.items()))
        super().__init__(["svxlink", f"--config={config}"], folder / "svxlink.log")

    def answers(self):
        return self.squelch.exists() and self.ptt.exists()

    def said(self):
        return self.log.read_text(errors="replace")

    def wait_until_it_says(self, text):
        wait_for(lambda: text in self.said(), f"SvxLink to say {text}")


class Terminal:
    """The far end of a pseudo-terminal, which can be unplugged."""

    def __init__(self, path):
        self.path, self.received = path, b""
        self.plug_in()

    def plug_in(self):
        self.far, self.near = os.openpty()
        tty.setraw(self.near)
        self.path.symlink_to(os.ttyname(self.near))

    def unplug(self):
        self.path.unlink()
        os.close(self.far)
        os.close(self.near)

    def read(self):
        """All that it has ever been sent."""
        while select.select([self.far], [], [], 0)[0]:
            self.received += os.read(self.far, 65536)
        return self.received

    def write(self, data):
        while data:
            data = data[os.write(self.far, data):]

    @property
    def keyed(self):
        """As SvxLink's letters say, or a CM108's report for GPIO3."""
        return self.read().endswith((b"O", b"\0\0\4\4\0"))

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.unplug()
