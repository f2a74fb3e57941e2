"""The `pentone` command, as a user runs it."""
import json
import signal
import subprocess
import wave

import numpy as np
import pytest
from harness import BIN, PATIENCE, ROOT, clean_environment, free_port, sound, wait_for
from harness.site import pentone

DEMO = ROOT / "examples/demo.yaml"


def objects(text):
    return [json.loads(line) for line in text.splitlines()]


def background(site, *arguments):
    return subprocess.Popen([BIN / "pentone", *arguments], text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.PIPE, env=clean_environment(**site.environment))


def test_config_check_needs_no_service_and_reports_every_error(tmp_path):
    assert pentone("config", "check", DEMO).stdout.startswith("valid: 2 zones, 6 channels")
    broken = tmp_path / "site.yaml"
    broken.write_text("zones: [{id: a}]\ncalls:\n  individual: 47KK3\n  grop: 470003\n")

    done = pentone("config", "check", "site.yaml", cwd=tmp_path, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.splitlines() == [
        'site.yaml:3: calls.individual: "47KK3" has 2 address digits, but address_digits is 3',
        'site.yaml:4: calls.grop: unknown key; did you mean "group"?']


def test_config_check_warns_of_a_burst_too_short_to_decode():
    done = pentone("config", "check", "-",
                   input="zones: [{id: a}]\ncalls: {group: 1234XXX 111XXXX 22XXXXX}")

    assert done.stderr.startswith("-:2: warning: calls.group: ")


@pytest.mark.parametrize("arguments", [
    [], ["dance"], ["config"], ["talk", "1"], ["call", "123", "--priority", "top"],
    ["demo", "--usrp", "127.0.0.1:34001"], ["listen", "1", "--duration", "5"],
    ["journal", "--since", "yesterday"]])
def test_wrong_usage_is_exit_status_2(arguments):
    done = pentone(*arguments, check=False)
    assert done.returncode == 2 and done.stderr and not done.stdout


def test_an_absent_site_is_named_with_the_way_out():
    address = f"127.0.0.1:{free_port()}"
    done = pentone("status", "--config-store", address, check=False)

    assert done.returncode == 1
    assert f"cannot reach {address}" in done.stderr and "--call-manager" in done.stderr


def test_simulate_runs_the_example():
    events = objects(pentone("simulate", DEMO, ROOT / "examples/emergency.script").stdout)

    assert [(event["at"], event["subscriber"], event["reason"]) for event in events
            if event["type"] == "CALL_ENDED"] == [(8, "123", "PREEMPTED"), (42, "125", "IDLE")]
    assert [event["code"] for event in events if event["type"] == "CODE_SENT"
            and event["channel"] == "1"] == ["491238", "491258"]


def test_simulate_shows_a_desk_and_refusals_and_crosses_zones():
    script = "0s answer\n1s call 124 desk yard\n3s heard 471246 on 2\n4s restart on 2\n5s show\n"
    events = {event["type"]: event for event in objects(
        pentone("simulate", DEMO, "-", input=script).stdout)}

    assert events["REQUEST_REFUSED"]["detail"] == "desk main has no ringing call"
    assert [(call["state"], call["desk"]) for call in events["DESK"]["state"]["calls"]] == [
        ("ACTIVE", "yard")]
    assert events["CALL_ENDED"]["reason"] == "IDLE"


def test_simulate_runs_nothing_of_a_wrong_script():
    done = pentone("simulate", DEMO, "-", check=False,
                   input="0s heard 471233\n1s herd 1\n2s heard 47Z\n3s talk on 9\n")

    assert (done.returncode, done.stdout) == (1, "")
    assert [line[:4] for line in done.stderr.splitlines()] == ["-:2:", "-:3:", "-:4:"]


def test_config_diff_apply_history_export_and_rollback(centre):
    exported = centre.cli("config", "export").stdout
    assert centre.cli("config", "diff", "-", input=exported).stdout == "no differences\n"
    centre.config["calls"]["max_duration"] = "2m"
    path = centre.write_config()

    assert centre.cli("config", "diff", path).stdout == "~ calls.max_duration: 3m -> 2m\n"
    assert "revision 2" in centre.cli("config", "apply", path, "-m", "Shorter").stdout
    assert "nothing changed" in centre.cli("config", "apply", path).stdout
    assert centre.cli("config", "apply", DEMO, "--if-revision", "1", check=False).returncode == 1
    assert "revision 3" in centre.cli("config", "rollback", "1").stdout
    assert "Shorter" in centre.cli("config", "history").stdout.splitlines()[2]
    assert centre.cli("config", "export").stdout == exported.replace("Revision 1", "Revision 3")


def test_a_shift_at_the_command_line(site, tmp_path):
    radio = site.radios["1"]
    watch = background(site, "watch", "--json")
    follow = background(site, "journal", "--follow", "--json", "--type", "call_ended")
    listen = background(site, "listen", "1", "-o", tmp_path / "heard.wav")
    assert listen.stderr.readline() == "listening to channel 1\n"

    refused = site.cli("talk", "1", "--say", "Anyone?", check=False)
    assert (refused.returncode, refused.stderr) == (
        1, "refused: channel 1 has no call: place one first\n")
    radio.call("471233")
    assert "123 (Crew bus)" in site.cli("status").stdout
    assert site.cli("answer").stdout == "in a call with 123 (Crew bus) on channel 1\n"
    site.cli("talk", "1", "-", input=sound.whistle(700, 1).tobytes(), text=False)
    radio.send(sound.whistle(500, 1))
    site.cli("hangup")
    assert json.loads(follow.stdout.readline())["reason"] == "ENDED_BY_DESK"

    call = background(site, "call", "124")
    site.radios["2"].wait_for_code("481248")
    site.radios["2"].send_code("471246")
    assert call.communicate(timeout=PATIENCE)[0] == "in a call with 124 (Tow truck) on channel 2\n"
    site.cli("call", "--fixed", "repeater")
    radio.wait_for_code("9E901")
    status = json.loads(site.cli("status", "--json").stdout)
    assert [each["channel"] for each in status["desk"]["calls"]] == ["2"]

    for process in (watch, follow, listen):
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 0
    assert [event["subscriber"] for event in objects(watch.stdout.read())
            if event["type"] == "CALL_ANSWERED"] == ["123", "124"]
    with wave.open(str(tmp_path / "heard.wav")) as file:
        heard = np.frombuffer(file.readframes(file.getnframes()), "<i2")
    assert sound.seconds_at(500, heard) > 0.5 and sound.seconds_at(700, heard) > 0.5
    assert sound.seconds_at(700, radio.heard()) > 0.9
    wait_for(lambda: "124 (Tow truck) answered desk main" in site.cli(
        "journal", "--subscriber", "124", "--since", "1h", "-n", "1").stdout)


def test_a_call_that_nobody_answers_fails(site):
    site.config["calls"]["answer_time"] = "500ms"
    site.apply()
    done = site.cli("call", "118", check=False)

    assert (done.returncode, done.stderr) == (1, "118 (Director): no answer\n")
