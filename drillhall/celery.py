"""The Celery application, used when REDIS_URL is set. `drillhall worker` runs it."""

import os

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "drillhall.settings")

app = Celery("drillhall")
app.conf.update(
    broker_url=settings.REDIS_URL,
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    # With no timeouts, a Redis that goes silent would freeze the ticker.
    broker_transport_options={"max_retries": 0, "socket_connect_timeout": 1, "socket_timeout": 2},
    task_default_queue=settings.JOB_QUEUE,
    control_exchange=settings.JOB_QUEUE,
    task_ignore_result=True,
    # Or a busy worker would take a room's round, and keep it from an idle one.
    worker_disable_prefetch=True,
    worker_hijack_root_logger=False,
    worker_prefetch_multiplier=1,
)


@app.task(name="drillhall.job")
def job(job_id: int) -> None:
    from exercises.jobs.work import work_in_worker

    work_in_worker(job_id)
