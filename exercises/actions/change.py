"""What an action is handed: the locked run, who is acting, and the way to log events."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from exercises import audience
from exercises.actions import rows
from exercises.engine.clock import State
from exercises.engine.refusal import Refusal
from exercises.models import Event, Role, Run, Seat
from exercises.queries.access import Viewer
from exercises.queries.prepared import prepared


@prepared
def _seat_ids(role_id: int, token: str) -> QuerySet[Seat, int]:
    seats = Seat.objects.filter(role=role_id, person__token=token)
    return seats.order_by().values_list("pk", flat=True)


class Change:
    """An open transaction on a locked run. Everything in it happens at one instant."""

    def __init__(self, run: Run, viewer: Viewer | None) -> None:
        self.run = run
        self.viewer = viewer
        self.unheard: list[Event] = []  # that activities have yet to react to
        now = timezone.now()
        # The clock counts whole milliseconds; dropping the rest keeps its arithmetic exact.
        self.now = now.replace(microsecond=now.microsecond // 1000 * 1000)

    @property
    def exercise_ms(self) -> int:
        return self.run.clock.read_ms(self.now)

    def append(self, type_: str, payload: dict[str, Any], to: Iterable[str] = ()) -> Event:
        """Log an event for staff and for the audience keys in `to`, who get its whole payload."""
        actor_name = self.viewer.name if self.viewer else ""
        self.run.last_seq += 1
        event = Event(
            run=self.run,
            seq=self.run.last_seq,
            wall_at=self.now,
            exercise_ms=self.exercise_ms,
            actor_name=actor_name,
            actor_role=self.viewer.role if self.viewer else None,
            type=type_,
            payload=payload,
            audience=audience.encode(to),
            search_text=" ".join([actor_name, type_, *_texts(payload)]).casefold(),
        )
        self.unheard.append(rows.insert(event))
        return event

    def require_control(self) -> None:
        if self.viewer is None or not self.viewer.may_control:
            raise PermissionDenied(_("Only a facilitator of this exercise can do that."))

    def require_seat(self) -> Role:
        """The acting role. Checked again under the lock: the seat may just have been taken away."""
        viewer = self.viewer
        if viewer is None or viewer.role is None or not viewer.may_act:
            raise PermissionDenied(_("You do not hold this role."))
        needs_seat = not (viewer.role.is_environment and viewer.may_control)
        if viewer.person and needs_seat and not _seat_ids(viewer.role.pk, viewer.person.token):
            raise PermissionDenied(_("You do not hold this role."))
        return viewer.role

    def require_play(self) -> Role:
        """The acting role, provided that play has begun and not ended."""
        role = self.require_seat()
        self.run.clock.require_not_ended()
        if self.run.state == State.READY and not role.is_environment:
            raise Refusal(_("The exercise has not started yet."))
        return role


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)
