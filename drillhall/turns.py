"""The order in which requests get a thread.

Python runs one thread at a time, and several that compete use twice the processor time for the
same work. So requests take turns, and commands go before pages. One that is slow or is waiting
keeps its thread but gives up its turn.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")
_THREADS = 12  # further requests queue; PostgreSQL's pool has room for these and the sockets'
_TURN_S = 0.05


class Turns:
    def __init__(self, at_once: int) -> None:
        self._threads = ThreadPoolExecutor(_THREADS, "request")
        self._free_count = at_once
        self._urgent: deque[asyncio.Future[None]] = deque()
        self._others: deque[asyncio.Future[None]] = deque()

    async def run(self, work: Callable[[], Result], *, is_urgent: bool) -> Result:
        loop = asyncio.get_running_loop()
        if self._free_count:
            self._free_count -= 1
        else:
            turn = loop.create_future()
            (self._urgent if is_urgent else self._others).append(turn)
            try:
                await turn
            except asyncio.CancelledError:
                if not turn.cancelled():  # it had just been given the turn
                    self._pass_on()
                raise
        done = loop.run_in_executor(self._threads, work)
        try:
            await asyncio.wait([done], timeout=_TURN_S)
        finally:
            self._pass_on()
        return await done

    def _pass_on(self) -> None:
        while self._urgent or self._others:
            turn = (self._urgent or self._others).popleft()
            if not turn.cancelled():
                turn.set_result(None)
                return
        self._free_count += 1
