"""Runs the manual's commands as they are written."""
import contextlib
import os
import re
import signal
import subprocess

from . import BIN, PATIENCE, ROOT, clean_environment
from .console import PASSWORD

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# What needs root, a Docker engine or a receiver; and the builds and benchmarks, which take minutes.
NOT_RUN = re.compile(r"sudo |docker (build|save) |pentone\(\) |rtl_fm |scripts/|cmake |bench/")
UNTIL_STOPPED = re.compile(r"(console|phone)-gateway --|pentone listen ")


def all_commands(page):
    """Each with the output that the page shows for it, or None."""
    found = []
    for kind, text in re.findall(r"```(sh|console)\n(.*?)```", page.read_text(), re.DOTALL):
        text = text.replace("\\\n", "")
        found += ([(line, None) for line in text.splitlines()] if kind == "sh"
                  else re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE))
    return found


def commands(page):
    """Those that can be run here."""
    return [(line, output) for line, output in all_commands(page) if not NOT_RUN.match(line)]


class Shell:
    """In a folder that looks like a checkout. What it starts is stopped when the `with` ends."""

    def __init__(self, folder, patience=2 * PATIENCE, **environment):
        self.patience = patience
        self.folder, self.stand_ins, self.groups = folder / "user", folder / "stand-ins", []
        for each in (self.folder / "build", self.stand_ins):
            each.mkdir(parents=True)
        for name, target in (("examples", ROOT / "examples"), ("proto", ROOT / "proto"),
                             ("build/bin", BIN)):
            (self.folder / name).symlink_to(target)
        path = [self.stand_ins, BIN, ROOT / "deploy/bin", os.environ["PATH"]]
        self.environment = clean_environment(PATH=":".join(map(str, path)), **environment)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for group in self.groups:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(group, signal.SIGKILL)

    def stand_in(self, program, script):
        (self.stand_ins / program).write_text(f"#!/bin/bash\n{script}\n")
        (self.stand_ins / program).chmod(0o755)

    def run(self, line, shown=None):
        """Asserts that it succeeds, or for a server that it keeps running."""
        output, place = self.stand_ins / "output", self.stand_ins / "place"
        with output.open("w") as file:
            process = subprocess.Popen(
                ["bash", "-euo", "pipefail", "-c", f"{line}\npwd > {place}"], cwd=self.folder,
                env=self.environment, stdin=subprocess.PIPE, stdout=file, stderr=file, text=True,
                start_new_session=True)
        self.groups.append(process.pid)
        lasts = UNTIL_STOPPED.match(line)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(PASSWORD + "\n", timeout=2 if lasts else self.patience)
        printed = output.read_text(errors="replace")
        assert process.returncode == (None if lasts else 0), f"{line}\n{printed}"
        assert shown in (None, printed), line
        if not lasts:
            self.folder = type(self.folder)(place.read_text().strip())
        return printed
