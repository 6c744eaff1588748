"""Django's ASGI handler, with one trip to a standing thread for each request.

The stock handler starts a thread and a database connection for every request, and crosses between
that thread and the event loop for each middleware. That costs more than sending a message does.
"""

import time
from typing import IO, Any

from django.core import signals
from django.core.exceptions import RequestAborted
from django.core.handlers.asgi import ASGIHandler
from django.db import connection
from django.http import HttpResponseBase

from drillhall.turns import Turns
from exercises.live.delay import delay


class PooledHandler(ASGIHandler):
    def __init__(self) -> None:
        self.load_middleware(is_async=False)
        # PostgreSQL does its work in other processes, so requests spend part of a turn waiting.
        self._turns = Turns(at_once=1 if connection.vendor == "sqlite" else 2)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        try:
            body = await self.read_body(receive)
        except RequestAborted:
            return
        began_s = time.monotonic()
        is_command = any(name == b"idempotency-key" for name, _value in scope["headers"])
        response = await self._turns.run(lambda: self._respond(scope, body), is_urgent=is_command)
        if is_command:
            delay.note(time.monotonic() - began_s)  # a command is quick unless it had to queue
        await self.send_response(response, send)

    def _respond(self, scope: Any, body: IO[bytes]) -> HttpResponseBase:
        """No view streams, so a response can be closed before it is sent."""
        with body:
            signals.request_started.send(sender=type(self), scope=scope)
            request, refusal = self.create_request(scope, body)
            response = self.get_response(request) if request else refusal
            assert response is not None and not response.streaming
            response.close()
        return response
