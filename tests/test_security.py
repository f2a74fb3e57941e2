"""TLS, tokens, roles, zones and limits, on every method of the running services."""
import subprocess

import grpc
import pytest
from google.protobuf import descriptor_pb2, empty_pb2, unknown_fields
from harness import BIN, PATIENCE, clean_environment, wait_for
from harness.desk import Floor, Headset, Reader
from harness.secure import TOKENS, secure, sign_in, write_tokens
from harness.site import ZONE_PROGRAMS
from pentone.v1 import (audio_relay_pb2, call_manager_pb2, config_store_pb2, journal_pb2,
                        options_pb2)
from pentone.v1.call_pb2 import Call
from pentone.v1.priority_pb2 import PRIORITY_URGENT

Code = grpc.StatusCode
BY_ROLE = {options_pb2.ROLE_DISPATCHER: "night", options_pb2.ROLE_LISTENER: "guest",
           options_pb2.ROLE_GATEWAY: "edge", options_pb2.ROLE_SERVICE: "north"}
# Written out here, so that a slip in a .proto file cannot let a listener act.
READ_ONLY = ("Get", "List", "Watch", "Count", "TestLink", "ExchangeAudio")


@pytest.fixture
def site(new_site):
    secure(new_site)
    sign_in(new_site, "secret-root")
    new_site.start()
    return new_site


def code_of(act):
    try:
        act()
    except grpc.RpcError as error:
        return error.code()
    return Code.OK


def fields(data, *numbers):
    """What is at this path of field numbers in a message whose type Debian's Python lacks."""
    message = unknown_fields.UnknownFieldSet(empty_pb2.Empty.FromString(data))
    found = [field.data for field in message if field.field_number == numbers[0]]
    return found if len(numbers) == 1 else [x for each in found for x in fields(each, *numbers[1:])]


def methods_of(channel):
    """Each path and its roles, as the server's own reflection gives them."""
    reflect = channel.stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
    for name in fields(next(reflect(iter([b"\x3a\x00"]))), 6, 1, 1):
        if name.startswith(b"grpc."):
            continue
        files = fields(next(reflect(iter([b"\x22" + bytes([len(name)]) + name]))), 4, 1)
        for service in descriptor_pb2.FileDescriptorProto.FromString(files[0]).service:
            for method in service.method:
                yield (f"/{name.decode()}/{method.name}",
                       method.options.Extensions[options_pb2.access].roles)


def test_every_method_refuses_no_token_and_every_role_that_it_does_not_name(site):
    seen = []
    for service in [site.store, *site.north.values()]:
        channels = {}
        for name in [None, "nobody", *TOKENS]:
            sign_in(site, name and f"secret-{name}")
            channels[name] = site.connect(service)
        for path, roles in methods_of(channels[None]):
            def call(name):
                # A message that cannot be parsed shows that the call got in, and does nothing.
                return code_of(lambda: list(channels[name].stream_stream(path)(iter([b"\xff"]))))
            assert (call(None), call("nobody")) == (Code.UNAUTHENTICATED,) * 2, path
            assert call("root") == Code.INVALID_ARGUMENT, path
            for role, name in BY_ROLE.items():
                assert call(name) == (Code.INVALID_ARGUMENT if role in roles
                                      else Code.PERMISSION_DENIED), (path, name)
            if options_pb2.ROLE_LISTENER in roles:
                assert path.split("/")[2].startswith(READ_ONLY), path
            seen.append(path)
    sign_in(site, "secret-root")

    files = [audio_relay_pb2, call_manager_pb2, config_store_pb2, journal_pb2]
    declared = [f"/{service.full_name}/{method.name}" for file in files
                for service in file.DESCRIPTOR.services_by_name.values()
                for method in service.methods]
    assert sorted(seen) == sorted([*declared, "/pentone.v1.SelcallDecoder/WatchTones"])


@pytest.mark.parametrize("program", ["config-store", *ZONE_PROGRAMS])
@pytest.mark.parametrize("flag", ["--listen", "--metrics"])
def test_a_network_address_without_tls_refuses_to_start(program, flag, tmp_path):
    zone = [] if program == "config-store" else ["--zone", "north", "--state", tmp_path]
    done = subprocess.run([BIN / program, flag, "0.0.0.0:0", *zone], capture_output=True, text=True,
                          timeout=PATIENCE, env=clean_environment())

    assert done.returncode == 2 and "--tls-cert" in done.stderr and "--insecure" in done.stderr


def test_each_role_is_held_to_its_rights_and_the_journal_says_who_did_what(site):
    site.radios["2"].call("471243")

    def place(**more):
        request = call_manager_pb2.PlaceCallRequest(subscriber="123", desk="main", **more)
        return code_of(lambda: site.calls().PlaceCall(request))
    sign_in(site, "secret-north")
    assert place() == Code.PERMISSION_DENIED
    sign_in(site, "secret-guest")
    assert Headset(site.relay("south"), "2").press().reason == Floor.NOT_ALLOWED
    watch = site.config_store().WatchSite(config_store_pb2.WatchSiteRequest())
    assert not next(watch).tokens
    sign_in(site, "secret-night")
    assert place(priority=PRIORITY_URGENT) == Code.PERMISSION_DENIED
    assert place(forwarding={"user": "x"}) == Code.PERMISSION_DENIED

    site.answer(site.call_with("124", Call.RINGING), zone="north")
    headset = Headset(site.relay("south"), "2")
    assert headset.press(PRIORITY_URGENT).reason == Floor.NOT_ALLOWED
    assert headset.press().state == Floor.GRANTED
    site.config["calls"]["max_duration"] = "60s"
    site.config["subscribers"][0]["name"] = "Manager"
    site.apply()
    events = site.events("SITE_CHANGED", "CALL_ANSWERED", "TALK_STARTED")
    assert [event.user for event in events] == ["root", "night", "night", "root"]
    assert events[-1].changes == ["~ subscribers[118]: Director -> Manager",
                                  "~ calls.max_duration: 3m -> 1m"]

    site.credentials = None
    assert place() == Code.UNAVAILABLE


def test_a_token_works_in_every_zone_without_the_centre_until_it_is_revoked(site):
    secret = site.cli("token", "create", "driver", "--role", "dispatcher").stdout.strip()
    assert "is named driver" in site.cli("token", "create", "driver", "--role", "admin",
                                         check=False).stderr
    assert secret not in str(site.postgres.query(site.database, "SELECT * FROM tokens"))
    sign_in(site, secret)
    wait_for(lambda: site.status("south"), "the token to arrive", ignore=grpc.RpcError)
    relay = site.zones["south"]["audio-relay"]
    wait_for(lambda: b"driver" in (relay.folder / "site.pb").read_bytes(), "the copy on disk")
    assert secret.encode() not in (relay.folder / "site.pb").read_bytes()
    for service in (site.store, relay):
        service.stop()
    relay.start()
    site.wait_until_serving(relay)
    headset = Headset(site.relay("south"), "2")

    site.store.start()
    site.wait_until_serving(site.store)
    site.cli("token", "revoke", "driver")
    assert headset.wait_for_error().details() == "the token has been revoked"
    assert "is the last admin" in site.cli("token", "revoke", "root", check=False).stderr

    sign_in(site, "secret-guest")
    guest = Headset(site.relay())
    write_tokens(site, TOKENS.keys() - {"guest"})
    assert guest.wait_for_error().code() == Code.UNAUTHENTICATED
    sign_in(site, "secret-root")
    assert [(event.user, event.detail) for event in site.events("TOKEN_CREATED", "TOKEN_REVOKED")
            ] == [("root", "driver")] * 2


def test_a_token_for_one_zone_reaches_no_other(site):
    secret = site.cli("token", "create", "yard", "--role", "dispatcher", "--zone", "north").stdout
    site.radios["1"].call("471233")
    site.radios["2"].call("471243")
    theirs = site.call_with("124", Call.RINGING)
    site.events()
    sign_in(site, secret.strip())

    assert [call.subscriber.number for call in site.calls().ListCalls(
        call_manager_pb2.ListCallsRequest()).calls] == ["123"]
    assert {event.zone for event in site.journal().ListEvents(
        journal_pb2.ListEventsRequest()).events} == {"north"}
    for act in [lambda: site.status("south"), lambda: site.desk(desk="main"),
                lambda: site.answer(theirs), lambda: site.answer(theirs, desk="yard"),
                lambda: site.calls().GetCall(call_manager_pb2.GetCallRequest(id=theirs.id)),
                lambda: site.calls().PlaceCall(call_manager_pb2.PlaceCallRequest(
                    subscriber="124", desk="yard")),
                lambda: site.relay("south").ListChannels(audio_relay_pb2.ListChannelsRequest()),
                lambda: next(site.journal().WatchEvents(journal_pb2.WatchEventsRequest(
                    filter={"zone": "south"})))]:
        assert code_of(act) == Code.PERMISSION_DENIED
    assert site.answer(site.call_with("123", Call.RINGING, desk="yard"), desk="yard")

    sign_in(site, "secret-south")
    for act in [lambda: next(site.relay().ControlRelay(iter([]))),
                lambda: site.journal().AppendEvents(journal_pb2.AppendEventsRequest(
                    events=[{"id": "x", "zone": "north", "time": {}}])),
                lambda: site.config_store().AnnounceZone(config_store_pb2.AnnounceZoneRequest(
                    instance="x", address={"zone": "north", "call_manager": "127.0.0.1:1",
                                           "audio_relay": "127.0.0.1:1"}))]:
        assert code_of(act) == Code.PERMISSION_DENIED
    sign_in(site, "secret-root")


def test_a_caller_with_too_many_streams_is_refused_and_the_others_are_not(site):
    sign_in(site, "secret-guest")
    calls = site.calls()
    request = call_manager_pb2.WatchDeskRequest(desk="main")
    streams = [calls.WatchDesk(request) for _ in range(1000)]
    assert all(next(stream).desk == "main" for stream in streams)

    error = Reader(calls.WatchDesk(request)).wait_for_error()
    assert (error.code(), error.details()) == (Code.RESOURCE_EXHAUSTED,
                                               "guest has 1000 calls open already")
    sign_in(site, "secret-night")
    site.radios["1"].call("471233")
    site.call_with("123", Call.RINGING)
