"""Uvicorn, set up for Drillhall.

It runs on each system's own event loop. On Windows that is the proactor, which has no limit on
sockets; the selector loop that Daphne needs there takes 512, or some 70 phones.
"""

import asyncio
import gc
import signal
import socket
import sys
from collections.abc import Callable

import uvicorn
from django.urls import get_resolver

from drillhall.asgi import application

IDLE_CONNECTION_S = 75  # between requests; a download may take as long as it needs
_MAX_FRAME_BYTES = 4096  # browsers only say which regions they show
_THREAD_TURN_S = 0.002  # with Python's 5 ms, a command waits too long behind a heavy report


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, on_ready: Callable[[], None]) -> None:
        super().__init__(config)
        self._on_ready = on_ready

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self._on_ready()


def serve(interface: str, port: int, on_ready: Callable[[], None]) -> None:
    get_resolver().url_patterns  # noqa: B018 (imports every view now, not in the first request)
    gc.freeze()  # a full collection would walk all of that again while players wait
    gc.set_threshold(20_000)  # and with Python's 700, every request would start several
    sys.setswitchinterval(_THREAD_TURN_S)
    config = uvicorn.Config(
        application,
        host=interface,
        port=port,
        ws="websockets-sansio",
        ws_max_size=_MAX_FRAME_BYTES,
        ws_ping_interval=120,  # only to free dead sockets: browsers go by the run's heartbeat
        ws_ping_timeout=30,
        ws_per_message_deflate=False,  # it would compress one frame again for every socket
        lifespan="off",
        proxy_headers=False,  # Django reads them, when there is a proxy
        server_header=False,
        log_config=None,
        access_log=False,
        timeout_keep_alive=IDLE_CONNECTION_S,
        timeout_graceful_shutdown=2,
    )
    # Uvicorn raises the signal again once it has stopped, and the caller has yet to tidy up.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    asyncio.run(_Server(config, on_ready).serve())
