"""`pentone demo`, for as long as a `with` lasts."""
import subprocess
from pathlib import Path

from . import BIN, PATIENCE, clean_environment


class Demo:
    def __init__(self, *arguments):
        self.process = subprocess.Popen([BIN / "pentone", "demo", *arguments], text=True,
                                        stdout=subprocess.PIPE, env=clean_environment())
        self.ready = self.process.stdout.readline()
        assert self.ready.startswith("ready")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.terminate()
        self.process.communicate(timeout=PATIENCE)

    def wait_for_line(self, text):
        assert any(text in line for line in self.process.stdout)

    def children(self):
        pid = self.process.pid
        return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
