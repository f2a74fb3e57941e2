"""A radio, a browser and a telephone on another host, which reaches only the published ports."""
import signal
from types import SimpleNamespace

import pytest
from harness import sound, wait_for
from harness.browser import off_air, on_air
from harness.depot import SIP_PORT
from harness.desk import Headset
from harness.engine import CENTRE, OUTSIDE, docker, forget_udp_flows
from harness.sip import Softphone
from harness.telephone import converse, wait_for_tone


def test_a_radio_is_acknowledged_and_a_browser_talks_to_it_over_https(depot, browsers):
    radio = depot.radios["1"]
    password = (depot.folder / "secrets/admin.password").read_text().strip()
    page = browsers(host=CENTRE).sign_in_at(f"https://{CENTRE}:7400", "admin", password)
    radio.call("471233")
    page.see(".call.ringing", "123 Crew bus")

    page.hold_space()
    on_air(radio)
    page.let_go()
    off_air(radio)
    radio.send(sound.whistle(500, 2))
    page.hear(500, 1)


@pytest.fixture
def phone(depot):
    trunk = SimpleNamespace(site=depot, address=f"{CENTRE}:{SIP_PORT}",
                            server_port=depot.telephone_port)
    depot.radios["1"].transmissions.clear()
    with Softphone(trunk, host=OUTSIDE) as phone:
        yield phone


def test_a_radio_makes_a_softphone_ring_and_they_hear_each_other(depot, phone):
    radio = depot.radios["1"]
    radio.send_code("87601")
    assert phone.wait_until_rung() == "5551234"
    phone.answer()

    converse(phone, radio)
    phone.hang_up()
    wait_for(lambda: [event for event in depot.journal("--type", "phone_call_ended")
                      if event["reason"] == "HUNG_UP"], "the gateway to get the BYE", pause=0.2)


def test_a_softphone_calls_a_radio_and_is_hung_up_on_when_the_gateway_stops(depot, phone):
    radio = depot.radios["1"]
    phone.dial()
    phone.wait_until_connected()
    wait_for_tone(phone.heard, 1000, 0.1)
    phone.press("42")
    radio.wait_for_code("12142")
    converse(phone, radio)

    depot.centre.compose("stop", "north-phone")
    phone.wait_until_ended()


def test_a_radio_that_kept_sending_while_its_gateway_was_away_is_heard_again(depot):
    """The host remembers such a flow as one that leads to no container."""
    radio = depot.radios["1"]
    docker("kill", "--signal", signal.SIGKILL.name, depot.centre.container("north-radio"))
    radio.send(sound.whistle(500, 1))
    depot.centre.up()
    radio.send(sound.whistle(500, 1))
    depot.wait_until_well()

    radio.call("471255")


@pytest.mark.slow
def test_a_radio_that_a_desk_spoke_to_first_is_heard_at_the_gateways_new_address(depot):
    """The host remembers where a flow that a container began leads back to."""
    radio = depot.radios["unused"]
    headset = Headset(depot.relay(), "unused")
    headset.keep_talking()
    wait_for(lambda: radio.keyed, "the desk's speech")
    headset.release()
    off_air(radio)

    with depot.centre.new_address("north-radio"):
        radio.call_until_acknowledged("471403")


@pytest.mark.slow
def test_a_telephone_that_called_while_its_gateway_was_away_gets_through(depot, phone):
    depot.centre.compose("stop", "north-phone")
    phone.dial()
    depot.centre.up()
    depot.wait_until_well()
    phone.command("hangup")
    phone.wait_until_ended()

    phone.dial()
    phone.wait_until_connected()
    phone.press("42")
    depot.radios["1"].wait_for_code("12142")
    converse(phone, depot.radios["1"])
    phone.hang_up()


@pytest.mark.slow
def test_a_trunk_follows_its_container_to_a_new_address(depot, phone):
    with depot.centre.new_address("north-phone"):
        # As the manual says, since the gateway's own requests have begun a flow.
        forget_udp_flows(SIP_PORT)
        depot.wait_until_well()
        depot.radios["1"].send_code("87601")
        phone.answer()
        converse(phone, depot.radios["1"])
        phone.hang_up()
        phone.dial()
        phone.wait_until_connected()
        phone.hang_up()
