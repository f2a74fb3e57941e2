"""A PostgreSQL server of the tests' own, reached through a socket in its private folder."""
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from . import clean_environment, wait_for

PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: int(path.parent.name))


class Postgres:
    def __init__(self, copy_of=None, synced=False):
        """With `copy_of` it is a running replica of that server. `synced` waits for the disk."""
        self.fsync = f"fsync={'on' if synced else 'off'}"
        self.folder = Path(tempfile.mkdtemp(prefix="pentone-pg-", dir="/tmp"))
        self.options = {"cwd": "/", "env": clean_environment()}
        self.as_owner = []
        if os.geteuid() == 0:
            shutil.chown(self.folder, "postgres")
            # Python would fork to change the user, and gRPC's threads can hang a fork for ever.
            self.as_owner = ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]
        program, *how = (["pg_basebackup", "-h", copy_of.folder, "-R", "-c", "fast"] if copy_of
                         else ["initdb", "-E", "UTF8", "--locale=C"])
        subprocess.run([*self.as_owner, PROGRAMS / program, "-D", self.folder / "data",
                        "-U", "pentone", *how, "--no-sync"],
                       check=True, capture_output=True, **self.options)
        self.process = None
        self.databases = 0
        if copy_of:
            self.start()

    def start(self):
        def answers():
            # After a kill, it refuses to start until the old server's children have gone.
            if self.process is None or self.process.poll() is not None:
                self.process = subprocess.Popen(
                    [*self.as_owner, PROGRAMS / "postgres", "-D", self.folder / "data", "-h", "",
                     "-k", self.folder, "-c", self.fsync],
                    stderr=subprocess.DEVNULL, **self.options)
            return self.query("postgres", "SELECT 1")
        wait_for(answers, "PostgreSQL", ignore=subprocess.CalledProcessError)

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        self.process.wait()

    def signal_all(self, how):
        """The server and its children, as when their host dies or hangs."""
        if self.process.poll() is not None:
            return
        pid = self.process.pid
        os.kill(pid, signal.SIGSTOP)
        for each in [*Path(f"/proc/{pid}/task/{pid}/children").read_text().split(), pid]:
            os.kill(int(each), how)

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)

    def new_database(self):
        self.start()
        self.databases += 1
        name = f"site{self.databases}"
        self.query("postgres", f"CREATE DATABASE {name}")
        return name

    def connection(self, database):
        return f"host={self.folder} user=pentone dbname={database}"

    def query(self, database, sql):
        done = subprocess.run([PROGRAMS / "psql", "-XAt", self.connection(database), "-c", sql],
                              check=True, capture_output=True, text=True, env=clean_environment())
        return done.stdout.splitlines()
