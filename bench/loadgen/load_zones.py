"""The scenarios in which zones carry speech, calls and talk."""
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import grpc
from load_generator import Outcome, generate, with_calls
from load_report import Delays, Report
from load_rig import Shape, prepared_site
from load_usage import ZONE_SERVICES, Meter, of_zone
from pentone.v1 import (audio_relay_pb2, audio_relay_pb2_grpc, call_manager_pb2,
                        call_manager_pb2_grpc)

LARGEST = Shape(channels=100, gateways=100, desks=100, channels_per_desk=5)

LINES = {"frames": "gateway to desk", "emergency_frames": "  in an emergency",
         "calls": "last tone to desk", "emergencies": "  of an emergency",
         "grants": "talk request to grant", "preemptions": "  preempting",
         "lateness": "(the generator's own lateness)"}


def busy(channels: int) -> Shape:
    """Each channel is heard at one desk."""
    return Shape(channels, gateways=channels // 20, desks=channels // 10, channels_per_desk=10)


def metric(site: Any, program: str, name: str) -> float:
    return float(sum(zone[program].metric(name) for zone in site.zones.values()))


def carry(report: Report, site: Any, shape: Shape, seconds: int,
          meanwhile: Callable[[Meter], None] = lambda meter: None) -> Outcome:
    outcome = generate(site, [with_calls(site, shape, zone) for zone in site.zones], seconds,
                       meanwhile=meanwhile)
    report.delays({label: outcome.delays[name] for name, label in LINES.items()})
    report.usage(outcome.usage)
    received = metric(site, "audio-relay", "pentone_relay_frames_received_total")
    missed = metric(site, "selcall-decoder", "pentone_decoder_frames_lost_total")
    shed = metric(site, "audio-relay", "pentone_relay_frames_dropped_total")
    recorded = sum(1 for _ in site.folder.glob("audio-relay-*/recordings/*/*.opus"))
    print(f"of {received:,.0f} frames received, the decoder lost {missed:,.0f}; the relay "
          f"dropped {shed:,.0f} copies, and made {recorded:,} recordings")
    return outcome


def judge(report: Report, site: Any, outcome: Outcome) -> None:
    for lost, late, limit, names in (
            ("frame lost", "gateway to desk", 10, ("frames", "emergency_frames")),
            ("call missed", "last tone to desk", 250, ("calls", "emergencies")),
            ("talk refused", "talk request to grant", 20, ("grants", "preemptions"))):
        delays = Delays.worst([outcome.delays[name] for name in names])
        report.none_lost(lost, delays)
        report.under(f"{late}, p99", delays.p99, limit, "ms")
    report.none("frame lost to the decoder",
                metric(site, "selcall-decoder", "pentone_decoder_frames_lost_total"))
    report.none("recording fault", metric(site, "audio-relay", "pentone_relay_recording_failing"))


def run_and_judge(report: Report, shape: Shape, seconds: int) -> Outcome:
    with prepared_site(shape) as site:
        site.start()
        outcome = carry(report, site, shape, seconds)
        judge(report, site, outcome)
    return outcome


def largest(report: Report, seconds: int, desks: int) -> None:
    shape = replace(LARGEST, desks=desks)
    report.begin("largest", str(shape))
    run_and_judge(report, shape, seconds)


def tenfold(report: Report, seconds: int, channels: int) -> None:
    tenth = replace(busy(channels // 10), talks_per_second=1)
    report.begin("tenfold", f"first a tenth: {tenth}")
    small = of_zone(run_and_judge(report, tenth, seconds).usage)
    report.begin("tenfold", str(busy(channels)))
    large = of_zone(run_and_judge(report, busy(channels), seconds).usage)
    report.under("the zone's memory", large.megabytes, 500, "MB")
    report.under("CPU for ten times the load", large.percent / small.percent, 10, "times")
    report.under("memory for ten times the load", large.megabytes / small.megabytes, 10, "times")


def zones(report: Report, seconds: int) -> None:
    for count in (1, 2, 4):
        shape = replace(busy(100), talks_per_second=2, zones=count)
        report.begin("zones", f"{count}, each with {shape}")
        usage = of_zone(run_and_judge(report, shape, seconds).usage)
        print(f"each zone: {usage.percent / count:.1f} % and {usage.megabytes / count:.0f} MB")


def idle(report: Report, seconds: int, desks: int) -> None:
    shape = replace(busy(1000), desks=desks, talks_per_second=0)
    report.begin("idle", str(shape))
    with prepared_site(shape) as site:
        site.start()
        usage = generate(site, [with_calls(site, shape, "z1") | {"idle": 1}], seconds).usage
    report.usage(usage)
    centre = usage["config-store"].percent + usage["postgres"].percent
    report.under("CPU of the zone and the centre", of_zone(usage).percent + centre, 5, "%")


def stall_a_desk(site: Any) -> list[Any]:
    """It asks for every channel and every call, answers pings, and reads nothing."""
    def connect(program: str) -> Any:
        options = [("grpc.enable_http_proxy", 0), ("grpc.http2.bdp_probe", 0)]
        site.channels.append(grpc.secure_channel(site.zones["z1"][program].address,
                                                 site.credentials, options))
        return site.channels[-1]
    listen = audio_relay_pb2.ExchangeAudioRequest(listen={"all": True})
    return [audio_relay_pb2_grpc.AudioRelayStub(connect("audio-relay")).ExchangeAudio(
                iter([listen])),
            call_manager_pb2_grpc.CallManagerStub(connect("call-manager")).WatchDesk(
                call_manager_pb2.WatchDeskRequest(desk="chief"))]


def stalled(report: Report, seconds: int, desks: int) -> None:
    shape = replace(LARGEST, desks=desks)
    report.begin("stalled", f"{shape}, and one that reads nothing")
    with prepared_site(shape) as site:
        site.start()
        streams = stall_a_desk(site)
        judge(report, site, carry(report, site, shape, seconds))
        dropped = metric(site, "audio-relay", "pentone_relay_frames_dropped_total")
        report.target("the stalled desk is connected and loses audio", f"{dropped:,.0f} frames",
                      dropped > 0 and streams[0].is_active())


def overload(report: Report, seconds: int, channels: int) -> None:
    shape = busy(channels)
    report.begin("overload", str(shape))
    with prepared_site(shape) as site:
        site.start()
        delays = carry(report, site, shape, seconds).delays
    report.none_lost("emergency missed", delays["emergencies"])
    report.none_lost("frame of an emergency lost", delays["emergency_frames"])
    report.under("last tone of an emergency to desk, p99", delays["emergencies"].p99, 1000, "ms")


def soak(report: Report, minutes: int) -> None:
    shape = busy(100)
    report.begin("soak", f"{minutes} minutes of {shape}")
    memory: list[float] = []

    def watch(meter: Meter) -> None:
        names = (*ZONE_SERVICES, "config-store")
        print("minute" + "".join(f"{name:>17}" for name in names) + "  (MB)")
        for minute in range(1, minutes + 1):
            time.sleep(max(0, meter.began + 60 * minute - 1 - time.monotonic()))
            usage = meter.read()
            memory.append(sum(usage[name].megabytes for name in names))
            print(f"{minute:6}" + "".join(f"{usage[name].megabytes:17.1f}" for name in names),
                  flush=True)

    with prepared_site(shape) as site:
        site.start()
        delays = carry(report, site, shape, 60 * minutes, watch).delays
    report.none_lost("frame lost", Delays.worst([delays["frames"], delays["emergency_frames"]]))
    report.none_lost("call missed", Delays.worst([delays["calls"], delays["emergencies"]]))
    report.under("memory's growth in the second half",
                 100 * (memory[-1] / memory[(minutes - 1) // 2] - 1), 5, "%")
