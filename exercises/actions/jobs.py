from typing import Any

from django.db import transaction

from exercises.actions.uploads import discard_unused
from exercises.live.ticker_nudge import nudge_ticker
from exercises.models import Design, Job, Upload


def enqueue(design: Design, task: str, **arguments: Any) -> Job:
    """`task` is a name in some activity's `tasks`, and the arguments are JSON."""
    transaction.on_commit(nudge_ticker)
    return Job.objects.create(design=design, task=task, arguments=arguments)


def replace_job(design: Design, task: str, **arguments: Any) -> Job:
    """For work of which only the latest result matters. A deleted job's worker gives up."""
    design.jobs.filter(task=task).delete()
    return enqueue(design, task, **arguments)


def replace_reading(design: Design, task: str, upload: Upload, **arguments: Any) -> None:
    """`replace_job`, for a job that reads a file. The file of the one before is discarded."""
    job = replace_job(design, task, **arguments)
    job.upload = upload
    job.save()
    discard_unused()


def cancel(job: Job) -> None:
    Job.objects.filter(pk=job.pk, state__in=Job.ACTIVE).update(state=Job.State.CANCELLED)
