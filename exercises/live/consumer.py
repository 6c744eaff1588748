"""The WebSocket at `/ws/runs/<id>/?role=<id>&after=<seq>`.

It sends events and regions. All that a browser says on it is which regions it shows, as
`{"watch": {key: seq}}`. Commands are POSTs.
"""

import asyncio
import json
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from channels.consumer import get_handler_name
from channels.exceptions import StopConsumer
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.contrib import auth
from django.db import OperationalError
from django.http import Http404, HttpRequest, parse_cookie

from exercises.actions.people import mark_seen
from exercises.live.drawing import Subject
from exercises.live.feed import Hub
from exercises.live.frames import heartbeat
from exercises.live.regions import Query
from exercises.live.subscriber import CLOSE_TRY_LATER, Subscriber
from exercises.live.threads import connecting_thread
from exercises.models import User
from exercises.queries.access import Viewer, find_viewer, read_run
from exercises.queries.people import is_online
from exercises.sessions import SessionStore

CLOSE_DENIED = 4003
_CLOSE_UNEXPECTED = 4002
_MOST_REGIONS = 150
_MOST_WATCH_LISTS, _WATCH_WINDOW_S = 100, 10
_hub = Hub()


def _is_own_origin(headers: dict[bytes, bytes]) -> bool:
    """Browsers send cookies with any site's socket, so only our own pages may open one."""
    origin, host = (headers.get(name, b"").decode("latin-1") for name in (b"origin", b"host"))
    if settings.PUBLIC_URL and origin == settings.PUBLIC_URL:
        return True
    try:
        return bool(host) and urlsplit(origin).netloc.lower() == host.lower()
    except ValueError:
        return False


@connecting_thread
def _authorise(scope: Any) -> tuple[Viewer, str, int]:
    """The viewer, their session key, and the last event that they have.

    Channels' session and user middleware would make several trips to one shared thread for this.
    """
    query = Query.parse(scope["query_string"].decode("latin-1"))
    cookies = parse_cookie(dict(scope["headers"]).get(b"cookie", b"").decode("latin-1"))
    request = HttpRequest()
    request.session = SessionStore(cookies.get(settings.SESSION_COOKIE_NAME))
    user = auth.get_user(request)
    viewer = find_viewer(
        user if isinstance(user, User) else None,
        request.session,
        int(scope["url_route"]["kwargs"].get("run_id", 0)),
        query.number("role") if "role" in query else None,
    )
    if viewer.person and not is_online(viewer.person):
        mark_seen([viewer.person.pk])
    # Never beyond the end of the log, or the event that revokes a seat could be skipped.
    after_seq = min(query.number("after"), viewer.run.last_seq)
    return viewer, request.session.session_key or "", after_seq


@connecting_thread
def _forbidden_keys(viewer: Viewer, subjects: list[Subject]) -> set[str]:
    viewer = replace(viewer, run=read_run(viewer.run.pk) or viewer.run, memory={})
    forbidden = set()
    for subject in subjects:
        if subject.region.allows and not subject.region.allows(viewer, subject.query):
            forbidden.add(subject.key)
    return forbidden


def _watch_list(text: str | None) -> dict[str, int] | None:
    try:
        seqs = json.loads(text or "")["watch"]
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    if not isinstance(seqs, dict) or len(seqs) > _MOST_REGIONS:
        return None
    return seqs if all(type(seq) is int and seq >= 0 for seq in seqs.values()) else None


class RunConsumer(AsyncWebsocketConsumer):
    # No such layer: the process is the layer's one member, since a member for each socket is slow.
    channel_layer_alias = "none"

    def __init__(self) -> None:
        super().__init__()
        self._subscriber: Subscriber | None = None
        self._writing: asyncio.Task[None] | None = None
        self._watch_lists = 0
        self._window_ends_s = 0.0

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            if self._writing:
                self._writing.cancel()
            if self._subscriber:
                _hub.unsubscribe(self._subscriber)

    async def dispatch(self, message: Any) -> None:
        """Without Channels' trip to its database thread, which this consumer never uses."""
        try:
            await getattr(self, get_handler_name(message))(message)
        except OperationalError:
            await self._hang_up(CLOSE_TRY_LATER)

    async def websocket_disconnect(self, message: Any) -> None:
        raise StopConsumer

    async def connect(self) -> None:
        if not _is_own_origin(dict(self.scope["headers"])):
            await self.close(CLOSE_DENIED)
            return
        # Accepted even if denied: a browser cannot tell a refused handshake from a dead network.
        await self.accept()
        try:
            subscriber = Subscriber(*await _authorise(self.scope))
        except Http404:
            await self._hang_up(CLOSE_DENIED)
            return
        self._subscriber = subscriber
        self._writing = asyncio.create_task(self._write(subscriber))
        subscriber.send(heartbeat(is_for_staff=subscriber.viewer.is_staff))
        await _hub.subscribe(subscriber)

    async def _write(self, subscriber: Subscriber) -> None:
        try:
            await self.close(await subscriber.write_to(self.send))
        except Exception:  # each server has its own error for a socket that is closing
            subscriber.close(CLOSE_TRY_LATER)

    async def _hang_up(self, code: int) -> None:
        if self._subscriber:
            self._subscriber.close(code)
        else:
            await self.close(code)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if self._subscriber is None or self._subscriber.is_closed:
            return
        seqs = _watch_list(text_data)
        if seqs is None or self._is_flooding():
            await self._hang_up(_CLOSE_UNEXPECTED)
        else:
            await self._watch(self._subscriber, seqs)

    def _is_flooding(self) -> bool:
        now_s = time.monotonic()
        if now_s >= self._window_ends_s:
            self._watch_lists, self._window_ends_s = 0, now_s + _WATCH_WINDOW_S
        self._watch_lists += 1
        return self._watch_lists > _MOST_WATCH_LISTS

    async def _watch(self, subscriber: Subscriber, seqs: dict[str, int]) -> None:
        """A region that is not this viewer's is passed over, like one that does not exist."""
        watched = _hub.watched_by(subscriber)
        known = watched.keys_of(subscriber)
        watched.drop(subscriber, known - set(seqs))
        subjects = []
        for key in set(seqs) - known:
            with suppress(Http404):
                subjects.append(Subject.named(key, subscriber.viewer))
        sent = watched.keys_sent_to(subscriber)
        if unsure := [each for each in subjects if each.region.allows and each.key not in sent]:
            forbidden = await _forbidden_keys(subscriber.viewer, unsure)
            subjects = [subject for subject in subjects if subject.key not in forbidden]
        watched.add(subscriber, [(subject, seqs[subject.key]) for subject in subjects])
