import os
import re
import signal
import time
from datetime import timedelta
from multiprocessing import active_children
from urllib.parse import urlsplit

import pytest
from redis import Redis

from exercises import registry
from exercises.actions import jobs
from exercises.engine.refusal import Refusal
from exercises.jobs.dispatch import Dispatcher
from exercises.jobs.work import work_on
from exercises.models import Job
from tests.support.cluster import SERVICES
from tests.support.remote import Remote
from tests.support.server import Server, own_database, wait_for
from tests.support.world import run_jobs


@pytest.fixture
def enqueue(exercise, monkeypatch):
    def with_task(task):
        monkeypatch.setitem(
            registry._activities, "test", registry.Activity("test", tasks={"t": task})
        )
        return jobs.enqueue(exercise.design, "t")

    return with_task


def test_a_job_offered_twice_is_done_once(enqueue):
    calls = []
    job = enqueue(lambda work: calls.append(1) or {"answer": 42})
    for _ in range(2):
        work_on(job.pk, has_heartbeat=False)
    assert (calls, Job.objects.get().result) == ([1], {"answer": 42})


@pytest.mark.parametrize(
    ("error", "shown"), [(Refusal("No roads."), "No roads."), (KeyError("inner"), "server's log")]
)
def test_a_failure_is_readable(enqueue, error, shown):
    def fail(work):
        raise error

    enqueue(fail)
    job = run_jobs()
    assert (job.state, shown in job.failure) == ("failed", True)


def test_a_cancelled_job_writes_nothing(enqueue, exercise):
    def write(work):
        jobs.cancel(work.job)
        with work.finishing():
            exercise.design.roles.all().delete()

    enqueue(write)
    assert (run_jobs().state, exercise.design.roles.count()) == ("cancelled", 5)


@pytest.mark.django_db(transaction=True)
def test_progress_is_stored_and_cancelling_stops_the_task(enqueue):
    stopped = []

    def patient(work):
        work.report(0.25)
        wait_for(lambda: Job.objects.get().percent == 25)
        jobs.cancel(work.job)
        for _ in range(200):
            time.sleep(0.05)
            work.report(0.5)
        stopped.append("never")

    work_on(enqueue(patient).pk)
    assert (stopped, Job.objects.get().state) == ([], "cancelled")


def test_a_job_that_keeps_killing_its_worker_is_given_up(enqueue, wall):
    enqueue(print)
    Job.objects.update(state="running", attempt=3, touched_at=wall.now - timedelta(seconds=11))
    Dispatcher().tick()
    assert "stopped three times" in Job.objects.get().failure
    assert active_children() == []


@pytest.mark.skipif(bool(os.environ.get("REDIS_URL")), reason="about the local pool")
@pytest.mark.slow
def test_a_job_whose_worker_is_killed_is_run_again(tmp_path):
    with own_database() as url, Server(tmp_path, url) as server:
        server.hold_time()
        staff = Remote(server).become_admin().open_run("first-flood")
        staff.do(staff.run_path + "clock/", move="start")
        staff.do(staff.run_path + "flood/advance/", round=1)
        for worker_id in wait_for(server.worker_ids):
            os.kill(worker_id, signal.SIGKILL)
        assert '"round": 1' in staff.get(staff.run_path + "flood/state.json")
        server.advance(seconds=11)
        wait_for(lambda: '"round": 2' in staff.get(staff.run_path + "flood/state.json"))


@pytest.mark.cluster
@pytest.mark.slow
def test_a_round_goes_past_a_simulations_many_jobs(tmp_path):
    with own_database() as url, Server(tmp_path, url) as server, server.workers():
        staff = Remote(server).become_admin().open_run("first-flood")
        staff.do(staff.run_path + "clock/", move="start")
        trial = staff.do(staff.do("/simulations/new/wuhan/"), runs=1000, seed=1)
        wait_for(lambda: 'max="100" value' in staff.get(trial))
        staff.do(staff.run_path + "flood/advance/", round=1)
        wait_for(lambda: '"round": 2' in staff.get(staff.run_path + "flood/state.json"))
        assert int(re.search(r'max="100" value="(\d+)', staff.get(trial))[1]) < 75


@pytest.mark.cluster
@pytest.mark.skipif(not os.environ.get("REDIS_URL"), reason="runs in the pass that has REDIS_URL")
def test_the_rooms_worker_leaves_simulations_to_the_other(tmp_path):
    _drillhall, *for_rooms = SERVICES["room-worker"]["command"]
    with own_database() as url, Server(tmp_path, url) as server, server.workers(for_rooms):
        staff = Remote(server).become_admin().open_run("first-flood")
        staff.do(staff.run_path + "clock/", move="start")
        trial = staff.do(staff.do("/simulations/new/wuhan/"), runs=1, seed=1)
        for number in (1, 2):
            staff.do(staff.run_path + "flood/advance/", round=number)
            wait_for(
                lambda n=number: (
                    f'"round": {n + 1}' in staff.get(staff.run_path + "flood/state.json")
                )
            )
        assert "<progress" in staff.get(trial) and 'max="100" value' not in staff.get(trial)
        with server.workers():
            wait_for(lambda: 'id="verdict"' in staff.get(trial))


@pytest.mark.cluster
@pytest.mark.skipif(not os.environ.get("REDIS_URL"), reason="runs in the pass that has REDIS_URL")
def test_a_busy_worker_does_not_take_a_round_that_an_idle_one_could_do(tmp_path):
    """With prefetching, a worker whose one process is busy holds the next job until it is free."""
    with own_database() as url, Server(tmp_path, url) as server:
        staff = Remote(server).become_admin().open_run("first-flood")
        staff.do(staff.run_path + "clock/", move="start")
        trial = staff.do(staff.do("/simulations/new/wuhan/"), runs=1000, seed=1)
        queue = f"drillhall.{urlsplit(url).path[1:]}"
        with server.workers(["worker", "--processes", "1"]):
            wait_for(lambda: 'max="100" value' in staff.get(trial))
            (solver_id,) = server.children_of(server.worker_process.pid)
            os.kill(solver_id, signal.SIGSTOP)  # so that it stays busy
            try:
                staff.do(staff.run_path + "flood/advance/", round=1)
                broker = Redis.from_url(os.environ["REDIS_URL"])
                wait_for(lambda: broker.llen(queue) >= 2)  # offered twice, and never taken
            finally:
                os.kill(solver_id, signal.SIGCONT)


def test_a_live_worker_is_trusted_though_this_computers_clock_runs_ahead(enqueue, wall):
    enqueue(lambda work: None)
    Job.objects.update(state="running", attempt=3, touched_at=wall.now)
    wall.advance(minutes=5)
    Dispatcher().tick()
    assert Job.objects.get().state == "running"
