"""A new user on the Docker host, with the demo's site."""
import json
import re
import ssl
import urllib.request

import pytest
import yaml
from harness import wait_for
from harness.engine import CENTRE, ENGINE_PATIENCE, Project, docker, in_folder
from harness.radio import Radio


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("demo"), "demo")
    in_folder(project.folder, "pentone", "init", ".")
    project.confine()
    try:
        project.compose("up", "--detach", "--wait")
        yield project
    finally:
        project.remove()


def test_a_demo_radios_call_rings_in_the_console_and_is_in_the_journal(demo, browsers):
    origin = "https://localhost:7400"
    trust = ssl.create_default_context(cafile=demo.folder / "secrets/ca.crt")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}),
                                         urllib.request.HTTPSHandler(context=trust))
    assert opener.open(origin).status == 200
    password = (demo.folder / "secrets/admin.password").read_text().strip()
    page = browsers(host="localhost").sign_in_at(origin, "admin", password)

    wait_for(lambda: page.texts(".call.ringing"), "a call to ring", patience=ENGINE_PATIENCE)
    lines = demo.pentone("journal", "--json", "--type", "call_received").stdout.splitlines()
    assert "123" in [json.loads(line)["subscriber"] for line in lines]


def test_every_container_is_healthy_without_root_and_read_only(demo):
    demo.wait_until_healthy()

    for service in demo.services():
        name = demo.container(service)
        processes = docker("top", name, "-o", "pid,uid").stdout.splitlines()[1:]
        assert {process.split()[1] for process in processes} == {"7400"}, service
        mounts = docker("exec", name, "cat", "/proc/mounts").stdout
        assert re.findall(r"^\S+ / \S+ (r[ow])", mounts, re.MULTILINE) == ["ro"], service
        assert demo.inspect(service)["RestartCount"] == 0, service


def test_a_radio_on_the_docker_host_itself_is_acknowledged(demo):
    radio = Radio(CENTRE, (CENTRE, 34001))
    site = demo.folder / "site.yaml"
    config = yaml.load(site.read_text(), yaml.BaseLoader)
    config["channels"].append({"id": "3", "zone": "south",
                               "radio": {"usrp": {"listen": "0.0.0.0:34001", "peer": radio.peer}}})
    config["desks"][0]["channels"].append("3")
    site.write_text(yaml.safe_dump(config))
    try:
        in_folder(demo.folder, "pentone", "init", ".")
        demo.pentone("config", "apply", "-", input=site.read_text())
        demo.compose("up", "--detach", "--wait")
        radio.call("471303")
    finally:
        radio.close()
