"""Signing in, roles and limits, tried without the page's good manners."""
import hashlib
import json
import ssl

import pytest
import websocket
from harness import sound, wait_for
from harness.console import PASSWORD, Console, RawPage, enlarge, user_command
from harness.secure import secure, sign_in
from test_programs import run

INVALID_ARGUMENT, PERMISSION_DENIED, UNIMPLEMENTED = 3, 7, 12


@pytest.fixture
def door(centre):
    """A console without zones."""
    console = Console(centre)
    console.start()
    return console


def refusal_of(console, cookie, origin=None):
    with pytest.raises(websocket.WebSocketBadStatusException) as error:
        RawPage(console, cookie, origin)
    return error.value.status_code


def test_a_listener_cannot_transmit_even_by_sending_the_message_directly(site, console):
    site.config["channels"][0]["open_working"] = True
    site.apply()
    radio, packets = site.radios["1"], sound.encode(sound.whistle(700, 0.4))
    listener = console.page("lee")
    assert listener.press()["reason"] == "NOT_ALLOWED"
    for packet in packets:
        listener.socket.send_binary(packet)
    for method in ["PlaceCall", "AnswerCall", "SendFixedCall", "SendTestTone", "CreatePatch"]:
        assert listener.call("CallManager." + method)["code"] == PERMISSION_DENIED

    dispatcher = console.page("dan")
    assert dispatcher.press(priority="PRIORITY_URGENT")["reason"] == "NOT_ALLOWED"
    assert dispatcher.press()["state"] == "GRANTED"
    for packet in sound.encode(sound.whistle(500, 0.4)):
        dispatcher.socket.send_binary(packet)
    wait_for(lambda: radio.transmissions, "the dispatcher's speech")
    assert sound.seconds_at(500, radio.heard()) > 0 == sound.seconds_at(700, radio.heard())


def test_a_page_is_held_to_its_desks_its_role_and_the_limits(site, console):
    page, admin = console.page("yan", "yard"), console.page("ann")
    page.send(desk="main")
    page.wait("refusal", lambda cause: "has no desk" in cause)
    assert page.press("2")["reason"] == "NOT_ALLOWED"
    place = "CallManager.PlaceCall"
    for who, method, request, code in [
            (page, place, {"subscriber": "123", "desk": "main"}, PERMISSION_DENIED),
            (page, place, {"subscriber": "123", "priority": "PRIORITY_HIGH"}, PERMISSION_DENIED),
            (page, place, {"subscriber": "1" * 65}, INVALID_ARGUMENT),
            (page, place, {"subscribe": "123"}, INVALID_ARGUMENT),
            (page, "Console.ReadSiteText", {}, PERMISSION_DENIED),
            (page, "ConfigStore.DeleteSubscriber", {"number": "123"}, PERMISSION_DENIED),
            (page, "CallManager.WatchDesk", {}, UNIMPLEMENTED),
            (admin, place, {"subscriber": "123", "forwarding": {"user": "x"}}, PERMISSION_DENIED),
            (admin, "Journal.AppendEvents", {}, UNIMPLEMENTED),
            (admin, "Console.ApplySiteText", {"text": "eDog"}, INVALID_ARGUMENT)]:
        assert who.call(method, **request)["code"] == code, (method, request)

    for text in ["", "[" * 50_000, '{"talk": 1}', '{"desk": "\\ud800"}', '{"%s": 1}' % ("я" * 300)]:
        seen = len(page.all("refusal"))
        page.socket.send(text)
        wait_for(lambda: len(page.all("refusal")) > seen, f"a refusal of {text[:20]!r}")
    assert page.call(place, subscriber="123")["code"] == 0
    page.socket.send(" " * 130 * 1024)
    page.wait_until_closed()
    assert [(event.desk, event.user) for event in site.events("CALL_PLACED")] == [("yard", "yan")]


def test_a_page_that_does_not_read_is_dropped_and_delays_nobody(site, console):
    enlarge(site, channels=2, subscribers=1000)
    other = console.page("dan")
    deaf = websocket.create_connection(f"ws://{console.host}/socket", cookie=console.cookie("lee"),
                                       origin=console.origin, http_no_proxy=["127.0.0.1"])
    everybody = {"method": "Console.FindSubscribers", "json": '{"pageSize": 1000}'}

    def dropped():
        try:
            for _ in range(20):
                deaf.send(json.dumps({"call": everybody}))
        except OSError:
            return True
        assert other.call("Console.FindSubscribers", query="00999")["code"] == 0
    wait_for(dropped, "the page to be dropped")
    wait_for(lambda: console.metric("pentone_console_pages") == 1, "the other page alone")


def test_only_its_own_page_with_a_sign_in_gets_in(door):
    signed_in = door.sign_in("dan")
    cookie, *attributes = signed_in.headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "SameSite=Strict"} <= set(attributes)
    policy = door.request("GET", "/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy

    assert refusal_of(door, cookie + "0") == refusal_of(door, None) == 401
    assert refusal_of(door, cookie, "http://127.0.0.1:1") == 403
    assert door.sign_in("dan", Origin=None).status == 403
    assert door.request("GET", "/", Host="other.invalid").status == 421
    assert door.request("GET", "/../users").status == 404
    assert door.request("POST", "/sign-in", "{").status == 400
    assert door.request("POST", "/sign-in", "x" * 9000).status == 413
    assert door.request("GET", "/", Cookie="x" * 17000).status == 431

    page = RawPage(door, cookie)
    assert page.wait("user")["name"] == "dan"
    door.request("POST", "/sign-out", Cookie=cookie)
    page.wait_until_closed()
    assert refusal_of(door, cookie) == 401


def test_guessing_is_barred_and_the_log_has_no_password(door):
    assert door.sign_in(PASSWORD, "").status == 401
    assert [door.sign_in("dan", "guess").status for _ in range(6)] == [401] * 5 + [429]

    assert 0 < int(door.sign_in("dan").headers["Retry-After"]) <= 300
    assert door.sign_in("ann").status == 204
    assert PASSWORD not in door.log.read_text() + door.users.read_text()


def test_users_change_without_a_restart_and_a_broken_file_changes_nothing(door):
    dan, lee = (RawPage(door, door.cookie(name)) for name in ("dan", "lee"))
    door.user("set", "dan", "--role", "listener")
    dan.wait_until_closed()
    assert RawPage(door, door.cookie("dan")).wait("user")["role"] == "ROLE_LISTENER"
    assert "dan listener high *\n" in door.user("list")
    door.user("set", "dan", "--password", password="новый пароль")
    wait_for(lambda: door.request("GET", "/") and door.metric("pentone_console_pages") == 1)
    assert (door.sign_in("dan").status, door.sign_in("dan", "новый пароль").status) == (401, 204)

    for arguments, cause in [(["set", "new", "--role", "boss"], "admin, dispatcher or listener"),
                             (["set", "new"], "at least 10"), (["remove", "new"], "no user new")]:
        done = user_command(*arguments, "--users", door.users, password="short")
        assert done.returncode == 1 and cause in done.stderr
    with door.users.open("a") as file:
        file.write("eve admin\n")
    wait_for(lambda: "users:6: expected a name" in door.log.read_text(), "the complaint")
    assert lee.open and door.sign_in("ann").status == 204


@pytest.mark.parametrize("arguments, cause", [
    (["--web", "0.0.0.0:0"], "give --web-cert and --web-key, or --insecure"),
    (["--web", "127.0.0.1:0", "--origin", "dispatch"], "is not like https://"),
    (["--web", "127.0.0.1:0", "--web-cert", "/", "--web-key", "/"], "no readable PEM")])
def test_it_does_not_start_unsafely(tmp_path, arguments, cause):
    user_command("set", "ann", "--users", tmp_path / "users")
    done = run("console-gateway", "--users", tmp_path / "users", "--state", tmp_path / "state",
               "--listen", "127.0.0.1:0", *arguments)

    assert done.returncode == 1 and cause in done.stderr


def test_over_https_with_tokens_the_consoles_token_caps_its_users(new_site, browsers):
    site, folder = new_site, new_site.folder
    secure(site)
    (folder / "web").write_text("secret-web")
    with (folder / "tokens").open("a") as tokens:
        tokens.write(f"web dispatcher high {hashlib.sha256(b'secret-web').hexdigest()} for-users\n")
    sign_in(site, "secret-root")
    site.start()
    console = Console(site)
    console.arguments += ["--web-cert", folder / "cert", "--web-key", folder / "key",
                          "--tls-ca", folder / "cert", "--token-file", folder / "web"]
    console.origin = f"https://{console.host}"
    console.tls = ssl.create_default_context(cafile=folder / "cert")
    console.start()
    cookie = console.sign_in("ann").headers["Set-Cookie"]
    assert cookie.startswith("__Host-") and "; Secure" in cookie

    admin = console.page("ann")
    assert admin.call("ConfigStore.DeleteSubscriber", number="123")["code"] == PERMISSION_DENIED
    assert admin.press(priority="PRIORITY_EMERGENCY")["reason"] == "NOT_ALLOWED"
    page = browsers().sign_in(console, "ann")
    site.radios["2"].call("471243")
    page.click(".call button", "Answer")
    page.see(".call.active")
    assert [event.user for event in site.events("CALL_ANSWERED")] == ["ann"]
