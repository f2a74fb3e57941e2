"""What a site under Docker Compose must keep through restarts, restores and upgrades."""
from . import sound, wait_for


def fill(depot):
    """Gives it a missed call, a ringing emergency, a recording, a token and a user."""
    name = f"user{len(depot.journal())}"
    depot.cli("token", "create", name, "--role", "listener")
    depot.centre.compose("exec", "-T", "console", "console-gateway", "user", "set", name,
                         input="correct horse battery\n")
    radio = depot.radios["1"]
    radio.send(sound.whistle(500, 1))
    radio.call("471183")
    radio.call("471255")
    wait_for(lambda: not radio.keyed and recordings(depot), "a recording", pause=0.2)


def recordings(depot):
    """The audio of the first few, by id."""
    events = depot.journal("--type", "transmission_recorded")
    names = sorted(event["recording"] for event in events)[:5]
    return {name: depot.cli("recording", name, "-o", "-", text=False).stdout for name in names}


def holdings(depot):
    """What a site must keep."""
    depot.wait_until_well()
    desk = depot.status()["desk"]
    return {
        "site": depot.cli("config", "export").stdout,
        "tokens": depot.cli("token", "list").stdout,
        "users": depot.centre.compose("exec", "console", "console-gateway", "user", "list").stdout,
        "recordings": recordings(depot),
        "calls": {number: (call["id"], call["kind"]) for number, call in depot.calls().items()},
        "missed": [row["subscriber"]["number"] for row in desk["missed_calls"]],
        "events": {event["id"]: event for event in depot.journal()}}


def assert_all_kept(before, after):
    """There may be more events and recordings than there were."""
    for part, old in before.items():
        new = after[part]
        if part in ("events", "recordings"):
            new = {key: new.get(key) for key in old}
        assert new == old, part
