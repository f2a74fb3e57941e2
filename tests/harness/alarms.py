"""An alarm plan for the site."""
from .sip import Trunk


def add_plan(site, **settings):
    """29201 on channel 1 is `Man down`. Returns the trunk that its numbers are called on."""
    site.config["messages"] = [{"id": "down", "text": "Man down."},
                               {"id": "alarm-invitation", "text": "Speak now."}]
    site.config["alarm_plans"] = [{
        "id": "help", "channel": "1", "code": "292KK", "numbers": ["201"], "message_time": "1s",
        "pause": "1s", "labels": [{"digits": "01", "label": "Man down", "message": "down"}],
        **settings}]
    return Trunk(site, lines=["line1"])


def alarm_in(site, state, fits=lambda alarm: True, **where):
    """Waits for the desk to show such an alarm."""
    def found(desk):
        return [alarm for alarm in desk.alarms if alarm.state == state and fits(alarm)]
    return found(site.desk(found, **where))[0]
