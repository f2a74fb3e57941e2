"""A site of any size as real processes, with TLS, tokens and a PostgreSQL that syncs."""
import contextlib
import io
import random
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import secure
from harness.postgres import Postgres
from harness.site import Site

# What waits for a gateway, until the generator is there.
UNSERVED = ("channel ",)


@dataclass(frozen=True)
class Shape:
    """The size of each zone."""
    channels: int
    gateways: int
    desks: int
    channels_per_desk: int
    talks_per_second: int = 10
    zones: int = 1

    def __str__(self) -> str:
        return (f"{self.channels:,} channels on {self.gateways} gateways, {self.desks} desks with "
                f"{self.channels_per_desk} each")

    def zone_ids(self) -> list[str]:
        return [f"z{number}" for number in range(1, self.zones + 1)]


def site_config(shape: Shape) -> dict[str, Any]:
    """Every channel has as many desks as any other, and a desk's channels are picked at random."""
    channels, desks = [], [{"id": "chief", "channels": []}]
    for zone in shape.zone_ids():
        ids = [f"{zone}-{number}" for number in range(shape.channels)]
        channels += [{"id": each, "zone": zone, "open_working": True} for each in ids]
        chance = random.Random(zone)
        pile: list[str] = []
        for number in range(shape.desks):
            if len(pile) < shape.channels_per_desk:
                pile = chance.sample(ids, len(ids))
            desks.append({"id": f"{zone}-desk{number}",
                          "channels": [pile.pop() for _ in range(shape.channels_per_desk)]})
    return {"zones": [{"id": zone} for zone in shape.zone_ids()],
            "calls": {"address_digits": 4, "individual": "4KKKK3", "emergency": "4KKKK5",
                      "send_acknowledgement": "9KKKK8"},
            "channels": channels, "desks": desks,
            "subscribers": [{"number": f"{number:04}", "name": f"Radio {number}"}
                            for number in range(len(channels))]}


def lay_out(folder: Path, postgres: Any, shape: Shape, radio_gateway: bool) -> Any:
    site = Site(folder, postgres)
    site.config = site_config(shape)
    site.zones = {zone: site._zone(zone) for zone in shape.zone_ids()}
    for zone, services in site.zones.items():
        secure.TOKENS[zone] = ("service emergency", "")
        if not radio_gateway:
            del services["radio-gateway"]
    site.services = [site.store, *(each for zone in site.zones.values() for each in zone.values())]
    secure.TOKENS["console"] = ("dispatcher emergency", "for-users")
    secure.secure(site)
    secure.sign_in(site, "secret-root")
    wait_until_ready = site.wait_until_ready
    site.wait_until_ready = lambda: wait_until_ready(apart_from=UNSERVED)
    return site


@contextlib.contextmanager
def prepared_site(shape: Shape, radio_gateway: bool = False) -> Iterator[Any]:
    """A harness.site.Site that has yet to be started. Its logs are shown if anything fails."""
    with tempfile.TemporaryDirectory(prefix="pentone-load-") as folder, \
            contextlib.closing(Postgres(synced=True)) as postgres:
        site = lay_out(Path(folder), postgres, shape, radio_gateway)
        try:
            yield site
        except Exception:
            site.close()
            raise
        except BaseException:
            close_quietly(site)
            raise
        close_quietly(site)


def close_quietly(site: Any) -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        site.close()
