"""A real `drillhall serve` on loopback, with a data folder and database of its own."""

import os
import re
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit

from tests.support.needs import PATIENCE_S, ROOT

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_AGE_DATABASE = """
from datetime import timedelta
from django.db.models import F
gap = timedelta(minutes=%d)
Pulse.objects.update(at=F('at') - gap)
Run.objects.update(anchor_at=F('anchor_at') - gap, next_due_at=F('next_due_at') - gap)
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, timeout_s=PATIENCE_S):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


@contextmanager
def own_database():
    """The URL of a new PostgreSQL database if the suite runs on PostgreSQL, else nothing."""
    url = os.environ.get("DATABASE_URL")
    if not url:
        yield ""
        return
    import psycopg

    name = f"drillhall_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Server:
    def __init__(self, folder, database_url="", command=None, arguments=(), cwd=ROOT):
        self.folder, self.cwd, self.port = folder, cwd, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.command = [
            *(command or [sys.executable, "-m", "tests.support.timed_drillhall", "serve"]),
            *["--port", str(self.port), "--data-dir", str(folder / "data"), *arguments],
        ]
        self.time_file = folder / "now"
        self.log = folder / f"server-{self.port}.log"
        self.environment = {
            **os.environ,
            "DJANGO_SETTINGS_MODULE": "drillhall.settings",
            "DATABASE_URL": database_url,
            "HELD_TIME_FILE": str(self.time_file),
        }

    def __enter__(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command, cwd=self.cwd, env=self.environment, stdout=log, stderr=log
            )
        try:
            wait_for(self._is_ready, timeout_s=4 * PATIENCE_S)  # it may install first
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *error):
        self.process.terminate()
        try:
            self.process.wait(timeout=PATIENCE_S)
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _is_ready(self):
        assert self.process.poll() is None, self.output
        try:
            return self.get("/healthz") == "ok\n" and "Ctrl+C" in self.output
        except OSError:
            return False

    def get(self, path, **headers):
        request = urllib.request.Request(self.url + path, headers=headers)
        with _DIRECT.open(request, timeout=PATIENCE_S) as response:
            return response.read().decode()

    @property
    def output(self):
        return self.log.read_text()

    @property
    def setup_link(self):
        return re.search(r"http\S+/setup/\S+", self.output)[0]

    @contextmanager
    def workers(self, arguments=("worker",)):
        """Celery, if the suite runs on Redis. Otherwise the server has workers of its own."""
        if not os.environ.get("REDIS_URL"):
            yield
            return
        environment = {**self.environment, "DRILLHALL_DATA_DIR": str(self.folder / "data")}
        with self.log.open("a") as log:
            command = [sys.executable, "-m", "drillhall", *arguments]
            worker = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        self.worker_process = worker
        try:
            yield
        finally:
            worker.terminate()
            worker.wait(timeout=PATIENCE_S)

    def run(self, *arguments):
        """Python, on this server's data."""
        environment = {**self.environment, "DRILLHALL_DATA_DIR": str(self.folder / "data")}
        return subprocess.check_output([sys.executable, *arguments], env=environment, text=True)

    def suffer_outage(self, minutes):
        """Be killed, and come back to a database whose last sign of life is that much older."""
        self.kill()
        self.run("-m", "drillhall", "shell", "-c", _AGE_DATABASE % minutes)
        self.__enter__()

    def children_of(self, process_id):
        listed = Path(f"/proc/{process_id}/task").glob("*/children")
        return [int(each) for path in listed for each in path.read_text().split()]

    def worker_ids(self):
        """The pool processes that this server has started."""
        children = self.children_of(self.process.pid)
        return [
            each for each in children if b"spawn_main" in Path(f"/proc/{each}/cmdline").read_bytes()
        ]

    def hold_time(self):
        self._now = datetime.now(UTC).replace(microsecond=0)
        self.advance()

    def advance(self, **length):
        self._now += timedelta(**length)
        draft = self.time_file.with_suffix(".new")
        draft.write_text(self._now.isoformat())
        draft.replace(self.time_file)

    def release_time(self):
        self.time_file.unlink(missing_ok=True)
