"""What tests of telephone calls check again and again."""
from . import sound, wait_for


def phone_call(site, state, fits=lambda call: True):
    """Waits for the desk to show such a call."""
    def found(desk):
        return [call for call in desk.phone_calls if call.state == state and fits(call)]
    return found(site.desk(found))[0]


def wait_for_tone(heard, hz, seconds):
    wait_for(lambda: sound.seconds_at(hz, heard()) >= seconds, f"{seconds} s of {hz} Hz")


def converse(phone, radio, from_phone=700, from_radio=1200):
    """Each speaks in turn, at a pitch of its own, and the other hears it."""
    phone.say(sound.whistle(from_phone, 2.5))
    wait_for_tone(radio.heard, from_phone, 1)
    wait_for(lambda: not radio.keyed, "the transmitter to unkey")
    radio.send(sound.whistle(from_radio, 1.5))
    wait_for_tone(phone.heard, from_radio, 1)
