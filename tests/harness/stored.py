"""What a site has stored, as its API shows it; and a site that has stored some of everything."""
import hashlib
import json
import shutil
import signal
import subprocess

from google.protobuf.json_format import MessageToDict
from pentone.v1 import config_store_pb2, journal_pb2

from . import ROOT, clean_environment, sound
from .console import user_command


def backup(site, verb, path):
    subprocess.run([ROOT / "deploy/bin/pentone-backup", verb, path], check=True,
                   env=clean_environment(PENTONE_DATABASE=site.postgres.connection(site.database)))


def as_data(message):
    return MessageToDict(message, preserving_proto_field_name=True)


def centre_of(site):
    store, requests = site.config_store(), config_store_pb2
    revisions = store.ListRevisions(requests.ListRevisionsRequest()).revisions
    audio = store.GetMessageAudio(requests.GetMessageAudioRequest(id="down"))
    packets = hashlib.sha256(b"".join(audio.packets)).hexdigest()
    audio.ClearField("packets")
    return {
        "revisions": [{"revision": as_data(each), "site": as_data(store.GetSite(
            requests.GetSiteRequest(revision=each.number, with_subscribers=True)).site)}
            for each in revisions],
        "tokens": as_data(store.ListTokens(requests.ListTokensRequest())),
        "message": as_data(audio) | {"packets": packets}}


def journal_of(site):
    request = journal_pb2.ListEventsRequest(oldest_first=True, page_size=1000)
    return [as_data(event) for event in site.journal().ListEvents(request).events]


def desk_of(site):
    """What a restart must not lose."""
    desk = as_data(site.desk())
    # The sender's view of a message is in another zone's outbox.
    desk["links"] = [link for link in desk.get("links", []) if link.get("unread")]
    kept = {"calls": ("id", "kind", "state", "subscriber", "create_time"),
            "missed_calls": ("subscriber", "count", "last_time"),
            "alarms": ("id", "label", "create_time"), "patches": ("id", "channels"),
            "announcements": ("id", "scenario", "state", "start_time"),
            "receivers": ("channel", "mode"), "links": ("id", "text", "unread")}
    return {part: [{field: each.get(field) for field in fields} for each in desk.get(part, [])]
            for part, fields in kept.items()}


def fill(site):
    """Starts it, and ends with the centre stopped and events that only the outbox has."""
    for channel in "34":
        site.add_channel(channel)
    site.config["channels"].append({"id": "hall", "zone": "north",
                                    "loudspeaker": {"simulated": {}}})
    site.config["desks"][0]["channels"] += ["3", "4", "hall"]
    site.config |= {
        "links": {"traffic_channels": 2},
        "messages": [{"id": "down", "text": "Man down."}],
        "alarm_plans": [{"id": "help", "channel": "3", "code": "292KK",
                         "labels": [{"digits": "01", "label": "Man down"}]}],
        "scenarios": [{"id": "1", "parts": [{"targets": ["hall"],
                                             "steps": [{"message": "down"}]}]}]}
    site.start()
    site.config["subscribers"][0]["name"] = "Директор Müller"
    site.config["subscribers"].pop()
    site.apply()
    site.cli("speed-dial", "set", "7", "555 0100", "--name", "Workshop")
    sound.write_wav(site.folder / "down.wav", sound.whistle(700, 0.5))
    site.cli("message", "upload", "down", site.folder / "down.wav")
    for name in ("kept", "revoked"):
        site.cli("token", "create", name, "--role", "listener")
    site.cli("token", "revoke", "revoked")
    site.radios["1"].call("471233")
    site.radios["1"].call("471183")
    site.cli("answer")
    site.cli("hangup")
    centre = centre_of(site)
    site.events()
    site.store.stop()

    def order(*arguments):
        site.cli(*arguments, "--call-manager", site.north["call-manager"].address)
    site.radios["3"].send_code("29201")
    site.desk(lambda desk: desk.alarms)
    site.radios["1"].call("471245")
    order("patch", "3", "4")
    order("receiver", "4", "muted")
    order("link", "send", "Brücke gesperrt", "--zone", "north")
    order("announce", "scenario", "1")
    return centre


def save(site, folder):
    expected = {"centre": fill(site), "desk": desk_of(site)}
    assert all(expected["desk"].values()), expected["desk"]
    backup(site, "create", folder / "database.backup")
    for zone in site.zones.values():
        zone["call-manager"].stop(signal.SIGKILL)
    for zone in site.zones.values():
        for service in zone.values():
            if service.process:
                service.stop()
    # With its write-ahead log, as a crash leaves it.
    for path in site.north["call-manager"].folder.glob("outbox.sqlite*"):
        if not path.name.endswith("-shm"):
            shutil.copy(path, folder)
    site.store.start()
    site.wait_until_serving(site.store)
    expected["journal"] = journal_of(site)
    (folder / "site.yaml").write_text(site.cli("config", "export").stdout)
    user_command("set", "ann", "--role", "admin", "--users", folder / "users").check_returncode()
    (folder / "expected.json").write_text(json.dumps(expected, indent=1, ensure_ascii=False) + "\n")
