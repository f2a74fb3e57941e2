"""An admin reads and writes registers in Chromium."""
import yaml
from harness.site import pentone

HOSTILE = "<img src=x onerror=alert(1)>"


def test_an_admin_writes_a_register_and_overwrites_nobody(site, console, browsers):
    page = browsers().sign_in(console, "ann")
    page.see_no("a[href='#registers']")
    merged = pentone("import", "dhr", "-", "--site", site.write_config(), input=f"*85*0*{HOSTILE}#")
    site.config = yaml.load(merged.stdout, yaml.BaseLoader)
    site.cli("config", "apply", site.write_config())
    page.go_to("registers")
    page.see("tbody tr", "85.0" + HOSTILE)

    page.click("[aria-label='Edit 22']")
    page.type("[name=value]", "many\n")
    page.see(".side-form .problem", "no decimal number")
    site.cli("register", "set", "22", "7")
    page.type("[name=value]", "5\n")
    page.see(".side-form .problem", "changed this to: 7")
    page.click("form button", "Save")
    page.see(".side-form", "day.rings: 7 -> 5")
    page.see("tbody tr", "225")
    assert " 5 " in site.cli("register", "get", "22").stdout

    page.see_no("[aria-label='Edit 43']")
    page.type("#register-search", "43")
    page.see("[aria-label='Edit 43']")
    refusal = console.page("dan").call("ConfigStore.SetRegisters",
                                       registers=[{"address": "22", "value": "1"}])
    assert "may not call" in refusal["message"]
