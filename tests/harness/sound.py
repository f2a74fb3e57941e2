"""Audio for tests, made and measured without any of Pentone's code."""
import ctypes
import subprocess
import wave

import numpy as np

RATE = 8000
FRAME = 160
ZVEI1 = dict(zip("0123456789E", (2400, 1060, 1160, 1270, 1400, 1530, 1670, 1830, 2000, 2200, 2600)))

opus = ctypes.CDLL("libopus.so.0")
opus.opus_encoder_create.restype = opus.opus_decoder_create.restype = ctypes.c_void_p
OPUS_APPLICATION_AUDIO = 2049


def from_frequencies(hz):
    return (12000 * np.sin(2 * np.pi * np.cumsum(hz) / RATE)).astype("<i2")


def whistle(hz, seconds):
    return from_frequencies(np.full(int(seconds * RATE), hz))


def tones_of(code):
    tones = ""
    for digit in code:
        tones += "E" if tones.endswith(digit) else digit
    return tones


def five_tone(code):
    return from_frequencies(np.repeat([ZVEI1[tone] for tone in tones_of(code)], RATE * 70 // 1000))


def frames_of(samples):
    return np.pad(samples, (0, -len(samples) % FRAME)).reshape(-1, FRAME)


def seconds_at(hz, samples, least=0.076):
    """How long the audio is a tone of this frequency, with a peak of `least` of full scale."""
    spectra = np.abs(np.fft.rfft(frames_of(samples), axis=1))
    spectra[:, :6] = 0  # CTCSS
    fits = ((spectra.argmax(axis=1) == round(hz * FRAME / RATE))
            & (spectra.max(axis=1) > least * 32768 * FRAME / 2))
    return fits.sum() * FRAME / RATE


def write_wav(path, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(samples.tobytes())


def multimon(samples, standard="ZVEI1"):
    """The tones that Debian's multimon-ng reads, a string for each burst."""
    padded = np.pad(samples, RATE // 2).astype(float)
    count = len(padded) * 22050 // RATE
    resampled = np.fft.irfft(np.fft.rfft(padded), count) * count / len(padded)
    done = subprocess.run(["multimon-ng", "-q", "-c", "-a", standard, "-t", "raw", "-"],
                          input=resampled.astype("<i2").tobytes(), capture_output=True, check=True)
    return [line.split(":")[1].strip() for line in done.stdout.decode().splitlines() if line]


def encode(samples):
    return list(encode_lazily(samples))


def encode_lazily(samples):
    encoder = ctypes.c_void_p(opus.opus_encoder_create(RATE, 1, OPUS_APPLICATION_AUDIO, None))
    opus.opus_encoder_ctl(encoder, 4002, 32000)  # OPUS_SET_BITRATE
    buffer = ctypes.create_string_buffer(1275)
    for frame in frames_of(samples):
        size = opus.opus_encode(encoder, frame.tobytes(), FRAME, buffer, len(buffer))
        yield buffer.raw[:size]
    opus.opus_encoder_destroy(encoder)


def decode(packets):
    decoder = ctypes.c_void_p(opus.opus_decoder_create(RATE, 1, None))
    pcm = b""
    buffer = ctypes.create_string_buffer(2 * FRAME)
    for packet in packets:
        assert opus.opus_decode(decoder, packet, len(packet), buffer, FRAME, 0) == FRAME
        pcm += buffer.raw
    opus.opus_decoder_destroy(decoder)
    return np.frombuffer(pcm, "<i2")
