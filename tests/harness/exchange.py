"""A running site whose trunk changes from test to test, and a desk that works its line."""
import copy

from pentone.v1 import call_manager_pb2 as api
from pentone.v1.phone_call_pb2 import PhoneCall

from . import wait_for
from .desk import Headset
from .sip import Trunk, add_gateway


class Exchange:
    """One site for all the tests, to which each adds a trunk of its own."""

    def __init__(self, site):
        self.site, self.calls = site, site.calls()
        self.gateway = add_gateway(site)
        self.plain = copy.deepcopy(site.config)
        self.trunks = 0

    def plan(self, **settings):
        self.trunks += 1
        self.line = f"line{self.trunks}"
        self.site.config = copy.deepcopy(self.plain)
        self.site.config["desks"][0]["channels"].append(self.line)
        return Trunk(self.site, f"trunk{self.trunks}", [self.line],
                     **{"media_timeout": "1m", **settings})

    def connect(self, **settings):
        trunk = self.plan(**settings)
        self.site.apply()
        return trunk

    def apply_with_fault(self, text):
        self.site.cli("config", "apply", self.site.write_config())
        return self.wait_for_fault(text)

    def status(self):
        channels = self.site.channel_statuses()
        return next((each for each in channels if each.channel == self.line), None)

    def wait_for_fault(self, text):
        return wait_for(lambda: (now := self.status()) and text in now.fault and now, text)

    def wait_until_working(self):
        wait_for(lambda: (now := self.status()) and now.state != now.NO_LINK and not now.fault)

    def call(self, fits):
        return wait_for(lambda: [
            call for call in self.calls.ListPhoneCalls(api.ListPhoneCallsRequest()).phone_calls
            if call.line == self.line and fits(call)], "the call")[0]

    def ringing(self):
        return self.call(lambda call: call.state == PhoneCall.RINGING)

    def connected(self):
        return self.call(lambda call: call.state == PhoneCall.CONNECTED)

    def answer(self):
        self.calls.AnswerPhoneCall(api.AnswerPhoneCallRequest(id=self.ringing().id, desk="main"))
        return self.connected()

    def place(self, number="5551234"):
        return self.calls.PlacePhoneCall(
            api.PlacePhoneCallRequest(number=number, line=self.line, desk="main"))

    def end(self, call):
        self.calls.EndPhoneCall(api.EndPhoneCallRequest(id=call.id, desk="main"))

    def ending(self, call):
        """The journal's word on how it ended."""
        return wait_for(lambda: [event for event in self.site.events("PHONE_CALL_ENDED")
                                 if event.call_id == call.id], "its end")[0]

    def listen(self):
        return Headset(self.site.relay(), self.line)

    def count(self, metric, trunk, label):
        return self.gateway.metric(f'pentone_phone_{metric}_total{{{label}trunk="{trunk.name}"')
