"""Tells web processes that a run has new events.

A wake-up carries only the run's id, and listeners read the events from the database. A lost one
therefore costs a moment's delay and nothing else, and no private text passes through Redis.
Other processes are reached through the channel layer, where each process is one member.
"""

import asyncio
import atexit
import logging
import os
import secrets
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import cache
from typing import Any

from channels.layers import get_channel_layer

_logger = logging.getLogger(__name__)
_GROUP = "runs"
_TIMEOUT_S = 1
_listeners: dict[asyncio.AbstractEventLoop, Callable[[int], None]] = {}


class _Sender:
    """Sends from a thread of its own, so that no command waits for Redis or connects to it."""

    def __init__(self) -> None:
        self.name = secrets.token_hex(8)
        self._waiting: set[int] = set()
        self._last: Future[None] | None = None
        self._turn = asyncio.Lock()
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, name="wake-ups", daemon=True).start()
        atexit.register(self._finish)

    def send(self, layer: Any, run_id: int) -> None:
        if run_id not in self._waiting:
            self._waiting.add(run_id)
            self._last = asyncio.run_coroutine_threadsafe(self._send(layer, run_id), self._loop)

    async def _send(self, layer: Any, run_id: int) -> None:
        async with self._turn:
            self._waiting.discard(run_id)
            message = {"type": "run.changed", "run": run_id, "sender": self.name}
            try:
                async with asyncio.timeout(_TIMEOUT_S):
                    await layer.group_send(_GROUP, message)
            except Exception as error:
                _logger.warning("Redis is out of reach, so other processes will poll: %r", error)

    def _finish(self) -> None:
        if self._last:
            wait([self._last], _TIMEOUT_S)


@cache
def _sender(process_id: int) -> _Sender:
    """By process, since a fork does not bring the thread along."""
    return _Sender()


def wake(run_id: int) -> None:
    """Safe to call from any thread or process."""
    for loop, listener in list(_listeners.items()):
        with suppress(RuntimeError):  # the loop closed: the server is stopping
            loop.call_soon_threadsafe(listener, run_id)
    if (layer := get_channel_layer()) is not None:
        _sender(os.getpid()).send(layer, run_id)


async def listen(listener: Callable[[int], None]) -> None:
    """Call `listener` on this event loop for every wake-up, until cancelled."""
    loop = asyncio.get_running_loop()
    _listeners[loop] = listener
    try:
        layer = get_channel_layer()
        if layer is None:
            await asyncio.Event().wait()
        else:
            await _hear_others(layer, listener)
    finally:
        del _listeners[loop]


async def _hear_others(layer: Any, listener: Callable[[int], None]) -> None:
    own_name = _sender(os.getpid()).name
    channel = await _join(layer)  # once it has joined, the layer rejoins by itself
    while True:
        message = await layer.receive(channel)
        if message["sender"] != own_name:  # this process has heard its own already
            listener(message["run"])


async def _join(layer: Any) -> str:
    from redis import RedisError

    while True:
        try:
            channel: str = await layer.new_channel()
            await layer.group_add(_GROUP, channel)
            return channel
        except (RedisError, OSError) as error:
            _logger.warning("Redis is out of reach, so this process polls: %s", error)
            with suppress(RedisError, OSError):
                await layer.flush()
            await asyncio.sleep(_TIMEOUT_S)
