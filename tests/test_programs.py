"""What every program has: health, reflection, logs and metrics."""
import json
import subprocess

import grpc
import pytest
from harness import BIN, PATIENCE, clean_environment
from pentone.v1 import audio_relay_pb2

API = {"config-store": b"pentone.v1.Journal", "audio-relay": b"pentone.v1.AudioRelay",
       "selcall-decoder": b"pentone.v1.SelcallDecoder", "call-manager": b"pentone.v1.CallManager",
       "radio-gateway": b"grpc.health.v1.Health"}


def run(program, *arguments):
    return subprocess.run([BIN / program, *arguments], capture_output=True, text=True,
                          timeout=PATIENCE, env=clean_environment())


def test_each_has_health_reflection_metrics_and_json_logs(site):
    site.radios["1"].call("471233")
    for service in [site.store, *site.north.values()]:
        site.wait_until_serving(service)
        reflect = site.connect(service).stream_stream(
            "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
        name = API[service.program]
        list_services, describe = b"\x3a\x00", b"\x22" + bytes([len(name)]) + name
        listed, described = reflect(iter([list_services, describe]))
        assert name in listed and (b".proto" in described or service.program == "radio-gateway")
        lines = [json.loads(line) for line in service.log.read_text().splitlines()]
        assert {line["program"] for line in lines} == {service.program}
        assert service.address in [line.get("address") for line in lines]
    assert site.store.metric("pentone_database_up") == 1
    assert site.north["selcall-decoder"].metric("pentone_decoder_events_total") == 1
    assert site.north["call-manager"].metric('pentone_events_total{type="CALL_RECEIVED"}') == 1


def test_a_zone_without_a_site_says_what_it_waits_for(new_site):
    relay = new_site.north["audio-relay"]
    relay.start()

    with pytest.raises(grpc.RpcError, match="waiting for a site from the config-store"):
        new_site.relay().ListChannels(audio_relay_pb2.ListChannelsRequest(), wait_for_ready=True)
    assert not new_site.serving(relay)
    assert "in use by another process" in run("audio-relay", *relay.arguments).stderr
