"""The arm64 package's `pentone decode` under qemu-user, for scripts/check-arm64."""
import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import BIN, ROOT, sound

CROSS_ROOT = Path(os.environ["PENTONE_CROSS_ROOT"])
# The processor of a Raspberry Pi 4.
QEMU = [ROOT / "scripts/in-root", CROSS_ROOT, "qemu-aarch64", "-cpu", "cortex-a72"]
PACKAGED = "build/unpacked/usr/bin/pentone"


def run(*command, given=None):
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout


def events(output):
    """Without the measurements, whose last digit depends on the order of the sums."""
    return [{key: value for key, value in json.loads(line).items()
             if key not in ("start", "end", "snr_db", "offset_percent", "hz")}
            for line in output.splitlines()]


@pytest.mark.parametrize("standard, code", [
    ("zvei1", "81115"), ("ccir", "47123"), ("eea", "90210"), ("dtmf", "123#"), ("ctcss", "131.8"),
    ("mdc1200", "1828"), ("two-tone", "600.9,1153.4"), ("siren", "fire")])
def test_it_reads_a_noisy_signal_as_this_host_does(standard, code):
    clean = np.frombuffer(run(BIN / "pentone", "encode", "--standard", standard, code, "-o", "-"),
                          "<i2")
    noisy = (clean + np.random.default_rng(1).normal(0, 1000, len(clean))).astype("<i2").tobytes()
    decode = ["decode", "--json", "--standard", standard, "--rate", "8000", "-"]

    here = events(run(BIN / "pentone", *decode, given=noisy))
    assert here and {event["standard"] for event in here} == {standard}
    assert events(run(*QEMU, PACKAGED, *decode, given=noisy)) == here


def test_it_is_the_neon_code_that_runs():
    """The program with its symbols is used, as qemu names each function that it translates."""
    call = np.pad(sound.five_tone("81115"), 1600).tobytes()
    output = run(*QEMU, "-d", "in_asm", "-D", "build/translated", "build/bin/pentone", "decode",
                 "--json", "--rate", "8000", "-", given=call)

    assert [event["digits"] for event in events(output)] == ["81115"]
    kernels = set(re.findall(r"IN: _ZN7pentone5tones\d+N_\w+AdvanceBank",
                             (CROSS_ROOT / "build/translated").read_text()))
    assert kernels and all("N_NEON" in line for line in kernels), kernels
