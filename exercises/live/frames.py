"""Events as they travel on a socket, rendered once for each role and not once for each socket."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from django.utils import timezone

from exercises.audience import EVERYONE, decode, role_key
from exercises.live.delay import delay
from exercises.models import Event
from exercises.registry import activities


@dataclass(frozen=True)
class Frame:
    seq: int
    audience: str
    person_id: int | None  # set if the event changes what this person may see
    plain: str
    by_role_id: dict[int, str]

    def text_for(self, role_id: int | None) -> str:
        return self.by_role_id.get(role_id or 0, self.plain)


def frame_of(event: Event, role_ids: Collection[int]) -> Frame:
    body = {"seq": event.seq, "type": event.type, "payload": event.payload}
    push = next(
        (each.pages.pushes[event.type] for each in activities() if event.type in each.pages.pushes),
        None,
    )
    rows: Mapping[int, str] = {}
    if push:
        told = decode(event.audience)
        rows = push(event, [pk for pk in role_ids if EVERYONE in told or role_key(pk) in told])
    by_role_id = {role_id: json.dumps({**body, "html": html}) for role_id, html in rows.items()}
    is_about_access = event.type.startswith(("person.", "seat."))
    person_id = event.payload["person_id"] if is_about_access else None
    return Frame(event.seq, event.audience, person_id, json.dumps(body), by_role_id)


def heartbeat(*, is_for_staff: bool = False) -> str:
    """Shows that the link is alive, and lets a phone with a wrong clock show the right time."""
    body = {"type": "heartbeat", "epoch_ms": round(timezone.now().timestamp() * 1000)}
    if is_for_staff:
        body["behind_s"] = delay.seconds
    return json.dumps(body)
