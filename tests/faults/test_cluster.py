"""The compose file's processes, killed one after another in the middle of play."""

import signal
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest

from tests.faults.players import Persistent, Player
from tests.faults.stage import INJECTS, PUMPS_EACH, ROLES
from tests.support.cluster import Cluster
from tests.support.needs import ROOT
from tests.support.server import wait_for
from tests.support.world import PASSWORD

pytestmark = pytest.mark.faults


class Exercise:
    def __init__(self, cluster):
        self.cluster, webs = cluster, list(cluster.webs.values())
        self.staff = staff = Persistent(webs)
        self.setup_path = urlsplit(cluster.setup_link).path
        account = {"name": "A", "username": "a", "password": PASSWORD, "password_again": PASSWORD}
        staff.do(self.setup_path, **account)
        staged = cluster.run(sys.executable, ROOT / "tests/faults/stage.py")
        staff.enter_run(staff.do(f"/exercises/{int(staged.stdout)}/run/"))
        self.players = [Player(webs, staff, role) for role in ROLES]
        self.control("clock", move="start")

    def control(self, path, **fields):
        self.staff.insist(f"{self.staff.run_path}{path}/", **fields)

    def one(self, query, *values):
        return self.cluster.rows(query, *values)[0][0]

    def payloads(self, type_):
        query = "SELECT payload FROM exercises_event WHERE type = %s ORDER BY seq"
        return [payload for (payload,) in self.cluster.rows(query, type_)]

    def await_play(self):
        """Until everyone has had a command answered and an event delivered."""
        before = [(player, len(player.acknowledged), len(player.heard)) for player in self.players]
        wait_for(lambda: all(len(p.acknowledged) > a and len(p.heard) > h for p, a, h in before))

    def await_inject(self):
        before = len(self.payloads("inject.sent"))
        wait_for(lambda: len(self.payloads("inject.sent")) > before)

    def await_round(self, number):
        wait_for(lambda: self.one("SELECT round FROM wargame_game") == number)


def kill_everything_in_turn(exercise, cluster):
    exercise.await_play()
    cluster.kill("web1")
    exercise.await_play()
    cluster.start("web1")

    exercise.control("flood/advance", round=1)
    wait_for(lambda: exercise.one("SELECT state FROM exercises_job") == "running")
    cluster.kill("worker")
    assert exercise.one("SELECT state FROM exercises_job") == "running"
    cluster.start("worker")

    cluster.kill("ticker")
    exercise.await_inject()  # players' commands send what is due
    cluster.start("ticker")
    exercise.await_round(2)
    assert exercise.one("SELECT attempt FROM exercises_job") == 2

    cluster.kill("redis")
    exercise.control("flood/advance", round=2)
    exercise.await_play()
    cluster.start("redis")
    exercise.await_round(3)

    cluster.signal("redis", signal.SIGSTOP)  # it goes silent, with its connections open
    exercise.control("flood/advance", round=3)
    wait_for(lambda: exercise.one("SELECT touched_at FROM exercises_job ORDER BY id DESC"))
    offered_at = exercise.one("SELECT now()")
    wait_for(lambda: exercise.one("SELECT at FROM exercises_pulse") > offered_at)
    exercise.await_play()
    cluster.signal("redis", signal.SIGCONT)
    exercise.await_round(4)

    cluster.kill("postgres")
    time.sleep(11)  # long enough to count as an outage
    cluster.start("postgres")
    exercise.await_play()
    assert exercise.one("SELECT state FROM exercises_run") == "paused"
    held = len(exercise.payloads("inject.sent"))
    exercise.control("catch-up")
    assert len(exercise.payloads("inject.sent")) >= held + 10
    exercise.control("flood/advance", round=4)
    exercise.await_round(5)


def test_nothing_is_lost_or_doubled_whatever_dies(tmp_path):
    with Cluster(tmp_path) as cluster, ThreadPoolExecutor(6) as pool:
        exercise = Exercise(cluster)
        players = exercise.players
        for player in players:
            pool.submit(player.keep_listening)
        lending = [pool.submit(p.keep_lending, players[n - 1]) for n, p in enumerate(players)]
        try:
            try:
                kill_everything_in_turn(exercise, cluster)
            finally:
                for player in players:
                    player.stops_sending.set()
            for future in lending:
                future.result()
            exercise.control("clock", move="pause")
            log = cluster.rows(
                "SELECT seq, audience, exercise_ms FROM exercises_event ORDER BY seq"
            )
            wait_for(lambda: all(player.heard[-1] == log[-1][0] for player in players))
        finally:
            for player in players:
                player.stops_listening.set()

        assert [seq for seq, *_ in log] == list(range(1, len(log) + 1))
        assert [ms for *_, ms in log] == sorted(ms for *_, ms in log)
        for number, player in enumerate(players, 1):
            keys = {"all", f"r{player.role_id}", f"p{number}"}
            assert player.heard == [seq for seq, audience, _ in log if keys & set(audience.split())]
        subjects = Counter(mail["subject"] for mail in exercise.payloads("message.sent"))
        assert subjects == Counter(subject for p in players for subject in p.acknowledged)
        injects = [mail["subject"] for mail in exercise.payloads("inject.sent")]
        assert injects == INJECTS[: log[-1][2] // 1000 + 1]
        assert [each["round"] for each in exercise.payloads("flood.round")] == [1, 2, 3, 4]
        for number, player in enumerate(players):
            lent, borrowed = player.acknowledged, players[(number + 1) % 3].acknowledged
            held = "SELECT sum(count) FROM exercises_stock WHERE holder_id = %s"
            assert exercise.one(held, int(player.role_id)) == PUMPS_EACH - len(lent) + len(borrowed)

        assert all(pool.map(cluster.is_healthy, ["web1", "worker", "ticker"]))
        for name in ("worker", "web1"):
            cluster.kill(name)
        assert not any(pool.map(cluster.is_healthy, ["web1", "worker"]))
        assert f"POST {exercise.staff.run_path}catch-up/ 200" in cluster.output
        assert "is paused after an outage" in cluster.output
        for path in (exercise.setup_path, exercise.staff.join_path):
            assert path not in cluster.output and path.split("/")[1] + "/…" in cluster.output
