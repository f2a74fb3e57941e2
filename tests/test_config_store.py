"""The config-store's API, on a real PostgreSQL."""
import contextlib
import subprocess
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from harness import wait_for
from harness.desk import Reader
from harness.postgres import PROGRAMS
from harness.site import Service
from pentone.v1 import config_store_pb2 as api
from pentone.v1 import journal_pb2, journal_pb2_grpc
from pentone.v1.event_pb2 import Event

Code = grpc.StatusCode


def code_of(method, request):
    try:
        method(request)
    except grpc.RpcError as error:
        return error.code()
    return Code.OK


def current(store, revision=0):
    return store.GetSite(api.GetSiteRequest(revision=revision, with_subscribers=True))


def test_rollback_brings_back_settings_and_subscribers_as_a_new_revision(centre):
    store = centre.config_store()
    first = current(store).site
    changed = current(store).site
    changed.calls.ring_time.seconds = 45
    changed.subscribers[0].name = "Chair"
    del changed.subscribers[1]
    store.ApplySite(api.ApplySiteRequest(site=changed, comment="Longer ringing"))

    assert store.RollbackSite(api.RollbackSiteRequest(revision=1)).number == 3
    assert current(store).site == first and current(store, 2).site == changed
    page = store.ListRevisions(api.ListRevisionsRequest(page_size=2))
    rest = store.ListRevisions(api.ListRevisionsRequest(page_token=page.next_page_token))
    assert [each.number for each in [*page.revisions, *rest.revisions]] == [3, 2, 1]
    assert [event.detail for event in centre.events("SITE_CHANGED")] == [
        "", "Longer ringing", "Roll back to revision 1"]
    assert code_of(store.RollbackSite, api.RollbackSiteRequest(revision=9)) == Code.NOT_FOUND


def test_of_concurrent_edits_of_one_revision_exactly_one_wins(centre):
    store = centre.config_store()
    read = current(store)

    def rename(name):
        request = api.ApplySiteRequest(site=read.site, etag=read.revision.etag)
        request.site.name = name
        return code_of(store.ApplySite, request)
    with ThreadPoolExecutor(8) as pool:
        codes = list(pool.map(rename, "abcdefgh"))
    assert codes.count(Code.OK) == 1 and codes.count(Code.ABORTED) == 7


def test_a_retry_or_an_unchanged_site_makes_no_revision(centre):
    store = centre.config_store()
    request = api.CreateSubscriberRequest(subscriber={"number": "007"}, request_id="r")
    assert store.CreateSubscriber(request) == store.CreateSubscriber(request)

    assert store.ApplySite(api.ApplySiteRequest(site=current(store).site)).number == 2
    without = store.GetSite(api.GetSiteRequest()).site
    assert store.ApplySite(api.ApplySiteRequest(site=without, keep_subscribers=True)).number == 2


def test_subscribers_are_resources(centre):
    store = centre.config_store()
    name = "Иванов'); DROP TABLE subscribers; --\\\"{,}%"
    made = store.CreateSubscriber(api.CreateSubscriberRequest(
        subscriber={"number": "007", "name": name, "channels": ["1"], "mdc_unit": "04a5"}))
    assert store.GetSubscriber(api.GetSubscriberRequest(number="007")) == made

    def found(query):
        request, numbers = api.ListSubscribersRequest(query=query, page_size=2), []
        while True:
            page = store.ListSubscribers(request)
            numbers += [each.number for each in page.subscribers]
            request.page_token = page.next_page_token
            if not request.page_token:
                return numbers
    assert found("иванов") == found("%") == ["007"] and found("12") == ["123", "124", "125"]

    update = api.UpdateSubscriberRequest(subscriber={"number": "007", "etag": made.etag},
                                         update_mask={"paths": ["channels"]})
    updated = store.UpdateSubscriber(update)
    assert (updated.name, list(updated.channels)) == (name, [])
    assert code_of(store.UpdateSubscriber, update) == Code.ABORTED
    for subscriber, code in [({"number": "007"}, Code.ALREADY_EXISTS),
                             ({"number": "7"}, Code.INVALID_ARGUMENT),
                             ({"number": "008", "mdc_unit": "04A5"}, Code.INVALID_ARGUMENT),
                             ({"number": "008", "channels": ["9"]}, Code.INVALID_ARGUMENT)]:
        request = api.CreateSubscriberRequest(subscriber=subscriber)
        assert code_of(store.CreateSubscriber, request) == code

    store.DeleteSubscriber(api.DeleteSubscriberRequest(number="007", etag=updated.etag))
    assert code_of(store.GetSubscriber, api.GetSubscriberRequest(number="007")) == Code.NOT_FOUND


def test_a_watch_sends_only_the_subscribers_that_changed(centre):
    store = centre.config_store()
    watch = Reader(store.WatchSite(api.WatchSiteRequest(with_subscribers=True)))
    first = wait_for(lambda: watch.messages)[0]
    assert first.reset_subscribers and len(first.subscribers) == 4
    store.UpdateSubscriber(api.UpdateSubscriberRequest(subscriber={"number": "123", "name": "N"}))
    store.DeleteSubscriber(api.DeleteSubscriberRequest(number="118"))
    watch.wait("deleted_subscribers")

    request = api.WatchSiteRequest(with_subscribers=True, etag=first.revision.etag)
    resumed = next(store.WatchSite(request))
    assert [each.name for each in watch.all("subscribers")[4:]] == ["N"]
    assert [each.name for each in resumed.subscribers] == ["N"]
    assert resumed.deleted_subscribers == ["118"] and not resumed.reset_subscribers


def test_applying_the_whole_site_sends_only_the_subscriber_that_changed(centre):
    watch = Reader(centre.config_store().WatchSite(api.WatchSiteRequest(with_subscribers=True)))
    wait_for(lambda: watch.messages)
    centre.config["subscribers"][2]["name"] = "N"
    centre.config["subscribers"].reverse()
    centre.apply()

    update = wait_for(lambda: watch.messages[1:])[0]
    assert [each.name for each in update.subscribers] == ["N"]
    assert not (update.reset_subscribers or update.site.subscribers or update.deleted_subscribers)


def test_a_new_name_reaches_a_running_zone(site):
    site.config_store().UpdateSubscriber(
        api.UpdateSubscriberRequest(subscriber={"number": "123", "name": "Night bus"}))
    wait_for(lambda: site.status().revision == 2)
    site.radios["1"].call("471233")

    assert site.desk().current_subscriber.name == "Night bus"


def append(journal, numbers):
    return journal.AppendEvents(journal_pb2.AppendEventsRequest(events=[
        Event(id=str(n), time={"seconds": 1000 + n // 3}, type=Event.CODE_HEARD, zone="z",
              channel="odd" if n % 2 else "even") for n in numbers])).appended


def test_the_journal_takes_each_event_once_and_pages_through_a_filter(centre):
    journal = centre.journal()
    assert (append(journal, range(200)), append(journal, range(100, 300))) == (200, 100)

    request = journal_pb2.ListEventsRequest(page_size=7, filter={
        "channel": "odd", "start_time": {"seconds": 1010}, "end_time": {"seconds": 1090}})
    ids = []
    while True:
        page = journal.ListEvents(request)
        ids += [int(event.id) for event in page.events]
        request.page_token = page.next_page_token
        if not request.page_token:
            break
    assert ids == list(range(269, 30, -2))
    assert centre.events(channel="' OR ''='") == []
    request.page_token = "x"
    assert code_of(journal.ListEvents, request) == Code.INVALID_ARGUMENT


def test_the_journal_counts_by_period_and_channel(centre):
    journal = centre.journal()
    append(journal, range(400))
    request = journal_pb2.CountEventsRequest(period={"seconds": 60}, filter={
        "start_time": {"seconds": 1010}, "end_time": {"seconds": 1080}})

    assert [(count.start_time.seconds, count.channel, count.events)
            for count in journal.CountEvents(request).counts] == [
        (1010, "even", 90), (1010, "odd", 90), (1070, "even", 15), (1070, "odd", 15)]
    request.filter.end_time.seconds = 1011 + 60 * 1000
    assert code_of(journal.CountEvents, request) == Code.INVALID_ARGUMENT


def test_a_caller_that_acts_for_a_user_has_that_users_name_and_rights(centre):
    def add(user):
        return lambda request: centre.config_store().CreateSubscriber(
            request, metadata=[("pentone-user", user)])
    request = api.CreateSubscriberRequest(subscriber={"number": "200"})

    assert code_of(add("bob dispatcher high"), request) == Code.PERMISSION_DENIED
    assert code_of(add("bob"), request) == Code.INVALID_ARGUMENT
    assert code_of(add("ann admin high"), request) == Code.OK
    assert current(centre.config_store()).revision.user == "ann"


def test_a_watch_misses_nothing_from_two_stores_and_resumes_after_an_outage(centre):
    second = Service("config-store", centre.folder / "second")
    second.arguments += centre.store.arguments[4:]
    centre.services.append(second)
    second.start()
    centre.wait_until_serving(second)
    journals = [centre.journal(), journal_pb2_grpc.JournalStub(centre.connect(second))]
    request = journal_pb2.WatchEventsRequest(filter={"zone": "z"})
    watch = Reader(journals[0].WatchEvents(request))
    request.cursor = wait_for(lambda: watch.messages)[0].cursor

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: append(journals[n % 2], range(20 * n, 20 * n + 20)), range(60)))
    centre.postgres.stop()
    assert code_of(journals[0].ListEvents, journal_pb2.ListEventsRequest()) == Code.UNAVAILABLE
    centre.postgres.start()
    append(journals[1], [1200])

    for reader in (watch, Reader(journals[1].WatchEvents(request))):
        reader.wait("events", lambda event: event.id == "1200")
        assert sorted(int(event.id) for event in reader.all("events")) == list(range(1201))


def test_a_database_from_a_later_release_is_refused(centre):
    centre.store.stop()
    centre.postgres.query(centre.database, "INSERT INTO migrations VALUES (999)")
    centre.store.start()

    with pytest.raises(grpc.RpcError, match="schema version 999"):
        centre.config_store().GetSite(api.GetSiteRequest(), wait_for_ready=True)
    assert not centre.serving(centre.store)


@contextlib.contextmanager
def holding(site, statement):
    """As a config-store would that was cut off in the middle of a transaction."""
    psql = subprocess.Popen([PROGRAMS / "psql", "-XAtq", site.postgres.connection(site.database)],
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    try:
        print(f"BEGIN; {statement};\n\\echo held", file=psql.stdin, flush=True)
        assert "held\n" in iter(psql.stdout.readline, "")
        yield
    finally:
        psql.communicate()


def test_a_store_that_was_cut_off_while_it_connected_keeps_no_other_out(centre):
    with holding(centre, f"SELECT pg_advisory_xact_lock({0x50656E74}, 1)"):
        centre.store.stop()
        centre.store.start()

        centre.wait_until_serving(centre.store)


def test_connections_that_a_store_has_given_up_do_not_pile_up_behind_a_lock(centre):
    def waiting():
        return set(centre.postgres.query(
            centre.database, "SELECT pid FROM pg_stat_activity "
                             "WHERE datname = current_database() AND wait_event_type = 'Lock'"))
    with holding(centre, "LOCK TABLE tokens"):
        first = wait_for(waiting, "the store's poll to wait")

        wait_for(lambda: (now := waiting()) and not now & first, "it to give way to the next")
