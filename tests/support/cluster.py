"""The deployment of docker-compose.yml as plain processes, with its own PostgreSQL and Redis."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import urllib.request
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import yaml

from tests.support.needs import ROOT, missing
from tests.support.server import free_port, wait_for

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def _postgres_program(name):
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default="")
    return str(found) if found else missing(f"PostgreSQL's {name}")


class Web:
    def __init__(self):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def is_ready(self):
        with suppress(OSError), _DIRECT.open(f"{self.url}/healthz", timeout=10):
            return True
        return False


class Cluster:
    def __init__(self, folder, web_count=2):
        self.folder, self.processes = folder, {}
        self.webs = {f"web{n + 1}": Web() for n in range(web_count)}
        self.log = folder / "cluster.log"
        self._postgres_port, self._redis_port = free_port(), free_port()
        # PostgreSQL refuses to run as root, and its user cannot enter pytest's folders.
        self._as_postgres = {"user": "postgres"} if os.geteuid() == 0 else {}
        addresses = {
            "@postgres/": f"@127.0.0.1:{self._postgres_port}/",
            "redis:6379": f"127.0.0.1:{self._redis_port}",
        }
        self.environment = {
            **os.environ,
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "DJANGO_SETTINGS_MODULE": "drillhall.settings",
            "DRILLHALL_DATA_DIR": str(folder / "data"),
        }
        for name, value in SERVICES["web"]["environment"].items():
            for inside, outside in addresses.items():
                value = value.replace(inside, outside)
            self.environment[name] = re.sub(r"\$\{.*\}", "", value)
        self.database_url = self.environment["DATABASE_URL"]

    def __enter__(self):
        if not shutil.which("redis-server"):
            missing("redis-server")
        initdb = _postgres_program("initdb")
        self._database_dir = tempfile.mkdtemp(prefix="drillhall-postgres-")
        try:
            if self._as_postgres:
                shutil.chown(self._database_dir, "postgres")
            subprocess.run(
                [initdb, "-N", "-A", "trust", "-U", "drillhall", "-E", "UTF8", "--locale=C", "."],
                cwd=self._database_dir, check=True, capture_output=True, **self._as_postgres,
            )  # fmt: skip
            self.start("postgres", "redis")
            with self._connect("postgres") as connection:
                connection.execute("CREATE DATABASE drillhall")
            self.run(*SERVICES["migrate"]["command"]).check_returncode()
            self.start("worker", "ticker", *self.webs)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        for name in reversed(list(self.processes)):
            self.kill(name)
        shutil.rmtree(self._database_dir, ignore_errors=True)

    def _command(self, name):
        if name == "postgres":
            port = str(self._postgres_port)
            return [_postgres_program(name), "-D", ".", "-k", ".", "-h", "127.0.0.1", "-p", port]
        if name == "redis":
            local = ["--bind", "127.0.0.1", "--port", str(self._redis_port)]
            return [*SERVICES[name]["command"], *local]
        return self._localised(name, SERVICES[name.rstrip("12")]["command"])

    def _localised(self, name, command):
        port = self.webs[name].port if name in self.webs else 0
        return [{"0.0.0.0": "127.0.0.1", "8000": str(port)}.get(word, word) for word in command]

    def start(self, *names):
        for name in names:
            is_postgres = name == "postgres"
            with self.log.open("a") as log:
                self.processes[name] = subprocess.Popen(
                    self._command(name),
                    env=self.environment,
                    cwd=self._database_dir if is_postgres else self.folder,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                    **(self._as_postgres if is_postgres else {}),
                )
        for name in names:
            if name in self.webs:
                wait_for(self.webs[name].is_ready)
            elif name == "postgres":
                wait_for(self._has_database)

    def signal(self, name, number):
        """To the process and its children, as when a container is hit."""
        with suppress(ProcessLookupError):
            os.killpg(self.processes[name].pid, number)

    def kill(self, name):
        # To PostgreSQL, SIGQUIT is a crash: it takes its children along and saves nothing.
        self.signal(name, signal.SIGQUIT if name == "postgres" else signal.SIGKILL)
        self.processes.pop(name).wait()

    def run(self, *command):
        return subprocess.run(
            command, env=self.environment, capture_output=True, text=True, timeout=120
        )

    def is_healthy(self, name):
        _kind, *command = SERVICES[name.rstrip("12")]["healthcheck"]["test"]
        return self.run(*self._localised(name, command)).returncode == 0

    def _connect(self, name="drillhall"):
        return psycopg.connect(self.database_url, dbname=name, autocommit=True, connect_timeout=5)

    def _has_database(self):
        with suppress(psycopg.OperationalError), self._connect("postgres"):
            return True
        return False

    def new_database(self, name):
        with self._connect() as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return urlsplit(self.database_url)._replace(path=f"/{name}").geturl()

    def rows(self, query, *values):
        with self._connect() as connection:
            return connection.execute(query, values).fetchall()

    @property
    def output(self):
        return self.log.read_text()

    @property
    def setup_link(self):
        return self.run("drillhall", "setup_link").stdout.strip()
