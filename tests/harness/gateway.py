"""Channel 1 of the demo site, for the tests of the gateway's back ends."""
import numpy as np

from . import sound, wait_for
from .desk import Floor, Headset


def start_with(site, usrp=False, channel=(), **radio):
    """With `usrp`, the settings are added to those of the site's own radio."""
    settings = site.config["channels"][0]
    settings["radio"] = (settings["radio"] if usrp else {}) | radio
    settings.update(channel, open_working=True)
    site.start()
    wait_until_well(site)


def status(site):
    return site.channel_statuses()[0]


def wait_for_fault(site, text):
    wait_for(lambda: text in status(site).fault, f"the fault {text!r}")


def wait_until_well(site):
    def well():
        now = status(site)
        return not now.fault and now.state != now.NO_LINK
    wait_for(well, "the channel to work")
    site.wait_until_ready()


def keep_talking(site):
    headset = Headset(site.relay())
    headset.keep_talking()
    return headset


def say(site, samples):
    headset = Headset(site.relay())
    assert headset.press().state == Floor.GRANTED
    headset.speak(samples)
    headset.release()
    return headset


def wait_for_callers(site, *numbers):
    wait_for(lambda: [event.subscriber for event in site.events("CALL_RECEIVED")] == list(numbers),
             f"calls from {numbers}")


def at_rate(samples, rate, from_rate=sound.RATE):
    count = len(samples) * rate // from_rate
    return np.fft.irfft(np.fft.rfft(samples), count) * count / len(samples)
