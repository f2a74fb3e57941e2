"""Headless Chromium, with a file as its microphone and a recorder on its loudspeaker."""
import os
import shutil
import wave

import numpy as np
from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

from . import sound, wait_for
from .console import PASSWORD

MICROPHONE_HZ = 750
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--disable-dev-shm-usage", "--lang=en",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--explicitly-allowed-ports=10080", "--use-fake-device-for-media-stream"]
# With these, which the driver adds, a tab in the background would not behave like one.
UNWANTED_FLAGS = ["disable-background-timer-throttling", "disable-backgrounding-occluded-windows"]

# Keeps whatever the page sends to the loudspeaker, at 8 kHz.
RECORDER = """
window.heard = [];
const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function (to, ...rest) {
  if (to instanceof AudioDestinationNode) {
    if (!window.recorder) {
      window.recorder = this.context.createScriptProcessor(8192, 1, 1);
      let count = 0;
      recorder.onaudioprocess = ({inputBuffer}) => inputBuffer.getChannelData(0).forEach(
          (sample) => count++ % 6 || heard.push(Math.round(sample * 32767)));
      connect.call(recorder, to);
    }
    connect.call(this, recorder);
  }
  return connect.call(this, to, ...rest);
};
"""


def on_air(radio):
    """Waits until the microphone is heard at the radio."""
    def heard():
        samples = np.frombuffer(radio.current, "<i2")
        return len(samples) and sound.seconds_at(MICROPHONE_HZ, samples) >= 0.3
    wait_for(heard, "the microphone at the radio")


def off_air(radio):
    wait_for(lambda: not radio.keyed, "the transmitter to unkey")


class Browser:
    def __init__(self, folder, microphone=True, record=True, host="127.0.0.1"):
        """It can reach no other host than `host`."""
        self.downloads = folder
        with wave.open(str(folder / "microphone.wav"), "wb") as file:
            file.setparams((1, 2, sound.RATE, 0, "NONE", ""))
            file.writeframes(sound.whistle(MICROPHONE_HZ, 4).tobytes())
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in [*FLAGS, f"--use-file-for-fake-audio-capture={folder / 'microphone.wav'}",
                     f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {host}",
                     "--use-fake-ui-for-media-stream" + ("" if microphone else "=deny"),
                     *(["--no-sandbox"] if os.geteuid() == 0 else [])]:
            options.add_argument(flag)
        options.add_experimental_option("excludeSwitches", UNWANTED_FLAGS)
        options.add_experimental_option("prefs", {"download.default_directory": str(folder)})
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        options.accept_insecure_certs = True
        options.ignore_local_proxy_environment_variables()
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                       options=options)
        if record:
            self.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument",
                                        {"source": RECORDER})
        self.resize(1280, 720)

    def resize(self, width, height, scale=1):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})

    def errors(self):
        """Exceptions, and breaches of the content security policy."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["source"] != "network" and "WebSocket connection" not in entry["message"]]

    def sign_in(self, console, name):
        return self.sign_in_at(console.origin, name, PASSWORD)

    def sign_in_at(self, origin, name, password):
        self.driver.get(origin)
        self.type("[name=name]", name)
        self.type("[name=password]", password + "\n")
        self.wait_until_live()
        return self

    def wait_until_live(self):
        wait_for(lambda: self.texts(".tile-state") and "Unknown" not in self.texts(".tile-state")
                 and "Waiting for" not in self.texts(".calls")[0], "the desk")

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def texts(self, selector):
        return self.script("return [...document.querySelectorAll(arguments[0])]"
                           ".map((e) => e.matches('input, textarea') ? e.value : e.textContent)",
                           selector)

    def see(self, selector, text=""):
        return wait_for(lambda: [each for each in self.texts(selector) if text in each],
                        f"{text!r} in {selector}")[0]

    def see_no(self, selector):
        wait_for(lambda: not self.texts(selector), f"{selector} to go")

    def _act(self, selector, text, action):
        def attempt():
            for element in self.driver.find_elements(By.CSS_SELECTOR, selector):
                if text in element.get_property("textContent") and element.is_enabled():
                    action(element)
                    return True
        wait_for(attempt, f"{text!r} in {selector}", ignore=WebDriverException)

    def click(self, selector, text=""):
        self._act(selector, text, lambda element: element.click())

    def type(self, selector, text):
        """In place of what the field has."""
        def replace(element):
            self.script("arguments[0].focus(); arguments[0].select()", element)
            self.keys(text)
        self._act(selector, "", replace)

    def choose(self, selector, text):
        self._act(selector, text, lambda element: Select(element).select_by_visible_text(text))

    def go_to(self, view):
        self.click(f"nav [href='#{view}']")

    def keys(self, text):
        webdriver.ActionChains(self.driver, duration=0).send_keys(text).perform()

    def hold_space(self):
        webdriver.ActionChains(self.driver).key_down(" ").perform()

    def hold(self, selector):
        self._act(selector, "", lambda element: webdriver.ActionChains(
            self.driver, duration=0).click_and_hold(element).perform())

    def let_go(self):
        webdriver.ActionChains(self.driver).reset_actions()

    def touch(self, selector=None):
        """Puts a finger on the element; with none, lifts it."""
        where = ("const {x, y} = document.querySelector(arguments[0]).getBoundingClientRect();"
                 "return [{x: x + 20, y: y + 20}]")
        points = self.script(where, selector) if selector else []
        self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {
            "type": "touchStart" if selector else "touchEnd", "touchPoints": points})

    def forget_sound(self):
        self.script("heard.length = 0")

    def seconds_at(self, hz):
        return sound.seconds_at(hz, np.array([0, *self.script("return heard")]))

    def hear(self, hz, seconds):
        wait_for(lambda: self.seconds_at(hz) >= seconds, f"{seconds} s of {hz} Hz in the page")
