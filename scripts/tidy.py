#!/usr/bin/python3
"""Runs clang-tidy on every source file of a configured build.

usage: scripts/tidy.py BUILD_FOLDER

Nearly all of clang-tidy's time goes into headers, so each target's files are checked as one
translation unit. A unit that passed is not checked again until something that it includes changes.
"""
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "pentone-tidy"
CHECKED = f"^{re.escape(str(ROOT))}/(bench|cli|deploy|gateways|libs|services|tests)/"


@dataclass
class Unit:
    name: str
    flags: list[str]
    sources: list[str] = field(default_factory=list)


def sources_of(compiled: Path) -> list[str]:
    """A batch that CMake wrote stands for the files that it includes."""
    if compiled.parent.name == "Unity":
        return re.findall(r'#include "(.*)"', compiled.read_text())
    return [str(compiled)]


def units_of(build: Path) -> list[Unit]:
    units: dict[str, Unit] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        output = words.index("-o")
        target = words[output + 1].split("CMakeFiles/")[1].split(".dir/")[0]
        for source in sources_of(Path(entry["file"])):
            if not re.match(CHECKED, source):
                continue
            # Highway includes such a file again for each instruction set, so it must stand alone.
            alone = "HWY_TARGET_INCLUDE" in Path(source).read_text()
            name = f"{target}-{Path(source).stem}" if alone else target
            units.setdefault(name, Unit(name, words[1:output])).sources.append(source)
    return sorted(units.values(), key=lambda unit: -len(unit.sources))


def fingerprint(source: Path, unit: Unit, build: Path) -> str:
    text = subprocess.run(["c++", "-E", "-C", "-P", *unit.flags, source],
                          capture_output=True, check=True).stdout
    version = subprocess.run(["clang-tidy", "--version"], capture_output=True, check=True).stdout
    # Directives are not in the preprocessed text, but they are checked too.
    own = b"".join(Path(name).read_bytes() for name in unit.sources)
    whole = text + own + version + (ROOT / ".clang-tidy").read_bytes()
    for place in (build, ROOT):
        whole = whole.replace(bytes(place), b"")
    return hashlib.sha256(whole).hexdigest()


def check(unit: Unit, build: Path) -> bool:
    source = build / "tidy" / f"{unit.name}.cc"
    source.write_text("".join(f'#include "{name}"\n' for name in sorted(unit.sources)))
    passed = CACHE / fingerprint(source, unit, build)
    if passed.exists():
        return True
    done = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
         f"--header-filter={CHECKED}", source, "--", *unit.flags,
         "-Wno-everything", "-Wold-style-cast"],
        capture_output=True, text=True)
    if done.returncode == 0:
        passed.touch()
    print(f"clang-tidy {unit.name}: {'ok' if passed.exists() else done.stdout + done.stderr}",
          flush=True)
    return passed.exists()


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    build = Path(sys.argv[1]).resolve()
    units = units_of(build)
    if not units:
        sys.exit(f"{build} compiles no file of {ROOT}")
    for folder in (CACHE, build / "tidy"):
        folder.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda unit: check(unit, build), units))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
