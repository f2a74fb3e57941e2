"""Several config-stores, a PostgreSQL failover, backups and the journal's retention."""
import signal
import subprocess
import time

import grpc
import pytest
from harness import PATIENCE, ROOT, clean_environment, wait_for
from harness.postgres import Postgres
from harness.redundant import RedundantSite, set_flag
from pentone.v1 import journal_pb2


@pytest.fixture
def primary():
    """Of this test alone."""
    server = Postgres()
    yield server
    server.close()


@pytest.fixture
def redundant(tmp_path, primary):
    site = RedundantSite(tmp_path, primary)
    yield site
    site.close()


def rename(site, name):
    site.config["name"] = name
    path = site.write_config()
    wait_for(lambda: site.cli("config", "apply", path, check=False).returncode == 0, "the change")
    revision = site.cli("config", "history", "-n", 1).stdout.splitlines()[1].split()[0]
    wait_for(lambda: site.status().revision == int(revision), "the zone to have it")


def journalled(site):
    return site.cli("journal", "--type", "call_received", check=False).stdout


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP])
def test_zones_and_commands_go_over_to_the_other_config_store(redundant, how):
    site = redundant
    site.start()
    site.stores[0].process.send_signal(how)
    site.radios["1"].call("471255")

    rename(site, "Changed")
    wait_for(lambda: "125 (Duty car)" in journalled(site), "the journal")
    site.stores[0].stop(signal.SIGKILL)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP])
def test_the_config_stores_follow_a_failover_of_postgres(redundant, primary, how):
    site = redundant
    replica = Postgres(copy_of=primary)
    try:
        for store in site.stores:
            set_flag(store, "--database", f"host={primary.folder},{replica.folder} user=pentone "
                                          f"dbname={site.database}")
        site.start()
        site.radios["1"].call("471183")
        wait_for(lambda: replica.query(site.database,
                                       "SELECT 1 FROM events WHERE type = 'CODE_SENT'"))
        primary.signal_all(how)
        site.radios["1"].call("471255")
        replica.query("postgres", "SELECT pg_promote()")

        rename(site, "Changed")
        wait_for(lambda: "125 (Duty car)" in journalled(site), "the journal")
        assert replica.query(site.database, "SELECT subscriber FROM events WHERE type = "
                                            "'CALL_RECEIVED' ORDER BY time") == ["118", "125"]
    finally:
        primary.signal_all(signal.SIGKILL)
        replica.close()


def backup(postgres, database, *arguments, **options):
    return subprocess.run([ROOT / "deploy/bin/pentone-backup", *arguments], capture_output=True,
                          env=clean_environment(PENTONE_DATABASE=postgres.connection(database)),
                          timeout=PATIENCE, **options)


def test_a_backup_restored_into_an_empty_database_is_the_same_site_and_journal(site):
    site.radios["1"].call("471183")
    site.config["subscribers"][0]["name"] = "Директор's \"car\""
    site.apply()
    site.cli("token", "create", "night", "--role", "dispatcher")
    site.events()
    for service in site.services[1:]:
        service.stop()

    def everything():
        return [site.cli(*command.split(), "--json").stdout for command in (
            "config export", "config export --revision 1", "config history", "journal -n 0",
            "token list")]
    before = everything()
    file = site.folder / "site.backup"
    assert backup(site.postgres, site.database, "create", file).returncode == 0
    assert b"has a site or events" in backup(site.postgres, site.database, "restore", file).stderr

    empty = site.postgres.new_database()
    assert b"not a Pentone database" in backup(site.postgres, empty, "create", file).stderr
    site.store.stop()
    set_flag(site.store, "--database", site.postgres.connection(empty))
    site.store.start()
    site.wait_until_serving(site.store)
    half = file.read_bytes()[:-300]
    assert backup(site.postgres, empty, "restore", "-", input=half).returncode == 1
    assert site.postgres.query(empty, "SELECT count(*) FROM revisions") == ["0"]
    assert backup(site.postgres, empty, "restore", file).stdout.startswith(b"Restored 2 revisions")

    assert everything() == before and "471183" in before[3]
    for service in site.services[1:]:
        service.start()
    site.wait_until_ready()
    site.radios["1"].call("471255")
    assert [event.subscriber for event in site.events("CALL_RECEIVED")] == ["118", "125"]


def test_events_older_than_the_journals_max_age_are_deleted(centre):
    request = journal_pb2.AppendEventsRequest()
    for number, days in enumerate([400] * 6000 + [31, 29]):
        event = request.events.add(id=f"old{number}", code=str(days))
        event.time.FromSeconds(int(time.time()) - days * 86400)
        if len(request.events) == 3001:
            centre.journal().AppendEvents(request)
            request.Clear()
    centre.config["journal"] = {"max_age": "720h"}
    centre.apply()

    wait_for(lambda: centre.postgres.query(centre.database, "SELECT code FROM events WHERE "
                                           "code <> ''") == ["29"], "the old events to go",
             ignore=grpc.RpcError)
    assert centre.store.metric("pentone_journal_events_expired_total") in (5000, 6001)
    assert "+ journal.max_age: 720h" in centre.cli("journal", "--type", "site_changed").stdout
