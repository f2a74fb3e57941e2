"""Bad input gets a clear error, while a call on the same relay goes on undisturbed."""
import random
import signal
import socket

import grpc
import pytest
from harness import sound, wait_for
from harness.desk import Exchange, Floor, Headset
from harness.radio import Radio, usrp
from pentone.v1 import audio_relay_pb2, call_manager_pb2, config_store_pb2
from pentone.v1.call_pb2 import Call

Code = grpc.StatusCode


@pytest.fixture
def busy(new_site):
    """The site, with a desk talking on channel 1 from before the test until after it."""
    site = new_site
    site.config["channels"].append({"id": "spare", "zone": "north"})
    site.wait_until_ready = lambda ready=site.wait_until_ready: ready(apart_from="channel spare")
    site.start()
    radio = site.radios["1"]
    radio.call("471233")
    site.headset = Headset(site.relay())
    site.headset.keep_talking()
    wait_for(lambda: radio.keyed)
    before = len(radio.transmissions)
    yield site
    so_far = len(radio.current)
    wait_for(lambda: len(radio.current) > so_far + 8000, "the voice to go on")
    assert len(radio.transmissions) == before and site.headset.floor().state == Floor.GRANTED
    assert site.call_with("123", Call.ACTIVE)


def refusal(method, request):
    with pytest.raises(grpc.RpcError) as error:
        method(request)
    return error.value.code(), error.value.details()


def test_a_broken_opus_packet_is_rejected(busy):
    gateway = Exchange(busy.relay().AttachGateway)
    good = sound.encode(sound.whistle(500, 0.02))[0]
    listener = Headset(busy.relay(), "spare")
    gateway.send(audio_relay_pb2.AttachGatewayRequest(
        reports=[{"channel": "spare", "working": True}],
        frames=[{"channel": "spare", "opus": packet}
                for packet in (b"\xff", b"", b"\x18sixty ms", b"\x08" * 2000, good)]))
    busy.headset.request(frames=[{"channel": "1", "opus": b"\xff"}])

    assert listener.wait("frames").opus == good
    rejections = wait_for(lambda: gateway.all("rejections")) + [busy.headset.wait("rejections")]
    assert [(each.code, "Opus" in each.message) for each in rejections] == [(3, True)] * 5


def test_an_oversized_or_garbled_message_ends_only_its_own_stream(busy):
    other = Headset(busy.relay())
    other.request(frames=[{"channel": "1", "opus": bytes(2 << 20)}])
    error = other.wait_for_error()
    assert error.code() == Code.RESOURCE_EXHAUSTED and "larger than max" in error.details()

    request = call_manager_pb2.PlaceCallRequest(subscriber="1" * (2 << 20), desk="main")
    assert refusal(busy.calls().PlaceCall, request)[0] == Code.RESOURCE_EXHAUSTED
    raw = busy.connect(busy.north["call-manager"]).unary_unary("/pentone.v1.CallManager/PlaceCall")
    assert refusal(raw, b"\xff\xff") == (
        Code.INVALID_ARGUMENT, "the message is not a valid pentone.v1.PlaceCallRequest")


def test_an_unknown_channel_is_named(busy):
    busy.headset.request(frames=[{"channel": "9", "opus": b"\x08"}])
    assert busy.headset.wait("rejections").message == 'zone north has no channel "9"'
    other = Headset(busy.relay())
    other.channel = "2"
    assert other.press().message == 'zone north has no channel "2": it is in zone south'

    request = call_manager_pb2.PlaceCallRequest(subscriber="007", desk="main",
                                                selected_channels=["9"])
    assert refusal(busy.calls().PlaceCall, request) == (
        Code.NOT_FOUND, 'the site has no channel "9"')
    assert 'no channel "9"' in busy.cli("talk", "9", "--say", "hello", check=False).stderr


def test_a_second_gateway_cannot_take_a_channel(busy):
    rival = Exchange(busy.relay().AttachGateway)
    rival.send(audio_relay_pb2.AttachGatewayRequest(reports=[{"channel": "1", "working": True}]))

    assert rival.wait("rejections").message == "another gateway serves channel 1"


def test_an_invalid_site_changes_nothing_and_a_valid_one_does_not_interrupt(busy):
    store = busy.config_store()
    site = store.GetSite(config_store_pb2.GetSiteRequest(with_subscribers=True)).site
    site.calls.individual = "47KK3"
    site.subscribers[0].channels.append("9")

    assert refusal(store.ApplySite, config_store_pb2.ApplySiteRequest(site=site)) == (
        Code.INVALID_ARGUMENT,
        'calls.individual: "47KK3" has 2 address digits, but address_digits is 3\n'
        'subscribers[0].channels[1]: no channel has the id "9"')
    assert store.GetSite(config_store_pb2.GetSiteRequest()).revision.number == 1
    busy.config["channels"][0]["name"] = "Renamed"
    busy.apply()


def test_one_flow_through_dockers_proxy_stands_in_for_a_silent_radio(new_site):
    site, radio = new_site, new_site.radios["1"]
    gateway = site.north["radio-gateway"]
    gateway.arguments += ["--port-proxy", "127.0.0.2"]
    site.start()
    proxied, second_flow, stranger = (Radio(host, radio.gateway)
                                      for host in ("127.0.0.2", "127.0.0.2", "127.0.0.3"))
    try:
        stranger.send_code("471185")
        dropped = len(sound.frames_of(sound.five_tone("471185"))) + 1
        wait_for(lambda: gateway.metric("pentone_radio_datagrams_dropped_total") == dropped)
        # It is held meanwhile, so that it gets the three together.
        gateway.process.send_signal(signal.SIGSTOP)
        second_flow.socket.sendto(b"junk", radio.gateway)
        for flow in (proxied, second_flow):
            flow.socket.sendto(usrp(0, 0), radio.gateway)
        gateway.process.send_signal(signal.SIGCONT)
        proxied.send_code("471255")

        radio.wait_for_code("491258")
        assert [event.subscriber for event in site.events("CALL_RECEIVED")] == ["125"]
        assert gateway.metric("pentone_radio_datagrams_dropped_total") == dropped + 2

        # One that answers to the port that the gateway sends from is heard too.
        assert radio.last_sender != radio.gateway
        radio.gateway = radio.last_sender
        radio.call("471235")
    finally:
        for peer in (proxied, second_flow, stranger):
            peer.close()


def test_datagrams_from_strangers_and_garbage_are_counted_and_dropped(busy):
    radio = busy.radios["1"]
    with socket.socket(type=socket.SOCK_DGRAM) as stranger:
        frames = sound.frames_of(sound.five_tone("471255"))
        for frame in frames:
            stranger.sendto(usrp(0, 1, frame.tobytes()), radio.gateway)
    noise = random.Random(1)
    for _ in range(50):
        radio.socket.sendto(noise.randbytes(noise.randrange(1500)), radio.gateway)

    gateway = busy.north["radio-gateway"]
    wait_for(lambda: gateway.metric("pentone_radio_datagrams_dropped_total") == len(frames) + 50)
