"""Starting and serving on computers unlike this one."""

import asyncio
import http.client
import os
import re
import socket
import subprocess
import sys
import time
from types import SimpleNamespace

import ifaddr
import pytest
import requests
from django.urls import reverse
from websockets.asyncio.client import connect

from drillhall import machine, network
from tests.support.needs import PATIENCE_S, ROOT
from tests.support.remote import Remote, bodies_until
from tests.support.server import Server, free_port, wait_for
from tests.support.world import FIRE, POLICE

sys.path.append(str(ROOT / "scripts"))
import bootstrap


@pytest.fixture(scope="module")
def like_windows(tmp_path_factory):
    command = [sys.executable, "-m", "tests.support.like_windows", "serve"]
    server = Server(tmp_path_factory.mktemp("windows"), command=command)
    server.environment["REDIS_URL"] = ""
    with server:
        server.staff = Remote(server).become_admin()
        yield server
    assert "Traceback" not in server.output


def test_700_sockets_are_held_on_a_loop_like_the_proactor(like_windows):
    staff = like_windows.staff.open_run()
    staff.do(staff.run_path + "clock/", move="start")
    fire, police = (Remote(like_windows).join(staff, role) for role in (FIRE, POLICE))
    url = f"ws://127.0.0.1:{like_windows.port}/ws/runs/{fire.run_id}/?role={fire.role_id}"
    headers = {"Cookie": "; ".join(f"{each.name}={each.value}" for each in fire.cookies)}
    options = {"origin": like_windows.url, "additional_headers": headers, "proxy": None}

    async def count_told():
        phones = [await connect(url, open_timeout=PATIENCE_S, **options) for _ in range(700)]
        await asyncio.to_thread(police.send, fire, "to all of you")
        async with asyncio.timeout(PATIENCE_S):
            for phone in phones:
                while "to all of you" not in await phone.recv():
                    pass
                phone.transport.abort()
        return len(phones)

    machine.allow_many_sockets()
    assert asyncio.run(count_told()) == 700


def test_a_download_may_last_longer_than_a_connection_may_idle(like_windows):
    staff = like_windows.staff.open_run()
    staff.do(staff.run_path + "clock/", move="start")
    content, cookies = os.urandom(9 * 2**20), {each.name: each.value for each in staff.cookies}
    session = requests.Session()
    session.trust_env = False
    headers = {"X-CSRFToken": cookies["drillhall_csrf"], "Idempotency-Key": "a-large-file"}
    fields, files = {"title": "Map", "to_everyone": "on"}, {"attachments": ("map.bin", content)}
    improvise = f"{like_windows.url}{staff.run_path}injects/new/"
    session.post(
        improvise, fields, files=files, cookies=cookies, headers=headers
    ).raise_for_status()
    path = re.search(r"/runs/\d+/files/[\w-]+/", staff.get(staff.run_path + "timeline/"))[0]

    slow = http.client.HTTPConnection("127.0.0.1", like_windows.port, timeout=PATIENCE_S)
    slow.connect()
    slow.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
    slow.request(
        "GET", path, headers={"Cookie": f"drillhall_session={cookies['drillhall_session']}"}
    )
    response = slow.getresponse()
    start = response.read(1000)
    time.sleep(3)  # three times the limit on idling
    assert start + response.read() == content


@pytest.mark.skipif(sys.platform != "linux", reason="Daphne is installed on Linux only")
@pytest.mark.slow
def test_a_server_that_starts_daphne_itself_still_works(tmp_path):
    with Server(tmp_path) as first:
        staff = Remote(first).become_admin().open_run()
        staff.do(staff.run_path + "clock/", move="start")
        fire, police = (Remote(first).join(staff, role) for role in (FIRE, POLICE))
    command = [sys.executable, "-m", "daphne", "-v0", "-p", str(first.port)]
    environment = {**first.environment, "DRILLHALL_DATA_DIR": str(tmp_path / "data")}
    daphne = subprocess.Popen([*command, "drillhall.asgi:application"], env=environment, cwd=ROOT)
    try:
        wait_for(lambda: socket.socket().connect_ex(("127.0.0.1", first.port)) == 0)
        with fire.socket() as listening:
            police.send(fire, "by Daphne")
            assert bodies_until(listening, "by Daphne") == ["by Daphne"]
    finally:
        daphne.kill()
        daphne.wait()


WIFI = ("Intel(R) Wi-Fi 6 AX201 160MHz", "192.168.8.20")


@pytest.mark.parametrize(
    ("others", "default"),
    [
        ([("Hyper-V Virtual Ethernet Adapter", "172.20.0.1")], WIFI[1]),
        ([("Hyper-V Virtual Ethernet Adapter", "172.20.0.1")], None),
        ([("VirtualBox Host-Only Ethernet Adapter", "192.168.56.1")], None),
        ([("Tailscale Tunnel", "100.101.102.103"), ("unnamed", "100.64.0.2")], None),
        ([("Cisco AnyConnect Secure Mobility Client Virtual Miniport", "10.8.0.6")], "10.8.0.6"),
        ([("utun3", "10.8.0.6"), ("docker0", "172.17.0.1")], "10.8.0.6"),
        ([("Realtek PCIe GbE Family Controller", "10.0.0.5")], WIFI[1]),
        ([("eth0", "169.254.3.4"), ("lo", "127.0.0.1")], None),
    ],
)
def test_phones_are_sent_to_the_wifi(monkeypatch, others, default):
    adapters = [
        SimpleNamespace(nice_name=name, ips=[SimpleNamespace(ip=address)])
        for name, address in [*others, WIFI]
    ]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: adapters)
    monkeypatch.setattr(network, "default_route_address", lambda: default)
    assert next(iter(network.lan_adapters())) == WIFI[1]


def test_the_facilitator_picks_another_address_beside_the_code(table, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    settings.LAN_ADAPTERS = {"192.168.8.20": "Wi-Fi", "192.168.137.1": "Hotspot"}
    settings.LAN_ADDRESSES = list(settings.LAN_ADAPTERS)

    def shown(name):
        page = table.staff.get(table.url(name), HTTP_HOST="localhost:8000").text
        assert "192.168.137.1 · Hotspot" in page
        return re.search(r"open <strong>([^<]+)", page)[1]

    assert shown("run") == "192.168.8.20:8000"
    table.staff.do(table.url("run_address"), {"address": "192.168.137.1"})
    assert shown("run") == shown("run_projector") == "192.168.137.1:8000"
    assert "address" in table.staff.refused(
        reverse("run_address", args=[table.run.pk]), {"address": "x"}
    )


class Index:
    """Stands for pip, on a system that has no wheels of some packages."""

    def __init__(self, monkeypatch, lacking):
        self.lacking, self.installed = lacking, None
        monkeypatch.setattr(bootstrap, "_pip", self.pip)

    def pip(self, *arguments):
        for name, lacks_every_version in self.lacking.items():
            is_wanted = any(each.startswith(name) for each in arguments)
            if is_wanted and (lacks_every_version or "constraints.txt" in arguments):
                return f"ERROR: No matching distribution found for {name}>=1"
        self.installed = " ".join(arguments)
        return None


@pytest.mark.parametrize(
    ("lacking", "is_pinned", "has_maps", "note"),
    [
        ({}, True, True, ""),
        ({"numpy": False}, False, True, "others are used"),
        ({"pyproj": True}, False, False, "Everything works but"),
    ],
)
def test_the_first_start_falls_back(monkeypatch, capsys, lacking, is_pinned, has_maps, note):
    index = Index(monkeypatch, lacking)
    bootstrap._get_packages(["install"], ())
    assert ("constraints.txt" in index.installed, "rasterio" in index.installed) == (
        is_pinned,
        has_maps,
    )
    assert note in capsys.readouterr().out


def test_a_missing_wheel_is_named_and_the_internet_is_not_blamed(monkeypatch):
    Index(monkeypatch, {"scipy": True})
    with pytest.raises(SystemExit, match="scipy has no ready-made package for Python 3") as failure:
        bootstrap._get_packages(["install"], ())
    assert "internet" not in str(failure.value)


def test_an_index_that_is_out_of_reach_is_named(monkeypatch):
    monkeypatch.setattr(bootstrap, "required_packages", lambda **_: ["a-package-not-installed"])
    monkeypatch.setattr(bootstrap, "PYTHON", sys.executable)
    for name in ("PIP_FIND_LINKS", "PIP_EXTRA_INDEX_URL", "PIP_CONSTRAINT"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    source = ["--retries", "1", "--index-url", f"http://127.0.0.1:{free_port()}/simple"]
    with pytest.raises(SystemExit, match="The first start needs the internet"):
        bootstrap._get_packages(["install", *source], ())
