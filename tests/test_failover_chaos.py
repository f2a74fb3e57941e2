"""A short run of bench/chaos. Its times are the benchmark's business, so their limits are wide."""
import subprocess
import sys

from harness import ROOT


def test_random_faults_lose_nothing_double_nothing_and_leave_nothing_keyed():
    done = subprocess.run([sys.executable, "-B", ROOT / "bench/chaos", "--faults", "15",
                           "--takeovers", "0", "--unkey-limit", "15"],
                          capture_output=True, text=True)

    assert done.returncode == 0, done.stdout + done.stderr
