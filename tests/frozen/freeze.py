#!/usr/bin/python3
"""usage: tests/frozen/freeze.py VERSION

Adds a folder with this build's API, flags and stored files, which every later build is tested on.
"""
import os
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("PENTONE_BIN", str(ROOT / "build/bin"))
sys.path += [str(ROOT / "tests"), str(ROOT / "build/tests/stubs")]

from harness import compatibility, stored  # noqa: E402
from harness.postgres import Postgres  # noqa: E402
from harness.site import Site  # noqa: E402

if len(sys.argv) != 2 or not sys.argv[1][:1].isdigit():
    sys.exit(__doc__)
folder = Path(__file__).resolve().parent / sys.argv[1]
if folder.exists():
    sys.exit(f"{folder} is frozen already: name a new version")
folder.mkdir()
(folder / "api.binpb").write_bytes(compatibility.describe())
(folder / "flags.txt").write_text("\n".join(compatibility.flags()) + "\n")
postgres = Postgres()
with tempfile.TemporaryDirectory() as scratch:
    site = Site(Path(scratch), postgres)
    try:
        stored.save(site, folder)
    finally:
        site.close()
        postgres.close()
