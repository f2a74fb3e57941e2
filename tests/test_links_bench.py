"""bench/links runs, and on simulated air its figures agree with the arithmetic."""
import re
import subprocess
import sys

from harness import BIN, ROOT, clean_environment


def table(*arguments):
    done = subprocess.run([sys.executable, "-B", ROOT / "bench/links", *arguments], check=True,
                          capture_output=True, text=True,
                          env=clean_environment(PENTONE_BIN=str(BIN)))
    return [line.strip("| ").split(" | ") for line in done.stdout.splitlines()[3:]]


def numbers(cell):
    return [float(number) for number in re.findall(r"[\d.]+", cell)]


def test_a_set_up_frame_arrives_as_often_as_eight_tries_predict():
    rows = table("--only", "frames", "--frames", "10000")

    assert [row[1] for row in rows] == ["0.999345", "0.999997", "1.000000"]
    for _, predicted, measured in rows:
        expected, missed = (10000 * (1 - each) for each in (float(predicted), numbers(measured)[0]))
        assert abs(missed - expected) <= 4 * expected ** 0.5 + 1
    assert numbers(rows[0][2])[0] < 1


def test_duplex_sets_up_sooner_than_half_duplex_and_fading_slows_it():
    rows = table("--only", "handshakes", "--calls", "50")

    seconds = {(mode, air): numbers(mean)[0] for mode, air, _, _, mean, _ in rows}
    clear, fading = "32 of 32, p = 1", "8 of 32, p = 0.6"
    assert seconds["duplex", clear] < seconds["duplex", fading] < seconds["half duplex", fading]
