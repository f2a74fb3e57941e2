#!/usr/bin/python3
"""Times `pentone import subscribers` and `pentone config apply` on a new database.

usage: bench/subscribers/directory.py [SUBSCRIBERS...]

Prints the median of five runs for each size, by default 100,000, 200,000 and 1,000,000. CPU time is
the command's own, without the config-store's and PostgreSQL's. Needs scripts/build.
"""
import contextlib
import os
import random
import resource
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
os.environ["PENTONE_BIN"] = str(ROOT / "build/bin")
sys.path += [str(ROOT / "tests"), str(ROOT / "build/tests/stubs")]

RUNS = 5
NAMES = ["Crew bus", "Tow truck", "Бригада", "Équipe"]


def table(size: int) -> str:
    choose = random.Random(1)
    return "number,name,channels\n" + "".join(
        f"{number},{choose.choice(NAMES)} {number % 1000},{choose.randint(1, 31)}\n"
        for number in choose.sample(range(10_000_000), size))


def timed(site: Any, *arguments: object) -> tuple[Any, list[float]]:
    """The finished command, and its seconds on the clock and of CPU."""
    def clocks() -> list[float]:
        return [time.monotonic(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])]
    before = clocks()
    done = site.cli(*arguments, check=False)
    return done, [end - start for start, end in zip(before, clocks())]


def run(postgres: Any, rows: str) -> tuple[str, dict[str, list[float]]]:
    """The outcome, and the times of each step."""
    from harness.site import Site

    with tempfile.TemporaryDirectory() as name, contextlib.redirect_stdout(None):
        folder = Path(name)
        with contextlib.closing(Site(folder, postgres)) as site:
            site.store.start()
            site.wait_until_serving(site.store)
            (folder / "table.csv").write_text(rows)
            done, importing = timed(site, "import", "subscribers", folder / "table.csv")
            if done.returncode != 0:
                return "refused: " + done.stderr.split(": ")[-1].strip(), {"import": importing}
            (folder / "site.yaml").write_text(done.stdout)
            done, applying = timed(site, "config", "apply", folder / "site.yaml")
            stored = postgres.query(site.database, "SELECT count(*) FROM subscribers")
            assert done.returncode == 0, done.stderr
            both = [sum(pair) for pair in zip(importing, applying)]
            return f"{stored[0]} stored", {"import": importing, "apply": applying, "both": both}


def main() -> None:
    from harness.postgres import Postgres

    sizes = [int(word) for word in sys.argv[1:]] or [100_000, 200_000, 1_000_000]
    with contextlib.closing(Postgres()) as postgres:
        for size in sizes:
            rows = table(size)
            runs = [run(postgres, rows) for _ in range(RUNS)]
            print(f"{size} subscribers, load average {os.getloadavg()[0]:.1f}: {runs[0][0]}")
            for step in runs[0][1]:
                clock, cpu = map(statistics.median, zip(*(times[step] for _, times in runs)))
                print(f"  {step:6} {clock:5.2f} s, {cpu:5.2f} s of CPU", flush=True)


if __name__ == "__main__":
    main()
