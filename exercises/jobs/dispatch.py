"""Offering queued jobs to workers, and taking back those whose worker has died."""

import logging
import multiprocessing
import os
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.db.models.functions import Now
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from exercises.jobs import spawned
from exercises.live import wakeups
from exercises.models import Job
from exercises.registry import activities

_logger = logging.getLogger(__name__)
_SILENCE = timedelta(seconds=10)
_MOST_ATTEMPTS = 3
_BULK_PRIORITY = 9  # on Redis, 0 goes first


def worker_count() -> int:
    """At least two, so that one long solve never holds up a round that a room is waiting for."""
    return min(4, max(2, (os.cpu_count() or 1) - 1))


class Dispatcher:
    """Belongs to a ticker. With Redis it feeds Celery; without, process pools of its own."""

    def __init__(self) -> None:
        self._pools: dict[bool, ProcessPoolExecutor] = {}  # by whether it takes bulk jobs

    def tick(self) -> None:
        now = Now()  # the database's, since a worker's computer may keep other time
        is_overdue = Q(touched_at=None) | Q(touched_at__lt=now - _SILENCE)
        overdue = Job.objects.filter(is_overdue, state__in=Job.ACTIVE)
        for job_id, attempt, run_id, task in overdue.values_list(
            "pk", "attempt", "design__run", "task"
        ):
            job = overdue.filter(pk=job_id)
            if attempt >= _MOST_ATTEMPTS:
                failure = _("Its worker stopped three times. The computer may be short of memory.")
                job.update(state=Job.State.FAILED, failure=failure)
            elif job.update(state=Job.State.QUEUED, touched_at=now, progress=0):
                is_bulk = any(task in each.tasks for each in activities() if each.has_bulk_tasks)
                self._offer(job_id, run_id, is_bulk)

    def _offer(self, job_id: int, run_id: int | None, is_bulk: bool) -> None:
        if settings.REDIS_URL:
            from kombu.exceptions import OperationalError

            route = (
                {"queue": settings.BULK_JOB_QUEUE, "priority": _BULK_PRIORITY} if is_bulk else {}
            )
            try:
                import_string(settings.CELERY_APP).send_task(
                    "drillhall.job", [job_id], retry=False, **route
                )
            except OperationalError as error:
                _logger.warning("Job %s waits for Redis: %s", job_id, error)
            return

        def announce(future: Future[None]) -> None:
            if run_id:  # without Redis, a worker's own wake-up reaches nobody
                wakeups.wake(run_id)

        try:
            future = self._workers(is_bulk).submit(spawned.work, job_id)
        except BrokenProcessPool:  # it has already stopped its other workers
            self._pools.pop(is_bulk).shutdown(wait=False)
            future = self._workers(is_bulk).submit(spawned.work, job_id)
        future.add_done_callback(announce)

    def _workers(self, is_bulk: bool) -> ProcessPoolExecutor:
        if is_bulk not in self._pools:
            context = multiprocessing.get_context("spawn")
            self._pools[is_bulk] = ProcessPoolExecutor(worker_count(), context, spawned.prepare)
        return self._pools[is_bulk]

    def close(self) -> None:
        """Stop the workers at once. What they were doing is run again after the next start."""
        while self._pools:
            for worker in multiprocessing.active_children():
                worker.kill()
            self._pools.popitem()[1].shutdown(cancel_futures=True)
