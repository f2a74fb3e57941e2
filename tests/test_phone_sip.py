"""The phone gateway against SIPp. Its lines ring at the desks unless a test has a patch."""
import socket

import numpy as np
import pytest
from harness import PATIENCE, free_port, sound, wait_for
from harness.exchange import Exchange
from harness.sip import Softphone, Trunk, dtmf, keys_in
from harness.sipp import Rtp, Sipp
from harness.site import Site
from pentone.v1.phone_call_pb2 import PhoneCall

TONE = sound.whistle(700, 0.6)
PAUSE = np.zeros(sound.RATE // 5, "<i2")


@pytest.fixture(scope="module")
def exchange(tmp_path_factory, postgres):
    site = Site(tmp_path_factory.mktemp("site"), postgres)
    try:
        site.start()
        yield Exchange(site)
    finally:
        site.close()


def wait_to_hear(heard, hz=700):
    wait_for(lambda: sound.seconds_at(hz, heard()) >= 0.4, f"{hz} Hz")


def test_it_registers_renews_and_keeps_a_call_when_the_registrar_then_refuses(exchange):
    trunk = exchange.plan(registers=True, user="depot")
    trunk.set_password("secret")
    with Sipp(trunk, "register", server=True):
        exchange.site.cli("config", "apply", exchange.site.write_config())
        exchange.wait_until_working()
    with Sipp(trunk, "call"):
        call = exchange.answer()
        status = exchange.wait_for_fault("403 Forbidden")
        assert status.state != status.NO_LINK
        exchange.end(call)

    wait_for(lambda: exchange.status().state == status.NO_LINK)


def test_a_missing_or_wrong_password_is_named_and_a_new_one_is_tried_at_once(exchange):
    trunk = exchange.plan(registers=True, user="depot")
    with Sipp(trunk, "challenge", server=True):
        status = exchange.apply_with_fault(f"sip-{trunk.name}: No such file")
    assert status.state == status.NO_LINK
    with Sipp(trunk, "wrong_password", server=True):
        trunk.set_password("guess")
        exchange.wait_for_fault("the user or the password is wrong")


def test_a_port_in_use_is_named_and_taken_once_it_is_free(exchange):
    trunk = exchange.plan()
    with socket.socket(type=socket.SOCK_DGRAM) as squatter:
        squatter.bind(("127.0.0.1", trunk.port))
        exchange.apply_with_fault("Address already in use")
    exchange.wait_until_working()


def test_a_trunk_on_every_address_takes_and_makes_calls_by_udp_and_tcp(exchange):
    trunk = exchange.plan(registers=True, user="depot")
    trunk.settings["listen"] = f"0.0.0.0:{trunk.port}"
    trunk.set_password("secret")
    with Sipp(trunk, "register", server=True) as registrar:
        exchange.site.cli("config", "apply", exchange.site.write_config())
        exchange.wait_until_working()
    assert f"Contact: <sip:depot@{trunk.address}" in registrar.messages()
    assert "0.0.0.0" not in registrar.messages()

    trunk = exchange.plan()
    trunk.settings["listen"] = f"0.0.0.0:{trunk.port}"
    exchange.site.apply()
    headset = exchange.listen()
    for scenario, tcp, hz in (("call", False, 700), ("offerless", True, 1200)):
        with Sipp(trunk, scenario, tcp=tcp) as sipp:
            call = exchange.answer()
            sipp.rtp.say(sound.whistle(hz, 0.6))
            wait_to_hear(headset.received, hz)
            exchange.end(call)
        assert "0.0.0.0" not in sipp.messages()
    with Sipp(trunk, "busy", server=True):
        assert exchange.ending(exchange.place()).reason == "BUSY"


def test_calls_that_are_busy_unanswered_redirected_or_cancelled(exchange):
    trunk = exchange.connect()
    with Sipp(trunk, "busy", server=True):
        assert exchange.ending(exchange.place()).reason == "BUSY"
    with Sipp(trunk, "redirect", server=True):
        assert "redirections are not followed" in exchange.ending(exchange.place()).detail
    headset = exchange.listen()
    with Sipp(trunk, "no_answer", server=True) as sipp:
        call = exchange.place()
        wait_for(lambda: np.abs(headset.received()).max(initial=0) > 4000, "our ringing tone")
        sipp.go_on()
        assert exchange.ending(call).reason == "NO_ANSWER"
    with Sipp(trunk, "early_media", server=True) as sipp:
        call = exchange.place()
        sipp.rtp.say(TONE)
        wait_to_hear(headset.received)
        exchange.end(call)


def test_a_call_to_a_server_by_name_answers_its_challenge_and_sends_keys(exchange):
    trunk = exchange.plan(user="depot")
    trunk.settings["server"] = f"localhost:{trunk.server_port}"
    trunk.set_password("secret")
    exchange.site.apply()
    with Sipp(trunk, "challenge_call", server=True) as sipp:
        call = exchange.place("*21#P77")
        wait_for(lambda: sipp.rtp.keys() == "77", "the keys")
        exchange.end(call)


def test_a_caller_who_cancels_stops_the_ringing(exchange):
    with Sipp(exchange.connect(), "cancel") as sipp:
        call = exchange.ringing()
        sipp.go_on()

    assert (call.number, call.name, call.called_number) == ("5551234", "Ann Caller", "100")
    assert exchange.ending(call).reason == "HUNG_UP"


def test_what_it_cannot_take_is_refused_and_counted(exchange):
    trunk = exchange.connect(line={"number": "100"}, peers=["127.0.0.8/30"])
    with Sipp(trunk, "forbidden", host="127.0.0.12"), Sipp(trunk, "not_found", number="200"):
        pass
    with Sipp(trunk, "no_common_codec"):
        pass
    with Sipp(trunk, "call", host="127.0.0.11"):
        call = exchange.answer()
        with Sipp(trunk, "no_free_line"):
            pass
        exchange.end(call)

    for code in (403, 404, 486, 488):
        assert exchange.count("refused", trunk, f'code="{code}",') >= 1
    assert "127.0.0.12" in exchange.gateway.log.read_text()


def test_a_call_on_hold_is_silent_stays_up_and_resumes(exchange):
    trunk = exchange.connect(media_timeout="3s")
    headset = exchange.listen()
    with Sipp(trunk, "hold") as sipp:
        call = exchange.answer()
        wait_for(lambda: sipp.rtp.peer)
        sipp.go_on()
        exchange.call(lambda call: call.on_hold)
        sipp.rtp.say(sound.whistle(1000, 0.4))
        wait_for(lambda: "OPTIONS sip:" in sipp.messages(), "the gateway to ask")
        sipp.go_on()
        exchange.call(lambda call: not call.on_hold)
        sipp.rtp.say(TONE)
        wait_to_hear(headset.received)
        exchange.end(call)

    assert sound.seconds_at(1000, headset.received()) == 0


def test_a_peer_that_vanishes_is_lost(exchange):
    with Sipp(exchange.connect(media_timeout="1s"), "vanish"):
        call = exchange.answer()

    assert exchange.ending(call).reason == "NO_LINK"


def test_calls_go_both_ways_over_tcp_and_without_an_offer(exchange):
    trunk = exchange.connect(transport="tcp")
    headset = exchange.listen()
    with Sipp(trunk, "offerless", tcp=True) as sipp:
        call = exchange.answer()
        sipp.rtp.say(TONE)
        wait_to_hear(headset.received)
        exchange.end(call)
    with Sipp(trunk, "cancelled", server=True, tcp=True) as sipp:
        call = exchange.place()
        wait_for(lambda: "180 Ringing" in sipp.messages())
        exchange.end(call)


def test_behind_nat_it_names_its_public_address_and_answers_where_audio_comes_from(exchange):
    trunk = exchange.connect(public_address="127.0.0.20", peers=["127.0.0.11"])
    headset, outside = exchange.listen(), Rtp("127.0.0.11")
    with Sipp(trunk, "call", host="127.0.0.11") as sipp:
        call = exchange.answer()
        outside.peer = wait_for(lambda: sipp.rtp.peer)
        outside.say(TONE)
        wait_to_hear(headset.received)
        wait_for(lambda: outside.packets, "RTP at the address that it came from")
        outside.close()
        exchange.end(call)

    assert "c=IN IP4 127.0.0.20" in sipp.messages()
    assert f"Contact: <sip:pentone@127.0.0.20:{trunk.port}>" in sipp.messages()


def test_bad_packets_strangers_and_another_trunk_disturb_no_call(exchange):
    trunk = exchange.connect()
    headset, stranger = exchange.listen(), Rtp("127.0.0.9")
    with Sipp(trunk, "call_and_hang_up") as sipp, socket.socket(type=socket.SOCK_DGRAM) as junk:
        call = exchange.answer()
        stranger.peer = wait_for(lambda: sipp.rtp.peer)
        bad_sip = [b"\xff" * 900, b"INVITE sip:100@host SIP/2.0\r\nVia: ",
                   b"SIP/2.0 two OK\r\n\r\n", b"BYE sip:100@host SIP/2.0\r\n\r\n"]
        bad_rtp = [b"\x80", b"\x00" * 172, b"\x8f\x00" + bytes(20), b"\x80\x65" + bytes(11),
                   b"\x90\x00" + b"\xff" * 30]
        for packet in bad_sip:
            junk.sendto(packet, ("127.0.0.1", trunk.port))
            with socket.create_connection(("127.0.0.1", trunk.port)) as connection:
                connection.sendall(packet)
        for packet in bad_rtp:
            sipp.rtp.socket.sendto(packet, sipp.rtp.peer)
        stranger.say(sound.whistle(1000, 0.2))
        stranger.close()
        Trunk(exchange.site, "another", ["another"])
        exchange.site.apply()
        sipp.rtp.say(TONE)
        wait_to_hear(headset.received)
        sipp.go_on()

    assert exchange.ending(call).reason == "HUNG_UP"
    assert sound.seconds_at(1000, headset.received()) == 0
    assert exchange.count("malformed", trunk, 'protocol="sip",') == len(bad_sip)
    assert exchange.count("malformed", trunk, 'protocol="rtp",') == len(bad_rtp)
    assert exchange.count("foreign_rtp", trunk, "") == 10
    assert all(line.startswith("{") for line in exchange.gateway.log.read_text().splitlines())


def test_keys_come_in_three_ways_and_none_is_heard_on_the_far_side(exchange):
    trunk, radio = exchange.plan(), exchange.site.radios["1"]
    exchange.site.config["phone_patches"] = [{
        "id": "patch", "lines": [exchange.line], "channels": ["1"],
        "day": {"mode": "overdial", "code": "48KKK8", "rings": 0, "digit_time": "30s"}}]
    exchange.site.apply()
    speech = np.concatenate([sound.whistle(500, 0.3), dtmf("4569", pause=0.06), TONE])
    assert keys_in(speech) == "4569"
    with Sipp(trunk, "info") as sipp:
        exchange.call(lambda call: call.state == PhoneCall.CALLING_RADIO)
        sipp.rtp.say(np.concatenate([PAUSE, dtmf("1", 0.06, 0)]))
        sipp.rtp.press("1")
        sipp.go_on()
        wait_for(lambda: "Signal=2" in sipp.messages())
        sipp.rtp.say(np.concatenate([PAUSE, dtmf("3"), PAUSE]))
        radio.wait_for_code("481238")
        call = exchange.call(lambda call: call.on_air)
        sipp.rtp.say(np.concatenate([PAUSE] * 5 + [speech]))
        wait_to_hear(radio.heard)
        radio.send(np.concatenate([PAUSE, speech]))
        wait_to_hear(sipp.rtp.heard)
        exchange.end(call)

    assert (keys_in(radio.heard()), keys_in(sipp.rtp.heard())) == ("", "")


@pytest.mark.parametrize("way, codec", [("info", "PCMA"), ("in_band", "PCMU")])
def test_baresip_gets_keys_in_the_way_that_is_set(exchange, way, codec):
    with Softphone(exchange.connect(keys=way), codec=codec) as phone:
        call = exchange.place("5551234P1#")
        phone.answer()
        wait_for(lambda: (keys_in(phone.heard()) if way == "in_band" else phone.keys()) == "1#")
        exchange.end(call)
        phone.wait_until_ended()


def test_a_call_outlasts_new_peers_but_not_a_new_account(exchange):
    trunk = exchange.connect()
    with Sipp(trunk, "call"):
        exchange.answer()
        trunk.settings["peers"] = ["127.0.0.11"]
        exchange.site.apply()
        with Sipp(trunk, "no_free_line", host="127.0.0.11"):
            pass
        trunk.settings["user"] = "other"
        exchange.site.apply()
    exchange.wait_until_working()
    with Sipp(trunk, "call"):
        exchange.end(exchange.answer())


@pytest.mark.parametrize("program", ["audio-relay", "phone-gateway"])
def test_calls_are_hung_up_without_the_relay_and_on_sigterm(exchange, program):
    service = exchange.site.north[program]
    with Sipp(exchange.connect(), "call"):
        exchange.answer()
        assert service.stop() == 0
    service.start()
    exchange.site.wait_until_ready()


@pytest.mark.parametrize("source, via, answered, code", [
    ("127.0.0.2", "127.0.0.1", "via", b"200"),
    ("127.0.0.2", "127.0.0.3", "source", b"403"),
    ("127.0.0.3", "127.0.0.1", "source", b"403")])
def test_only_through_dockers_proxy_is_a_request_taken_to_be_from_its_via(
        new_site, source, via, answered, code):
    trunk = Trunk(new_site)
    trunk.gateway.arguments += ["--port-proxy", "127.0.0.2"]
    new_site.start()
    port = free_port()
    with socket.socket(type=socket.SOCK_DGRAM) as sender, \
            socket.socket(type=socket.SOCK_DGRAM) as named:
        sender.bind((source, port))
        named.bind((via, port))
        sender.sendto("\r\n".join([
            "OPTIONS sip:100@trunk SIP/2.0", f"Via: SIP/2.0/UDP {via}:{port};branch=z9hG4bK1",
            "From: <sip:a@peer>;tag=1", "To: <sip:100@trunk>", "Call-ID: 1", "CSeq: 1 OPTIONS",
            "Content-Length: 0", "", ""]).encode(), ("127.0.0.1", trunk.port))

        receiver = named if answered == "via" else sender
        receiver.settimeout(PATIENCE)
        assert receiver.recv(2000).split()[1] == code
