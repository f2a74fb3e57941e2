"""The console-gateway, and a client that speaks to it as its page would, or would not."""
import http.client
import itertools
import json
import subprocess
import threading

import websocket
from pentone.v1 import config_store_pb2

from . import BIN, PATIENCE, clean_environment, free_port, wait_for
from .site import Service

PASSWORD = "correct horse battery"
USERS = {"ann": ["--role", "admin", "--priority", "emergency"],
         "dan": ["--priority", "high"],
         "yan": ["--desks", "yard"],
         "lee": ["--role", "listener"]}


def user_command(*arguments, password=PASSWORD):
    return subprocess.run([BIN / "console-gateway", "user", *arguments], input=password + "\n",
                          capture_output=True, text=True, timeout=PATIENCE, env=clean_environment())


def open_channels(site):
    for channel in site.config["channels"]:
        channel["open_working"] = True
    site.apply()


def enlarge(site, channels, subscribers, radio=None):
    """Applies the site with this many, and five-digit numbers."""
    site.config["calls"] = {"address_digits": 5, "individual": "47KKKKK"}
    site.config["desks"] = [{"id": "main"}]
    site.config["subscribers"] = []
    site.config["channels"] += [
        {"id": str(n), "name": f"Channel {n}", "zone": "north" if n % 2 else "south",
         "radio": radio or {"simulated": {}}} for n in range(3, channels + 1)]
    site.apply()
    store = site.config_store()
    large = store.GetSite(config_store_pb2.GetSiteRequest()).site
    for n in range(subscribers):
        large.subscribers.add(number=f"{n:05}", name=f"Radio {n}", channels=[str(n % channels + 1)])
    revision = store.ApplySite(config_store_pb2.ApplySiteRequest(site=large)).number
    for service in site.services[1:]:
        wait_for(lambda: service.metric("pentone_site_revision") == revision, "the large site")


class Console(Service):
    """Once started, it is one of the site's services, so the site stops it."""

    def __init__(self, site):
        super().__init__("console-gateway", site.folder / "console")
        self.users = site.folder / "users"
        self.host = f"127.0.0.1:{free_port()}"
        self.origin = f"http://{self.host}"
        self.tls = None
        self.arguments += ["--web", self.host, "--users", self.users, "--state", self.folder,
                           "--config-store", site.store.address]
        for name, rights in USERS.items():
            self.user("set", name, *rights)
        self.services = site.services

    def user(self, *arguments, **options):
        done = user_command(*arguments, "--users", self.users, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self):
        if self not in self.services:
            self.services.append(self)
        super().start()
        wait_for(lambda: self.metric("pentone_site_revision") and self.request("GET", "/"),
                 "the console", ignore=OSError)

    def request(self, method, path, body=None, **headers):
        connection = (http.client.HTTPSConnection(self.host, timeout=PATIENCE, context=self.tls)
                      if self.tls else http.client.HTTPConnection(self.host, timeout=PATIENCE))
        headers = {"Origin": self.origin} | headers
        connection.request(method, path, body, {k: v for k, v in headers.items() if v is not None})
        response = connection.getresponse()
        response.text = response.read().decode(errors="replace")
        connection.close()
        return response

    def sign_in(self, name, password=PASSWORD, **headers):
        return self.request("POST", "/sign-in", json.dumps({"name": name, "password": password}),
                            **headers)

    def cookie(self, name):
        return self.sign_in(name).headers["Set-Cookie"].split(";")[0]

    def page(self, name, desk="main"):
        page = RawPage(self, self.cookie(name))
        page.send(desk=desk)
        page.wait("desk")
        page.wait("channels", lambda status: status["channel"] == "1")
        return page


class RawPage:
    def __init__(self, console, cookie, origin=None):
        self.socket = websocket.create_connection(
            console.origin.replace("http", "ws") + "/socket", cookie=cookie, timeout=PATIENCE,
            origin=origin or console.origin, http_no_proxy=["127.0.0.1"],
            sslopt={"context": console.tls})
        self.messages, self.open, self.ids = [], True, itertools.count(1)
        self.audio = []
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        try:
            while message := self.socket.recv():
                if isinstance(message, str):
                    self.messages.append(json.loads(message))
                    self.send()
                else:
                    self.audio.append(message)
        except (websocket.WebSocketException, OSError):
            pass
        self.open = False

    def send(self, **fields):
        self.socket.send(json.dumps(fields))

    def all(self, field):
        values = [message[field] for message in list(self.messages) if message.get(field)]
        return [item for each in values for item in (each if isinstance(each, list) else [each])]

    def wait(self, field, fits=lambda item: True):
        return wait_for(lambda: [item for item in self.all(field) if fits(item)], field)[0]

    def call(self, method, **request):
        """The answer, with its canonical `code`."""
        number = next(self.ids)
        self.send(call={"id": number, "method": method, "json": json.dumps(request)})
        return self.wait("answers", lambda answer: answer["id"] == number)

    def press(self, channel="1", priority="PRIORITY_NORMAL"):
        seen = len(self.all("floors"))
        self.send(talk={"channels": [channel], "priority": priority})
        return wait_for(lambda: [update for update in self.all("floors")[seen:]
                                 if update["state"] != "QUEUED" and update["reason"] != "RELEASED"],
                        "the floor")[0]

    def wait_until_closed(self):
        wait_for(lambda: not self.open, "the WebSocket to close")
