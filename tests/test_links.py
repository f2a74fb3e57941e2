"""Links between three running zones with two traffic channels, and no centre."""
import hashlib
import json
import signal
import time

import pytest
from harness import sound, wait_for
from harness.desk import Exchange
from harness.radio import passes
from harness.site import LINK_KEY
from pentone.v1.call_manager_pb2 import ExchangeLinkFramesRequest, ListLinksRequest
from pentone.v1.link_pb2 import Link, LinkFrame

CHANNELS = {"north": ["1", "n2"], "south": ["2", "s2"], "east": ["e1", "e2"]}


@pytest.fixture
def network(new_site):
    """Each zone has two channels, and a desk of its own name that watches them."""
    site = new_site
    site.add_zone("east")
    for zone, channels in CHANNELS.items():
        for channel in set(channels) - set(site.radios):
            site.add_channel(channel, zone)
    site.config["desks"] = [{"id": zone, "zone": zone, "channels": channels}
                            for zone, channels in CHANNELS.items()]
    site.config["links"] = {"traffic_channels": "2"}
    site.start()
    return site


def kill_the_centre(site):
    site.store.stop(signal.SIGKILL)
    site.postgres.signal_all(signal.SIGKILL)
    site.postgres.process.wait()


def revive_the_centre(site):
    site.postgres.start()
    site.store.start()
    site.wait_until_serving(site.store)


def at(site, zone, *arguments, **options):
    """A command at the zone's own desk and call-manager."""
    return site.cli(*arguments, "--desk", zone, "--call-manager",
                    site.zones[zone]["call-manager"].address, **options)


def refusal(site, zone, *arguments):
    done = at(site, zone, *arguments, check=False)
    assert done.returncode == 1, done.stdout
    return done.stderr


def shown(site, zone, **fields):
    """Waits for the zone's desk to show such a link."""
    def fitting(desk):
        return [link for link in desk.links
                if all(getattr(link, name) == value for name, value in fields.items())]
    return fitting(site.desk(fitting, desk=zone, zone=zone))[0]


def links_of(site, zone):
    links = site.calls(zone).ListLinks(ListLinksRequest(with_ended=True)).links
    return [link for link in links if link.zone == zone]


def test_speech_and_messages_cross_zones_with_the_centre_dead(network):
    site, radios = network, network.radios
    kill_the_centre(site)

    assert at(site, "north", "link", "open", "1", "2").stdout.startswith("connected on traffic")
    passes(radios["1"], radios["2"], 500)
    passes(radios["2"], radios["1"], 700)
    text = "Brücke gesperrt; <b>мост</b> закрыт. " * 27
    assert at(site, "east", "link", "send", text, "--zone", "north").stdout == "delivered\n"
    assert shown(site, "north", unread=True).text == text
    assert at(site, "south", "link", "send", "Fog", "--broadcast").stdout == "sent\n"
    for zone in ("north", "east"):
        shown(site, zone, text="Fog", unread=True)
    assert at(site, "east", "link", "close").stdout == "read: Fog\n"

    assert at(site, "south", "link", "close", "2").stdout == "released\n"
    shown(site, "north", kind=Link.VOICE, outcome=Link.RELEASED)
    radios["2"].transmissions.clear()
    radios["1"].send(sound.whistle(500, 0.5))
    radios["1"].call("471233")
    assert not radios["2"].transmissions

    revive_the_centre(site)
    arrived = site.events("LINK_MESSAGE_RECEIVED")
    assert sorted((event.zone, event.note) for event in arrived) == [
        ("east", "Fog"), ("north", text), ("north", "Fog")]


def test_a_full_pool_is_busy_but_yields_to_priority_and_passes_an_emergency(network):
    site, radios = network, network.radios
    kill_the_centre(site)
    at(site, "north", "link", "open", "1", "2")
    at(site, "north", "link", "open", "n2", "e1")

    assert "network busy" in refusal(site, "south", "link", "open", "s2", "e2")
    assert "network busy" in refusal(site, "south", "link", "send", "Tea?", "--zone", "east")
    done = at(site, "south", "link", "send", "Fire", "--zone", "east", "--priority", "emergency")
    assert done.stdout == "delivered\n"
    assert shown(site, "east", unread=True).text == "Fire"
    assert [link.state for link in links_of(site, "north")] == [Link.CONNECTED] * 2

    freed = shown(site, "south", kind=Link.VOICE, state=Link.CONNECTED)
    forcing = at(site, "east", "link", "open", "e2", "2", "--priority", "high", "--json")
    assert json.loads(forcing.stdout)["pool_channel"] == freed.pool_channel
    for zone in ("north", "south"):
        shown(site, zone, id=freed.id, outcome=Link.FORCED_RELEASE)
    passes(radios["e2"], radios["2"], 500)
    radios["1"].transmissions.clear()
    passes(radios["2"], radios["e2"], 700)
    assert not radios["1"].transmissions

    at(site, "north", "link", "close", "n2")
    assert "busy or off" in refusal(site, "north", "link", "open", "1", "2", "--priority", "high")


def test_patches_and_calls_take_their_channels_from_the_same_pool(network):
    site = network
    site.config["desks"][0]["channels"] = ["1", "n2", "2", "s2"]
    site.apply()
    assert at(site, "north", "patch", "1", "2").stdout == "patched 1+2\n"
    passes(site.radios["1"], site.radios["2"], 500)
    site.radios["s2"].call("471243")
    at(site, "north", "answer")
    shown(site, "north", kind=Link.CALL, state=Link.CONNECTED)

    assert "network busy" in refusal(site, "east", "link", "open", "e1", "n2")
    at(site, "north", "hangup")
    at(site, "east", "link", "open", "e1", "s2")
    at(site, "north", "patch", "--end")
    at(site, "east", "link", "open", "e2", "2")
    assert "network busy" in refusal(site, "north", "patch", "1", "2")


class Tap(Exchange):
    """On a zone's medium, as another zone is."""

    def __init__(self, site, zone):
        super().__init__(site.calls(zone).ExchangeLinkFrames, wait_for_ready=True)
        self.put()

    def put(self, *frames):
        self.send(ExchangeLinkFramesRequest(frames=frames))

    def set_up(self):
        return self.wait("frames", lambda frame: body_of(frame).type == LinkFrame.SET_UP)


def body_of(frame):
    return LinkFrame.FromString(frame[16:])


def sealed(body, key):
    data = body.SerializeToString()
    return hashlib.blake2b(data, key=bytes.fromhex(key), digest_size=16).digest() + data


def test_a_forged_or_replayed_set_up_is_ignored_and_reported_also_after_a_restart(network):
    site = network
    heard = Tap(site, "north")
    wait_for(lambda: heard.messages)
    at(site, "north", "link", "open", "1", "2")
    recorded = heard.set_up()
    assert sealed(body_of(recorded), LINK_KEY) == recorded
    shown(site, "south", state=Link.CONNECTED)
    at(site, "north", "link", "close")
    shown(site, "south", outcome=Link.RELEASED)
    fresh = body_of(recorded)
    fresh.mark.run += 1
    fresh.token += 2

    def reported(*reasons):
        # For 2 s a copy counts as the medium's own echo, which is dropped without a report.
        time.sleep(2)
        tap = Tap(site, "south")
        tap.put(sealed(fresh, "00" * 32), recorded)
        wait_for(lambda: tuple(e.reason for e in site.events("LINK_INTRUDER")) == reasons)
        assert at(site, "east", "link", "open", "e1", "2").returncode == 0
        at(site, "east", "link", "close")
        assert not [frame for frame in map(body_of, tap.all("frames"))
                    if frame.token in (fresh.token, fresh.token - 2)]

    reported("FORGED", "REPLAYED")
    # With the caller gone, only the disk can tell the zone what it has heard before.
    site.north["call-manager"].stop(signal.SIGKILL)
    south = site.zones["south"]["call-manager"]
    south.stop(signal.SIGKILL)
    south.start()
    site.wait_until_serving(south)
    reported("FORGED", "REPLAYED", "FORGED", "REPLAYED")
    assert "INTRUDER" in site.cli("journal", "--type", "link_intruder").stdout


def test_keys_change_under_a_link_that_stays_up_and_the_old_one_is_then_refused(network):
    site = network
    kill_the_centre(site)
    at(site, "north", "link", "open", "1", "2")
    manager = ("--call-manager", site.north["call-manager"].address)

    def keys():
        lines = site.cli("link", "list", "--keys", "--json", *manager).stdout.splitlines()
        return [json.loads(line)["fingerprints"] for line in lines]

    new = site.cli("link", "key").stdout.strip()
    for step in ([LINK_KEY, new], [new, LINK_KEY], [new]):
        before = keys()[0]
        site.link_keys.write_text("\n".join(step))
        wait_for(lambda: len(now := keys()) == 3 and before not in now)
        assert at(site, "east", "link", "send", "Hello", "--zone", "north").stdout == "delivered\n"

    site.link_keys.write_text("not a key")
    wait_for(lambda: any("link.keys:1" in fault for fault in site.status().faults))
    passes(site.radios["1"], site.radios["2"], 500)
    beacon = LinkFrame(type=LinkFrame.BEACON, mark={"zone": "east"}, time=int(time.time()))
    Tap(site, "south").put(sealed(beacon, LINK_KEY))
    revive_the_centre(site)
    intruders = wait_for(lambda: site.events("LINK_INTRUDER"))
    assert [(event.zone, event.reason) for event in intruders] == [("south", "FORGED")]


def test_a_zone_with_a_broken_key_file_starts_and_takes_calls(network):
    site, manager = network, network.north["call-manager"]
    manager.stop()
    east = site.zones["east"]["call-manager"].address
    listing = ("link", "list", "--keys", "--call-manager", east)
    wait_for(lambda: "zone north is out of reach" in site.cli(*listing).stderr)
    assert "north" not in site.cli(*listing).stdout
    site.link_keys.write_text("garbage")
    manager.start()
    site.wait_until_serving(manager)

    assert any("link.keys:1" in fault for fault in site.status().faults)
    assert "equipment fault" in refusal(site, "north", "link", "open", "1", "2")
    site.radios["1"].call("471233")


def test_closing_a_channel_releases_its_speech_before_its_messages(network):
    site = network
    at(site, "north", "link", "send", "Fog", "--channel", "2")
    at(site, "north", "link", "open", "1", "2")
    shown(site, "south", kind=Link.VOICE, state=Link.CONNECTED)

    assert at(site, "south", "link", "close", "2").stdout == "released\n"
    assert at(site, "south", "link", "close", "2").stdout == "read: Fog\n"


def test_a_delivered_message_outlives_the_zone_and_a_dead_zone_is_named(network):
    site = network
    kill_the_centre(site)
    at(site, "north", "link", "open", "1", "2")
    at(site, "east", "link", "send", "Road closed", "--channel", "s2")
    south = site.zones["south"]["call-manager"]
    south.stop(signal.SIGKILL)

    shown(site, "north", outcome=Link.CHANNEL_FAILURE)
    assert "busy or off" in refusal(site, "north", "link", "send", "Hello", "--zone", "south")
    south.start()
    assert shown(site, "south", unread=True).text == "Road closed"
    shown(site, "south", kind=Link.VOICE, outcome=Link.RESTARTED)
    at(site, "north", "link", "open", "n2", "2")
    site.radios["1"].transmissions.clear()
    passes(site.radios["2"], site.radios["n2"], 500)
    assert not site.radios["1"].transmissions
