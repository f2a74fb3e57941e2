"""The manual's commands work, on the demo where they need a site."""
import json
import re

import pytest
from harness import BIN, ROOT, free_port, sound, wait_for
from harness.demo import Demo
from harness.manual import PAGES, Shell, commands
from harness.radio import Radio
from harness.site import ZONE_PROGRAMS

# The last test here runs the first, and test_deployment.py the others.
ELSEWHERE = ("running.md", "deploying.md", "operations.md")


def address():
    return f"127.0.0.1:{free_port()}"


@pytest.mark.parametrize("page", [page for page in PAGES
                                  if commands(page) and page.name not in ELSEWHERE],
                         ids=lambda page: page.name)
def test_a_pages_commands_work_on_the_demo(tmp_path, page):
    radio, state = Radio(), tmp_path / "demo"
    # A USRP peer silences the simulated radios, one of which the README calls.
    peer = [] if page.name == "README.md" else ["--usrp", f"{radio.listen},{radio.peer}"]
    with Demo("--state", state, *peer), \
            Shell(tmp_path, PENTONE_LISTEN=address(), PENTONE_WEB=address()) as shell:
        shell.environment |= dict(re.findall(r"export (\w+)=(.*)", (state / "env").read_text()))
        shell.stand_in("aplay", "cat > /dev/null")
        shell.stand_in("arecord", "head -c 8000 /dev/zero")
        (shell.folder / "secrets").mkdir()
        (shell.folder / "code.txt").write_text("246810\n")
        sound.write_wav(shell.folder / "cold-store.mp3", sound.whistle(700, 1))
        if page.name in ("api.md", "channels.md", "commands.md"):
            radio.call("471233")

        def recording(_):
            return json.loads(wait_for(lambda: shell.run(
                "pentone journal --type transmission_recorded -n 1 --json")))["recording"]
        for line, shown in commands(page):
            shell.run(re.sub(r"(?<=pentone recording )\S+", recording, line), shown)
    radio.close()


def test_a_site_starts_by_hand(tmp_path, postgres):
    ports = {program: address() for program in ("config-store", *ZONE_PROGRAMS)}
    # Free ports take the place of the default ones.
    places = {"PENTONE_" + name.upper().replace("-", "_"): port for name, port in ports.items()}
    with Shell(tmp_path, PGHOST=str(postgres.folder), PGUSER="pentone", **places) as shell:
        postgres.start()
        for program, port in ports.items():
            shell.stand_in(program, f'exec {BIN / program} --listen {port} "$@" 2> /dev/null')
        (shell.folder / "site.yaml").write_text(
            "zones: [{id: depot}]\nchannels: [{id: 1, radio: {simulated: {}}}]\ndesks: [{id: a}]")
        for line, shown in commands(ROOT / "docs/running.md"):
            shell.run(line, shown)

        wait_for(lambda: "idle" in shell.run("pentone status"), ignore=AssertionError)
