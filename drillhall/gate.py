"""The door for HTTP: turns away floods and huge bodies at once, and logs every request."""

import json
import logging
import time
from collections import Counter
from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.http import parse_cookie
from django.utils.translation import gettext as _

_logger = logging.getLogger("drillhall.requests")
# Twice the limit on accepted commands, since refused ones and retries count here too.
_MOST_POSTS = 200
_WINDOW_S = 10


class _TooLarge(Exception):
    pass


def _require_modest(size_bytes: int) -> None:
    if size_bytes > settings.MAX_REQUEST_MB * 2**20:
        raise _TooLarge


def _measured(receive: Any) -> Any:
    """For a body that comes in chunks, with no length given beforehand."""
    received_bytes = 0

    async def receive_within_limit() -> Any:
        nonlocal received_bytes
        message = await receive()
        received_bytes += len(message.get("body", b""))
        _require_modest(received_bytes)
        return message

    return receive_within_limit


def _sender(headers: dict[bytes, bytes]) -> str:
    cookies = parse_cookie(headers.get(b"cookie", b"").decode("latin-1"))
    token: str = headers.get(b"authorization", b"").decode("latin-1")
    return token or cookies.get(settings.SESSION_COOKIE_NAME, "")


class Gate:
    def __init__(self, application: Any) -> None:
        self._application = application
        self._posts: Counter[int] = Counter()
        self._window_ends_s = 0.0

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        began_s = time.monotonic()

        async def send_and_log(message: Any) -> None:
            if message["type"] == "http.response.start" and scope["path"] != "/healthz":
                taken_ms = 1000 * (time.monotonic() - began_s)
                request = f"{scope['method']} {quote(scope['path'])}"
                _logger.info("%s %s %.0f ms", request, message["status"], taken_ms)
            await send(message)

        headers = dict(scope["headers"])
        try:
            _require_modest(int(headers.get(b"content-length", 0)))
            if scope["method"] == "POST" and self._is_flooding(_sender(headers), began_s):
                await _refuse_flood(send_and_log)
            else:
                await self._application(scope, _measured(receive), send_and_log)
        except _TooLarge:
            await _refuse_size(send_and_log)

    def _is_flooding(self, sender: str, now_s: float) -> bool:
        if now_s >= self._window_ends_s:
            self._posts, self._window_ends_s = Counter(), now_s + _WINDOW_S
        self._posts[hash(sender)] += 1
        return bool(sender) and self._posts[hash(sender)] > _MOST_POSTS


async def _refuse_size(send: Any) -> None:
    body = f"At most {settings.MAX_REQUEST_MB} MB can be sent at once.\n".encode()
    headers = [
        (b"content-type", b"text/plain"),
        (b"content-length", b"%d" % len(body)),
        (b"connection", b"close"),
    ]
    await send({"type": "http.response.start", "status": 413, "headers": headers})
    await send({"type": "http.response.body", "body": body})


async def _refuse_flood(send: Any) -> None:
    reason = _("That is too many commands at once. Wait ten seconds and try again.")
    headers = [(b"content-type", b"application/json"), (b"retry-after", b"%d" % _WINDOW_S)]
    await send({"type": "http.response.start", "status": 429, "headers": headers})
    body = json.dumps({"errors": {"__all__": [reason]}}).encode()
    await send({"type": "http.response.body", "body": body})
