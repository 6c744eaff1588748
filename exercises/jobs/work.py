"""Doing one job, in whichever worker got it."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import (
    DatabaseError,
    OperationalError,
    close_old_connections,
    connection,
    transaction,
)
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from exercises.engine.refusal import Refusal
from exercises.models import Job
from exercises.registry import activities

_logger = logging.getLogger(__name__)
_HEARTBEAT_S = 0.5


class _Abandoned(Exception):
    """The job was cancelled, deleted or given to another worker."""


class Work:
    """A task's hold on its job."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.is_abandoned = False
        self._progress = 0.0

    def report(self, fraction: float) -> None:
        """Cheap enough to call often. It ends the task if the job is no longer wanted."""
        self._progress = fraction
        if self.is_abandoned:
            raise _Abandoned

    @contextmanager
    def finishing(self, result: object = None) -> Iterator[None]:
        """For a task that writes: its writes and the job's end commit together, or not at all."""
        with transaction.atomic():
            yield
            if not self._mine().update(state=Job.State.DONE, progress=1, result=result):
                raise _Abandoned

    def _mine(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, state=Job.State.RUNNING, attempt=self.job.attempt)

    def _beat(self, is_over: threading.Event) -> None:
        while not is_over.wait(_HEARTBEAT_S):
            try:
                if not self._mine().update(touched_at=Now(), progress=self._progress):
                    self.is_abandoned = True
            except DatabaseError:
                connection.close()
        connection.close()


def work_on(job_id: int, *, has_heartbeat: bool = True) -> None:
    """A job may be offered twice; only the worker that claims it goes on."""
    with transaction.atomic():
        waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
        if not waiting.update(state=Job.State.RUNNING, attempt=F("attempt") + 1, touched_at=Now()):
            return
        work = Work(Job.objects.select_related("design").get(pk=job_id))
    _logger.info("Job %s (%s) begins, attempt %s", job_id, work.job.task, work.job.attempt)
    is_over = threading.Event()
    if has_heartbeat:
        threading.Thread(target=work._beat, args=[is_over], daemon=True).start()
    try:
        task = next(
            each.tasks[work.job.task] for each in activities() if work.job.task in each.tasks
        )
        result = task(work, **work.job.arguments)
        work._mine().update(state=Job.State.DONE, progress=1, result=result)
        _logger.info("Job %s (%s) is done", job_id, work.job.task)
    except _Abandoned:
        pass
    except Refusal as refusal:
        work._mine().update(state=Job.State.FAILED, failure=refusal.reason)
    except ModuleNotFoundError as error:  # see MAP_PACKAGES in scripts/bootstrap.py
        failure = _("This needs %(name)s, which could not be installed on this computer.")
        work._mine().update(state=Job.State.FAILED, failure=failure % {"name": error.name})
    except OperationalError as error:
        _logger.warning("Job %s lost the database, and will be run again: %s", job_id, error)
    except Exception:
        _logger.exception("Job %s failed", job_id)
        failure = _("Something went wrong. The cause is in the server's log.")
        work._mine().update(state=Job.State.FAILED, failure=failure)
    finally:
        is_over.set()


def work_in_worker(job_id: int) -> None:
    try:
        work_on(job_id)
    finally:
        close_old_connections()
