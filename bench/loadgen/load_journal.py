"""A journal of millions of events: how fast it is searched, and appended to."""
import random
import time
from collections.abc import Callable
from typing import Any

from load_report import Delays, Report
from load_rig import Shape, prepared_site
from load_usage import Meter, processes_of
from pentone.v1 import event_pb2, journal_pb2

Event = event_pb2.Event
ZONES, CHANNELS, DESKS, SUBSCRIBERS = 10, 1000, 100, 10_000
SECONDS_APART = 0.25
EVENTS_PER_CALL = 10
BATCH = 500
# A call's events. One call in a thousand ends with a rare one instead.
TYPES = ["CODE_HEARD", "CALL_RECEIVED", "CODE_SENT", "CALL_ANSWERED", "TALK_STARTED", "TALK_ENDED",
         "TRANSMISSION_RECORDED", "TRANSMISSION_RECORDED", "TRANSMISSION_RECORDED", "CALL_ENDED"]

# Rows are made by PostgreSQL, and indexed afterwards: appending them would take half an hour.
FILL = """
CREATE TEMPORARY TABLE indexes AS SELECT indexname, indexdef FROM pg_indexes
  WHERE tablename = 'events' AND indexname NOT IN (SELECT conname FROM pg_constraint);
DO $$ DECLARE each record; BEGIN
  FOR each IN SELECT * FROM indexes LOOP EXECUTE 'DROP INDEX ' || each.indexname; END LOOP;
END $$;
INSERT INTO events (id, time, type, zone, channel, subscriber, desk, call_id, code, body)
  SELECT zone || '.19b4a7c21f0.' || n, to_timestamp({start} + n * {apart}),
    CASE WHEN n % 10000 = 9999 THEN 'ALARM_RAISED' ELSE (ARRAY{types})[1 + n % {per_call}] END,
    zone, 'c' || channel, lpad((hashint4(-call) & 2147483647) % {subscribers} || '', 4, '0'),
    CASE WHEN n % {per_call} >= 3 THEN 'd' || channel % {desks} ELSE '' END,
    zone || '.call.' || call, '', '\\x{body}'
  FROM generate_series(0, {events} - 1) AS n,
    LATERAL (SELECT n / {per_call} AS call) AS a,
    LATERAL (SELECT (hashint4(call) & 2147483647) % {channels} AS channel) AS b,
    LATERAL (SELECT 'z' || channel % {zones} AS zone) AS c;
SET maintenance_work_mem = '1GB';
DO $$ DECLARE each record; BEGIN
  FOR each IN SELECT * FROM indexes LOOP EXECUTE each.indexdef; END LOOP;
END $$;
"""


def new_event(number: int) -> Any:
    chance = random.Random(number // EVENTS_PER_CALL)
    channel, subscriber = chance.randrange(CHANNELS), chance.randrange(SUBSCRIBERS)
    zone = f"z{channel % ZONES}"
    event = Event(id=f"{zone}.19b4a7c21f1.{number}", type=TYPES[number % EVENTS_PER_CALL],
                  zone=zone, channel=f"c{channel}", subscriber=f"{subscriber:04}",
                  subscriber_name=f"Radio {subscriber}", call_kind="INDIVIDUAL",
                  desk=f"d{channel % DESKS}" if number % EVENTS_PER_CALL >= 3 else "",
                  call_id=f"{zone}.call.{number // EVENTS_PER_CALL}", user="dispatcher",
                  priority="PRIORITY_NORMAL", code=f"4{subscriber:04}3", duration={"seconds": 9})
    event.time.GetCurrentTime()
    return event


def fill(site: Any, events: int, start: float) -> None:
    """Every row has the same body, of the usual size. Searches read only the columns."""
    for sql in (FILL.format(events=events, start=start, apart=SECONDS_APART, types=TYPES,
                            per_call=EVENTS_PER_CALL, zones=ZONES, channels=CHANNELS, desks=DESKS,
                            subscribers=SUBSCRIBERS, body=new_event(5).SerializeToString().hex()),
                "VACUUM ANALYZE events", "CHECKPOINT"):
        site.postgres.query(site.database, sql)


def searches(events: int, start: float) -> dict[str, Callable[[], dict[str, Any]]]:
    """Each makes a filter with new values. The last ones match little or nothing."""
    pick = random.Random(1).randrange

    def one_day() -> dict[str, Any]:
        first = int(start + pick(events) * SECONDS_APART)
        return {"start_time": {"seconds": first}, "end_time": {"seconds": first + 86400}}

    parts: dict[str, Callable[[], dict[str, Any]]] = {
        "nothing": dict, "day": one_day,
        "zone": lambda: {"zone": f"z{pick(ZONES)}"},
        "channel": lambda: {"channel": f"c{pick(CHANNELS)}"},
        "desk": lambda: {"desk": f"d{pick(DESKS)}"},
        "subscriber": lambda: {"subscriber": f"{pick(SUBSCRIBERS):04}"},
        "call": lambda: {"call_id": new_event(pick(events)).call_id},
        "type": lambda: {"types": [TYPES[pick(len(TYPES))]]},
        "types": lambda: {"types": ["CALL_RECEIVED", "CALL_PLACED", "CALL_ENDED"]},
        "rare types": lambda: {"types": ["ALARM_RAISED", "ALARM_CLOSED", "FAULT"]},
        "absent types": lambda: {"types": ["FAULT", "FAULT_CLEARED"]}}

    def search(name: str) -> Callable[[], dict[str, Any]]:
        return lambda: {field: value for part in name.split(" + ")
                        for field, value in parts[part]().items()}

    return {name: search(name) for name in (
        *parts, "channel + day", "subscriber + types", "channel + types", "desk + type + day",
        "zone + rare types", "desk + rare types", "channel + rare types", "channel + subscriber",
        "desk + subscriber", "zone + channel", "zone + desk", "channel + desk")}


def time_pages(journal: Any, search: Callable[[], dict[str, Any]]) -> Delays:
    times = []
    for _ in range(20):
        request = journal_pb2.ListEventsRequest(filter=search(), page_size=100)
        began = time.monotonic()
        journal.ListEvents(request)
        times.append(1000 * (time.monotonic() - began))
    return Delays.of(times, len(times))


def append(report: Report, site: Any, first: int, count: int) -> None:
    """One writer, with batches as large as a zone's."""
    requests = [journal_pb2.AppendEventsRequest(events=map(new_event, range(n, n + BATCH)))
                for n in range(first, first + count, BATCH)]
    journal, meter = site.journal(), Meter(processes_of(site))
    appended = sum(journal.AppendEvents(request).appended for request in requests)
    rate = appended / (time.monotonic() - meter.began)
    report.usage(meter.read())
    report.target("5,000 events a second appended", f"{rate:,.0f}, over {appended:,}", rate >= 5000)


def journal(report: Report, events: int) -> None:
    report.begin("journal", f"{events:,} events")
    start = time.time() - events * SECONDS_APART
    with prepared_site(Shape(1, 1, 1, 1)) as site:
        site.store.start()
        site.wait_until_serving(site.store)
        site.apply()
        fill(site, events, start)
        size = site.postgres.query(site.database, "SELECT pg_total_relation_size('events')")
        print(f"{int(size[0]) / events:.0f} bytes an event, with its indexes")
        stub = site.journal()
        pages = {name: time_pages(stub, search) for name, search in searches(events, start).items()}
        report.delays(pages)
        slowest = max(pages, key=lambda name: pages[name].p95)
        report.under(f"a page of the slowest search ({slowest}), p95", pages[slowest].p95, 50, "ms")
        append(report, site, events, min(events // 10, 200_000))
