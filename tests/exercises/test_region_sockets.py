"""Regions on the socket of a real server."""

import json
import re
import socket as sockets
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.needs import PATIENCE_S
from tests.support.remote import Remote, bodies_until
from tests.support.server import Server, own_database
from tests.support.world import FIRE, MEDICAL, PASSWORD, POLICE


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with own_database() as url, Server(tmp_path_factory.mktemp("server"), url) as running:
        Remote(running).become_admin()
        yield running
    assert "Traceback" not in running.output


def started(server, scenario="mall-fire"):
    staff = Remote(server)
    staff.do("/login/", username="admin", password=PASSWORD)
    staff.open_run(scenario).do(staff.run_path + "clock/", move="start")
    return staff


def watch(socket, seqs):
    socket.send(json.dumps({"watch": seqs}))


def regions_until(socket, key, words=""):
    """Every update that comes, up to one of this region that holds the words."""
    heard, deadline = [], time.monotonic() + PATIENCE_S
    while not any(name == key and words in json.dumps(update) for name, update in heard):
        heard += json.loads(socket.recv(deadline - time.monotonic())).get("regions", {}).items()
    return heard


def seq_of(page):
    return int(re.search(r'"seq": (\d+)', page)[1])


def test_a_region_that_changed_while_the_phone_was_away_comes_and_no_other(server):
    staff = started(server)
    fire, police = (Remote(server).join(staff, role) for role in (FIRE, POLICE))
    with police.socket():  # keeps the run's feed alive, and so its memory of recent events
        seq = seq_of(fire.get(f"/play/{fire.run_id}/{fire.role_id}/contacts/"))
        police.send(fire, "unrelated")
        staff.do(
            staff.run_path + "links/set/", first=fire.role_id, second=police.role_id, move="cut"
        )
        with fire.socket(after=seq) as socket:
            watch(socket, {"assets": seq, "contacts": seq})
            assert [key for key, _ in regions_until(socket, "contacts", "Link down")] == [
                "contacts"
            ]


def test_a_player_gets_no_region_of_the_staff_or_of_another_role(server):
    staff = started(server)
    fire, police, medical = (Remote(server).join(staff, role) for role in (FIRE, POLICE, MEDICAL))
    police.send(medical, "private")
    seq = seq_of(staff.get(staff.run_path))
    thread = f"mail.thread?message={seq}&thread={seq}"
    wanted = dict.fromkeys(["timeline", "inject.board", thread, "nonsense", "role-links?tab=x"], 0)
    with fire.socket() as socket, medical.socket() as addressed:
        watch(socket, wanted)
        watch(addressed, wanted)
        assert [key for key, _ in regions_until(addressed, thread, "private")] == [thread]
        watch(socket, {**wanted, "assets": 0})
        assert [key for key, _ in regions_until(socket, "assets")] == ["assets"]


def test_a_trainee_gets_the_rooms_answers_only_for_cases_that_they_have_answered(server):
    staff = started(server, "triage-classroom")
    trainee = Remote(server).join(staff, "Team A")
    drill_id = re.search(r"drills/(\d+)/start", staff.get(staff.run_path + "drills/"))[1]
    staff.do(f"{staff.run_path}drills/{drill_id}/start/")
    page = f"/play/{trainee.run_id}/{trainee.role_id}/drill/"
    trainee.do(f"{page}{drill_id}/", seen=0)
    answer_id = re.search(r'name="answer"\s+value="(\d+)', trainee.get(page))[1]
    trainee.do(f"{page}{drill_id}/", answer=answer_id, tag="red")
    answered = (
        f"drill.item?drill={drill_id}&number=" + re.search(r"number=(\d+)", trainee.get(page))[1]
    )
    everything = {f"drill.item?drill={drill_id}&number={number}": 0 for number in range(14)}
    with trainee.socket() as socket:
        watch(socket, everything)
        heard = regions_until(socket, answered)
        watch(socket, {**everything, "assets": 0})
        heard += regions_until(socket, "assets")
    assert {key for key, _ in heard} == {answered, "assets"}


def test_an_order_sends_only_the_piece_that_it_moved(server):
    staff = started(server, "first-flood")
    police = Remote(server).join(staff, "Police")
    with police.socket() as socket:
        watch(socket, {"flood.board": 0})
        ((_, whole),) = regions_until(socket, "flood.board")
        pieces = [whole["data"][f"piece {number}"] for number in whole["data"]["piece_ids"]]
        car = next(piece["id"] for piece in pieces if piece["owner"] == "Police")
        order = f"/play/{police.run_id}/{police.role_id}/flood/order/"
        police.do(order, round=1, verb="move", piece=car, cell=240)
        ((_, change),) = regions_until(socket, "flood.board")
    assert list(change["data"]) == [f"piece {car}"]
    assert change["data"][f"piece {car}"]["cell"] == 240


def test_a_phone_that_stops_reading_holds_up_nobody(server):
    staff = started(server)
    fire, police = (Remote(server).join(staff, role) for role in (FIRE, POLICE))
    cookies = "; ".join(f"{each.name}={each.value}" for each in fire.cookies)
    handshake = [
        f"GET /ws/runs/{fire.run_id}/?role={fire.role_id} HTTP/1.1",
        f"Host: 127.0.0.1:{server.port}",
        f"Origin: {server.url}",
        f"Cookie: {cookies}",
        "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13",
        "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n",
    ]
    with sockets.socket() as asleep, fire.socket() as awake:
        asleep.setsockopt(sockets.SOL_SOCKET, sockets.SO_RCVBUF, 4096)
        asleep.connect(("127.0.0.1", server.port))
        asleep.sendall("\r\n".join(handshake).encode())
        for _ in range(50):  # 12 MB as JSON, which is more than the system's buffers hold
            police.send(fire, "🌊" * 20_000)
        police.send(fire, "last")
        assert len(bodies_until(awake, "last")) == 51


@pytest.mark.slow
def test_the_facilitator_is_told_when_the_server_is_behind_and_players_are_not(tmp_path):
    def heartbeats(socket):
        for _ in range(200):
            if (frame := json.loads(socket.recv(PATIENCE_S)))["type"] == "heartbeat":
                yield frame

    with Server(tmp_path) as server, ThreadPoolExecutor() as pool:
        Remote(server).become_admin()
        staff = started(server)
        fire = Remote(server).join(staff, FIRE)
        with staff.socket() as control, fire.socket() as phone:
            blocker = sqlite3.connect(tmp_path / "data" / "drillhall.sqlite3")
            blocker.execute("BEGIN IMMEDIATE")
            pausing = pool.submit(staff.do, staff.run_path + "clock/", move="pause")
            time.sleep(6)  # the delay itself
            blocker.close()
            pausing.result()
            beats = heartbeats(control)
            assert any(beat["behind_s"] >= 2 for beat in beats)
            assert any(beat["behind_s"] == 0 for beat in beats)
            assert "behind_s" not in next(heartbeats(phone))
