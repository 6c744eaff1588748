"""Fires what is due and hands out jobs. Each happens once, however many tickers there are."""

import logging
import threading
import time

from django.db import OperationalError, connection
from django.db.models import Min
from django.db.models.functions import Now
from django.utils import timezone

from exercises.actions.log import changing
from exercises.jobs.dispatch import Dispatcher
from exercises.live.ticker_nudge import nudged
from exercises.models import Pulse, Run
from exercises.queries.outages import PULSE_S

_logger = logging.getLogger(__name__)
_POLL_S = 0.2  # for what other processes add; what is known of is waited for exactly
_RETRY_S = 1.0


def tick() -> bool:
    """Bring every run with something due up to date. False if one of them failed."""
    is_well = True
    due = Run.objects.filter(next_due_at__lte=timezone.now()).order_by("next_due_at")
    for run_id in due.values_list("pk", flat=True):
        try:
            with changing(run_id):
                pass  # leaving a change is what fires
        except OperationalError:
            raise
        except Exception:  # one run's trouble must not stop the others' clocks
            _logger.exception("Run %s could not be brought up to date", run_id)
            is_well = False
    return is_well


def _until_due_s() -> float:
    due_at = Run.objects.aggregate(first=Min("next_due_at"))["first"]
    return min(_POLL_S, max(0, (due_at - timezone.now()).total_seconds())) if due_at else _POLL_S


def run_ticker(stop: threading.Event) -> None:
    dispatcher, pulse_due_s = Dispatcher(), 0.0
    while not stop.is_set():
        nudged.clear()
        wait_s = _RETRY_S
        try:
            is_well = tick()
            if is_well and time.monotonic() >= pulse_due_s:
                pulse_due_s = time.monotonic() + PULSE_S
                if not Pulse.objects.update(at=Now()):
                    Pulse.objects.get_or_create(pk=1, defaults={"at": Now()})
            dispatcher.tick()
            if is_well:
                wait_s = _until_due_s()
        except OperationalError as error:
            _logger.warning("The ticker waits for the database: %s", error)
            is_well = False
        except Exception:
            _logger.exception("The ticker failed, and will try again")
            is_well = False
        if not is_well:
            connection.close()
        nudged.wait(wait_s)
    dispatcher.close()
    connection.close()
