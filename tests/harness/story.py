"""What `pentone simulate` tells of a site."""
import json

from .site import pentone


class Story:
    """`site` is YAML. The lines of `script` may have semicolons between them."""

    def __init__(self, folder, site, script):
        (folder / "story.yaml").write_text(site)
        done = pentone("simulate", folder / "story.yaml", "-", input=script.replace("; ", "\n"))
        self.events = [json.loads(line) for line in done.stdout.splitlines()]
        assert not self.of("REQUEST_REFUSED")
        self.dialled = self.of("PHONE_CALL_PLACED", "number")
        self.sent = self.of("CODE_SENT", "code")
        states = dict(self.of("POINT_CHANGED", "point", "reason"))
        self.points_on = {point for point, state in states.items() if state == "ON"}

    def of(self, kind, *fields):
        """The events of one type; or one field of each, or several."""
        events = [event for event in self.events if event["type"] == kind]
        if len(fields) == 1:
            return [event.get(fields[0]) for event in events]
        return [tuple(map(event.get, fields)) for event in events] if fields else events
