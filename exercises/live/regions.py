"""Parts of pages that the server keeps fresh.

A page draws a region with `{% region "name" %}`. When an event outdates it, the same code draws
it again, once for each audience, and every socket that shows it gets the result.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar, cast
from urllib.parse import parse_qsl, urlencode

from exercises.models import Event, User
from exercises.queries.access import Viewer

Context = Mapping[str, Any]
ANY_EVENT = ("",)
JOB_PROGRESS_S = 0.7
_Query = TypeVar("_Query", bound=Callable[..., Any])


class Query(dict[str, str]):
    """A region's arguments. They come back from the browser, so they are not to be trusted."""

    @classmethod
    def parse(cls, text: str) -> Query:
        return cls(parse_qsl(text))

    def number(self, name: str) -> int:
        """0, which is no row's id, if it is missing or not a number."""
        text = self.get(name, "")
        return int(text) if text.isascii() and text.isdigit() and len(text) <= 18 else 0


# An audience turns a viewer into the stand-in that a region is drawn for, or None if it is not
# theirs to see. Whatever the stand-in lacks cannot reach the others who share the drawing.
Audience = Callable[[Viewer], Viewer | None]


def everyone(viewer: Viewer) -> Viewer:
    return Viewer(viewer.run, None, None, None, is_staff=False, memory=viewer.memory)


def _with_rights_of(viewer: Viewer) -> Viewer:
    user = User(kind=viewer.user.kind) if viewer.is_staff and viewer.user else None
    return Viewer(
        viewer.run, user, None, viewer.role, viewer.is_staff, viewer.is_seated, viewer.memory
    )


def each_role(viewer: Viewer) -> Viewer | None:
    return _with_rights_of(viewer) if viewer.role else None


def each_player(viewer: Viewer) -> Viewer | None:
    return viewer if viewer.role else None


def staff(viewer: Viewer) -> Viewer | None:
    return _with_rights_of(viewer) if viewer.audiences.sees_all else None


def each_staff_member(viewer: Viewer) -> Viewer | None:
    return viewer if viewer.audiences.sees_all else None


def if_told(event: Event, viewer: Viewer, query: Query) -> bool:
    return viewer.audiences.admits(event.audience)


def told_or_not(event: Event, viewer: Viewer, query: Query) -> bool:
    """For a region that sums up events which its audience does not see one by one."""
    return True


@dataclass(frozen=True)
class Region:
    name: str
    # Its one outer element has `data-region="{{ region }}"`. With None the context is sent as
    # JSON, for a script to draw, and only those of its keys that have changed.
    template: str | None
    audience: Audience
    outdated_by: Sequence[str]  # the starts of event types
    context: Callable[[Viewer, Query], Context] = lambda viewer, query: {}
    # Whether an event of such a type matters to this audience. It must not query the database.
    concerns: Callable[[Event, Viewer, Query], bool] = if_told
    # Asked once, of the viewer in person, where belonging to the audience is not enough.
    allows: Callable[[Viewer, Query], bool] | None = None
    # Everything that the drawing depends on, if that is quicker to compare than to draw.
    essence: Callable[[Viewer, Query], object] | None = None
    rest_s: float = 0  # the least time between two drawings
    # For what changes with no event, such as a job's progress: how often, and while what holds.
    every_s: float = 0
    is_moving: Callable[[Context], bool] = lambda context: True

    def is_outdated_by(self, event_type: str) -> bool:
        return event_type.startswith(tuple(self.outdated_by))


def region_key(name: str, arguments: Mapping[str, Any]) -> str:
    """What a browser calls a region: `name?argument=value`."""
    given = sorted((key, value) for key, value in arguments.items() if value)
    return f"{name}?{urlencode(given)}" if given else name


def _remembering(query: _Query, *, is_shared: bool) -> _Query:
    @wraps(query)
    def remembered(viewer: Viewer, *arguments: Any) -> Any:
        asker = None if is_shared else viewer.identity
        key = (query, asker, *arguments)
        if key not in viewer.memory:
            viewer.memory[key] = query(viewer, *arguments)
        return viewer.memory[key]

    return cast(_Query, remembered)


def once_for_all(query: _Query) -> _Query:
    """For a query of a viewer's run whose answer is the same for every viewer.

    It is then made once for a page, or once for all the regions that are drawn together.
    """
    return _remembering(query, is_shared=True)


def once_for_each(query: _Query) -> _Query:
    """The same, for a query whose answer depends on the viewer's audience."""
    return _remembering(query, is_shared=False)
