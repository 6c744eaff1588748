"""Whether Drillhall has been down, and what fell due meanwhile."""

from datetime import timedelta

from django.db.models.functions import Now

from exercises.models import Pulse, Run
from exercises.registry import activities

PULSE_S = 1
# Anything later than this, with no ticker alive, waits for the facilitator. A restart is quicker.
OUTAGE = timedelta(seconds=10)


def ticker_silence() -> timedelta | None:
    """How long ago a ticker last worked; None if none ever has."""
    times = Pulse.objects.annotate(now=Now()).values_list("now", "at").first()
    return times[0] - times[1] if times else None


def overdue_titles(run: Run) -> list[str]:
    until_ms = run.outage_until_ms
    if until_ms is None:
        return []
    return [title for activity in activities() for title in activity.clock.due_by(run, until_ms)]
