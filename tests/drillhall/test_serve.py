import http.client
import os
import socket
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.error import HTTPError

import pytest

from drillhall import network
from tests.support.remote import Remote
from tests.support.server import Server, wait_for

pytestmark = pytest.mark.slow


def test_the_first_start_needs_nothing_and_later_ones_keep_everything(tmp_path):
    with Server(tmp_path) as first:
        staff = Remote(first).become_admin().open_run()
        key = tmp_path / "data" / "secret.key"
        assert stat.S_IMODE(key.stat().st_mode) == 0o600
        with pytest.raises(HTTPError) as lost:
            first.get("/no-such-page/")
        assert "There is nothing here" in lost.value.read().decode()  # not Django's debug page
        with pytest.raises(HTTPError, match="400"):
            first.get("/", Host="other.invalid")
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.2", first.port), timeout=5)
    with Server(tmp_path) as second:
        staff.server = second
        assert "Mall fire" in staff.get(staff.run_path)
        assert "/setup/" not in second.output


def test_lan_listens_beyond_its_own_address_and_says_where(tmp_path):
    with Server(tmp_path, arguments=["--lan"]) as server:
        socket.create_connection(("127.0.0.2", server.port), timeout=5).close()
        addresses = network.lan_adapters()
        for address in addresses:
            assert f"http://{address}:{server.port}/" in server.output
            assert server.get("/healthz", Host=address) == "ok\n"
        assert ("on no network" in server.output) == (not addresses)


def test_an_oversized_request_is_refused_before_its_body_is_sent(tmp_path):
    with Server(tmp_path) as server:
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=10)
        connection.request("POST", "/join/", headers={"Content-Length": str(56 * 2**20)})
        response = connection.getresponse()
        assert (response.status, response.read()) == (413, b"At most 55 MB can be sent at once.\n")
        assert server.get("/healthz") == "ok\n"


def test_a_taken_port_or_unusable_folder_is_explained(tmp_path):
    def complaint(port, folder):
        command = [sys.executable, "-m", "drillhall", "serve", "--port", str(port)]
        environment = {**os.environ, "DJANGO_SETTINGS_MODULE": "drillhall.settings"}
        ended = subprocess.run(
            [*command, "--data-dir", folder],
            capture_output=True,
            text=True,
            env=environment,
            timeout=60,
        )
        assert ended.returncode == 1
        assert "Traceback" not in ended.stderr
        return ended.stderr

    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} cannot be used" in complaint(port, tmp_path)
    (tmp_path / "file").touch()
    assert "cannot be written" in complaint(port, tmp_path / "file")


def test_it_stops_promptly_in_the_middle_of_requests(tmp_path):
    def browse(server, answered):
        with suppress(OSError, http.client.HTTPException):
            for _ in range(500):
                answered.append(server.get("/"))

    answered = []
    with ThreadPoolExecutor() as pool, Server(tmp_path) as server:
        for _ in range(3):
            pool.submit(browse, server, answered)
        wait_for(lambda: len(answered) > 10)
    assert server.process.returncode == 0
