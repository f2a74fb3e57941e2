"""Radios that call, a dispatcher who answers, and one who talks without end."""
import itertools
import random
import threading
import time
from collections import Counter
from typing import Any, Callable

import grpc
from chaos_rig import Victim
from harness import sound
from harness.desk import Exchange, Floor
from pentone.v1 import audio_relay_pb2, call_manager_pb2, journal_pb2
from pentone.v1.call_pb2 import Call
from pentone.v1.event_pb2 import Event

# An emergency rings for this long, so that it has faults to survive.
RINGING_SECONDS = 15


def digits_of(tones: str) -> str:
    return "".join(itertools.accumulate(tones, lambda last, tone: last if tone == "E" else tone))


class Traffic:
    """Each number calls once, so each may be raised once."""

    def __init__(self, site: Any, chance: random.Random) -> None:
        self.site, self.chance = site, chance
        self.sent: dict[str, bool] = {}  # Whether it was an emergency.
        self.raised: Counter[str] = Counter()
        self.acknowledged: set[str] = set()
        self.accepted: set[str] = set()
        self.unkeyings: list[tuple[str, float]] = []
        self.running, self.speaking = True, True
        self.talker = Victim("talker", {"freeze": (lambda: setattr(self, "speaking", False),
                                                   lambda: setattr(self, "speaking", True))}, True)
        self.threads: list[threading.Thread] = []
        for work in (self._call, self._dispatch, self._talk):
            self._start(work)

    def _start(self, work: Callable[[], None]) -> None:
        self.threads.append(threading.Thread(target=work, daemon=True))
        self.threads[-1].start()

    def _call(self) -> None:
        while self.running:
            number = str(1001 + len(self.sent))
            emergency = self.sent[number] = self.chance.random() < 0.4
            self.site.radios["1"].send_code(f"47{number}{5 if emergency else 3}")
            time.sleep(self.chance.uniform(1, 1.6))

    def _dispatch(self) -> None:
        while self.running:
            time.sleep(1)
            try:
                calls = self.site.calls()
                request = call_manager_pb2.ListCallsRequest(page_size=1000)
                for call in calls.ListCalls(request, timeout=1).calls:
                    if call.kind == Call.EMERGENCY:
                        self._attend(calls, call)
            except (grpc.RpcError, AssertionError):
                continue

    def _attend(self, calls: Any, call: Any) -> None:
        if time.time() - call.create_time.seconds < RINGING_SECONDS:
            return
        self.accepted.add(call.subscriber.number)
        session = calls.AnswerCall(call_manager_pb2.AnswerCallRequest(id=call.id, desk="main"),
                                   timeout=1)
        calls.EndCall(call_manager_pb2.EndCallRequest(id=session.id, desk="main"), timeout=1)

    def _talk(self) -> None:
        packets = itertools.cycle(sound.encode(sound.whistle(700, 1)))
        request = audio_relay_pb2.ExchangeAudioRequest
        while self.running:
            time.sleep(0.2)
            stream = Exchange(self.site.relay().ExchangeAudio)
            stream.send(request(talk=[{"channel": "3", "desk": "main"}]))
            due = time.monotonic()
            while self.running and not stream.error:
                floors = [update.state for update in stream.all("floors")]
                if floors and floors[-1] in (Floor.ENDED, Floor.REFUSED):
                    break
                if floors and floors[-1] == Floor.GRANTED and self.speaking:
                    stream.send(request(frames=[{"channel": "3", "opus": next(packets)}]))
                due = max(due + 0.02, time.monotonic() - 0.1)
                time.sleep(max(0, due - time.monotonic()))
            stream.call.cancel()
            stream.send(None)

    def time_unkeying(self, cause: str) -> None:
        """The sender of channel 3 is about to go."""
        radio, start = self.site.radios["3"], time.monotonic()
        ended = len(radio.transmissions)

        def wait() -> None:
            while len(radio.transmissions) == ended and time.monotonic() - start < 20:
                time.sleep(0.005)
            self.unkeyings.append((cause, time.monotonic() - start))
        if radio.keyed:
            self._start(wait)

    def finish(self) -> list[str]:
        """Stops, and gives what is wrong."""
        self.running = False
        for thread in self.threads:
            thread.join()
        self.site.desk(lambda state: not any(call.acknowledgement_due for call in state.calls))
        time.sleep(3)
        desk = self.site.desk()
        bursts = map(digits_of, sound.multimon(self.site.radios["1"].heard()))
        self.acknowledged = {burst[2:6] for burst in bursts
                             if len(burst) == 7 and burst.startswith("49") and burst.endswith("8")}
        joined = self._read_journal()
        ringing = {call.subscriber.number for call in desk.calls}
        missed = {row.subscriber.number: row.count for row in desk.missed_calls}

        problems = [f"channel {name} is still keyed" for name, radio in self.site.radios.items()
                    if radio.keyed]
        problems += [f"{number} never called" for number in {*self.raised, *self.acknowledged}
                     if number not in self.sent]
        problems += [f"{number} is doubled" for number in self.sent
                     if self.raised[number] > 1 or missed.get(number, 0) > 1]
        for number in sorted(self.acknowledged & self.sent.keys()):
            elsewhere = self.accepted if self.sent[number] else {*missed, *joined}
            if not self.raised[number]:
                problems.append(f"{number} was acknowledged, and is not in the journal")
            if number not in ringing and number not in elsewhere:
                problems.append(f"{number} was acknowledged, and no desk has it")
        self.raised = +self.raised
        return problems if self.acknowledged else ["no call was acknowledged", *problems]

    def _read_journal(self) -> set[str]:
        """Counts what was raised. Returns those who called in during a session."""
        self.site.events()
        request = journal_pb2.ListEventsRequest(page_size=1000, filter={
            "types": [Event.CALL_RECEIVED, Event.CALL_REPEATED, Event.CALL_JOINED]})
        joined = set()
        while True:
            page = self.site.journal().ListEvents(request)
            for event in page.events:
                if event.type == Event.CALL_JOINED and self.sent.get(event.subscriber):
                    continue  # An emergency that was accepted during a session.
                self.raised[event.subscriber] += 1
                if event.type == Event.CALL_JOINED:
                    joined.add(event.subscriber)
            request.page_token = page.next_page_token
            if not page.next_page_token:
                return joined
