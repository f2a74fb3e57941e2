"""Registers on a running site: through the command line, the API and a telephone."""
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
import yaml
from harness import wait_for
from harness.sip import Softphone, Trunk
from harness.site import pentone
from harness.telephone import phone_call, wait_for_tone
from pentone.v1 import box_pb2, config_store_pb2
from pentone.v1.phone_call_pb2 import PhoneCall


def move_in(site, model, text):
    """Gives the site a trunk with one line, and a box."""
    trunk = Trunk(site, lines=["line1"])
    site.config = yaml.load(pentone("import", model, "-", "--site", site.write_config(),
                                    input=text).stdout, yaml.BaseLoader)
    return trunk


def get(site, address):
    return site.config_store().GetRegister(config_store_pb2.GetRegisterRequest(address=address))


def put(site, address, value, etag="", **more):
    return site.config_store().SetRegisters(config_store_pb2.SetRegistersRequest(
        registers=[{"address": address, "value": value, "etag": etag}], **more))


def refusal_of(act):
    with pytest.raises(grpc.RpcError) as refusal:
        act()
    return refusal.value.code().name, refusal.value.details()


def wait_for_revision(site, revision):
    wait_for(lambda: site.north["call-manager"].metric("pentone_site_revision") >= revision,
             "the call-manager to get the site")


@pytest.fixture
def boxed(centre):
    """Only the config-store runs."""
    move_in(centre, "ft635", "")
    centre.services.pop().stop()
    centre.cli("config", "apply", centre.write_config())
    return centre


def test_a_register_changes_the_next_call_with_no_restart(new_site):
    site, radio = new_site, new_site.radios["1"]
    trunk = move_in(site, "ft635", "320 987FFFFF\n330 63427120\n")
    site.start()
    with Softphone(trunk, also_has=["2654", "33654"]) as phone:
        radio.send_code("987654")
        assert phone.wait_until_rung() == "2654"
        phone.hang_up()
        wait_for(lambda: site.events("PHONE_CALL_ENDED"), "the call to end")

        done = site.cli("register", "set", "330", "63427233").stdout
        assert "prefix: 2 -> 33" in done
        wait_for_revision(site, int(done.split()[-1]))
        radio.send_code("987654")
        assert phone.wait_until_rung() == "33654"
    assert site.events("SITE_CHANGED")[-1].detail == "Set register 330 to 63427233"


def test_registers_show_the_settings_and_keep_what_has_no_effect(boxed):
    limits = boxed.config["phone_patches"][0]["limits"]
    limits["silence"] = "7s"
    boxed.cli("config", "apply", boxed.write_config())
    assert get(boxed, "365").value == "03000700"

    limits["silence"] = "5m"
    boxed.cli("config", "apply", boxed.write_config())
    assert (get(boxed, "365").value, get(boxed, "365").state) == (
        "", box_pb2.Register.INEXPRESSIBLE)
    assert "limits.silence" in boxed.cli("register", "get", "365").stderr
    assert "limits.silence: 5m -> 45s" in boxed.cli("register", "set", "365", "03004500").stdout

    assert "never acts" in boxed.cli("register", "set", "320", "123FFFFF").stderr
    assert "no setting changed" in boxed.cli("register", "set", "616", "12210100", "700",
                                             "0000abcd").stdout
    table = boxed.cli("register", "list").stdout
    assert "12210100  no effect" in table and "0000ABCD  undefined" in table
    assert "P700:0000ABCD" in boxed.cli("export", "ft635").stdout


def test_a_bad_write_changes_nothing_and_says_why(boxed):
    before = boxed.cli("config", "export").stdout
    for pairs, cause in ((["365", "01004500", "330", "55000000"], "register 330: place 2"),
                         (["357", "EEEF0000"], "is the same as `clear_key`"),
                         (["365", "1"], "not eight hex digits"), (["365"], "has no value"),
                         (["--box", "other", "365", "03004500"], "but ft635")):
        assert cause in boxed.cli("register", "set", *pairs, check=False).stderr
    assert boxed.cli("config", "export").stdout == before

    boxed.config["phone_patches"][0]["rules"].append(
        {"action": "pass_on", "code": "55", "length": 5, "place": 3})
    boxed.cli("config", "apply", boxed.write_config())
    code, details = refusal_of(lambda: put(boxed, "330", "59000000"))
    assert code == "FAILED_PRECONDITION" and "pass_on" in details
    put(boxed, "365", "01004500")


def test_of_two_admins_who_read_one_register_only_one_writes_it(boxed):
    etag = get(boxed, "368").etag

    def attempt(seconds):
        try:
            return put(boxed, "368", f"{seconds:03}00000", etag).registers[0].value
        except grpc.RpcError as error:
            return error.code().name

    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(attempt, range(10, 18)))
        assert sorted(results) == [get(boxed, "368").value] + ["ABORTED"] * 7
        # Different registers are all kept.
        wanted = {"365": "01002000", "366": "03010000", "055": "20200000", "616": "00000000"}
        list(pool.map(lambda pair: put(boxed, *pair), wanted.items()))
    assert {address: get(boxed, address).value for address in wanted} == wanted
    assert "is \"01002000\" now" in boxed.cli("register", "set", "365", "02002000", "--if-value",
                                              "03004500", check=False).stderr


def test_a_caller_with_the_code_switches_polling_on_and_wrong_codes_lock_out(new_site):
    site = new_site
    trunk = move_in(site, "dhr", "*43*293AA# *22*0# *23*60# *75*5*29501#")
    site.config["boxes"][0]["phone_programming"] = True
    # baresip 1.1 misses the end of an event, and so takes a key that comes twice for one.
    site.config["trunks"][0]["keys"] = "info"
    site.config["desks"][0]["channels"].append("line1")
    site.start()

    def outcomes():
        return [event.reason for event in site.events("BOX_PROGRAMMED")]

    def program(code, keys=""):
        request = config_store_pb2.ProgramBoxRequest(box="dhr", access_code=code, keys=keys)
        return config_store_pb2.ProgramBoxResponse.Outcome.Name(
            site.config_store().ProgramBox(request).outcome)

    assert program("") == "SWITCHED_OFF"
    assert "6 to 16 digits" in site.cli("register", "code", input="1234", check=False).stderr
    site.cli("register", "code", input="246802\n")
    with Softphone(trunk) as phone:
        phone.dial()
        phone.wait_until_connected()
        wait_for_tone(phone.heard, 1000, 0.1)
        phone.press("***246802#*75*0*1#")
        site.radios["1"].wait_for_code("29501")
        phone_call(site, PhoneCall.PROGRAMMING)
        phone.press("*22*99#*43#")
        wait_for(lambda: phone.keys() == "293AA#", "the value as keys")
        wait_for(lambda: site.events("MESSAGE_PLAYED"), "the value in words")
        phone.hang_up()
    assert outcomes() == ["OPENED", "WRITTEN", "REFUSED", "READ"]
    assert site.events("SITE_CHANGED")[-1].user == "telephone 5551234"
    assert not any(event.code.startswith("293") for event in site.events("CODE_SENT"))
    assert "246802" not in site.cli("journal", "--json").stdout + str(
        site.postgres.query(site.database, "SELECT * FROM access_codes"))

    assert [program("111111", "*22*5#") for _ in range(4)] == ["WRONG_CODE"] * 3 + ["LOCKED"]
    site.store.stop()
    site.store.start()
    site.wait_until_serving(site.store)
    assert program("246802", "*22*5#") == "LOCKED" and get(site, "22").value == "0"
    site.postgres.query(site.database, "UPDATE access_codes SET locked_until = now()")
    assert program("246802", "*22*5#") == "WRITTEN"


def test_applying_an_old_export_undoes_nobody_silently(boxed, tmp_path):
    export = tmp_path / "export.yaml"
    export.write_text(boxed.cli("config", "export").stdout)
    put(boxed, "365", "01004500")
    assert "has replaced your later changes" in boxed.cli("config", "apply", export).stderr

    export.write_text(boxed.cli("config", "export").stdout)
    revision = put(boxed, "365", "02004500").revision
    boxed.postgres.query(boxed.database,
                         f"UPDATE revisions SET user_name = 'ann' WHERE number = {revision}")
    refused = boxed.cli("config", "apply", export, check=False)
    assert f"would undo revision {revision} by ann" in refused.stderr
    assert get(boxed, "365").value == "02004500"
    boxed.cli("config", "apply", export, "--if-revision", revision)
    assert get(boxed, "365").value == "03004500"
