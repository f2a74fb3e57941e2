"""pentone-entrypoint, which starts each container's program."""
import signal
import subprocess

from harness import BIN, PATIENCE

ENTRYPOINT = BIN / "pentone-entrypoint"


def test_it_outlives_what_a_killed_program_left_running_and_exits_as_the_program_did(tmp_path):
    orphan = f"while kill -0 $$ 2> /dev/null; do sleep 0.05; done; touch {tmp_path}/unkeyed"
    done = subprocess.run([ENTRYPOINT, "sh", "-c", f"({orphan}) & kill -KILL $$"], timeout=PATIENCE)

    assert done.returncode == 128 + signal.SIGKILL
    assert (tmp_path / "unkeyed").exists()


def test_it_passes_a_signal_on():
    script = "trap 'exit 7' TERM; echo ready; while true; do sleep 0.05; done"
    process = subprocess.Popen([ENTRYPOINT, "sh", "-c", script], stdout=subprocess.PIPE)
    process.stdout.readline()
    process.terminate()

    assert process.wait(PATIENCE) == 7


def test_a_program_that_is_missing_is_named():
    done = subprocess.run([ENTRYPOINT, "no-such-program"], capture_output=True, text=True)

    assert (done.returncode, done.stderr) == (127, "no-such-program: No such file or directory\n")
