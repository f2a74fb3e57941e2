"""Switches off Abseil's deadlock detection in Python's gRPC, as the programs do in theirs.

The detector's memory grows with each connection. Abseil 20240722 names each new part with a prctl()
that some kernels refuse, and gRPC 1.51 then takes that EINVAL for the outcome of its connect().
"""
import ctypes
import re
from pathlib import Path

import grpc  # noqa: F401 (it loads Abseil)

IGNORE = 0


def switch_off_deadlock_detection():
    library = re.search(r"/\S+/libabsl_synchronization\S+", Path("/proc/self/maps").read_text())[0]
    # The function's name has the version's own namespace in it.
    name = re.search(rb"_ZN4absl\w+SetMutexDeadlockDetectionMode\w+", Path(library).read_bytes())[0]
    ctypes.CDLL(library)[name.decode()](IGNORE)
