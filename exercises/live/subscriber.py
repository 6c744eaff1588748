"""One browser's socket, as the feed of its run sees it."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable

from exercises.live.frames import Frame
from exercises.queries.access import Viewer

CLOSE_RECHECK = 4001  # "connect again, and we shall see whether you still may"
CLOSE_TRY_LATER = 4004
_MOST_UNSENT_CHARS = 32 * 2**20


class Subscriber:
    def __init__(self, viewer: Viewer, session_key: str, seq: int) -> None:
        self.viewer = viewer
        self.session_key = session_key
        self.seq = seq  # no event up to this one is sent
        self.role_id = viewer.role.pk if viewer.role else None
        # Live frames wait here while the subscriber catches up, and then it is None.
        self.backlog: list[Frame] | None = []
        self.close_code: int | None = None
        self._outbox: deque[str] = deque()
        self._unsent_chars = 0
        self._has_work = asyncio.Event()
        self._is_idle = asyncio.Event()

    @property
    def is_closed(self) -> bool:
        return self.close_code is not None

    def send(self, text: str) -> None:
        """Never waits, so a phone that has stopped reading holds up nobody else."""
        if self.is_closed:
            return
        if self._unsent_chars > _MOST_UNSENT_CHARS:
            self._outbox.clear()  # it resumes from the last event that it got
            self.close(CLOSE_TRY_LATER)
            return
        self._outbox.append(text)
        self._unsent_chars += len(text)
        self._is_idle.clear()
        self._has_work.set()

    def deliver(self, frame: Frame) -> None:
        if frame.seq <= self.seq:
            return
        self.seq = frame.seq
        viewer = self.viewer
        is_mine = viewer.person is not None and frame.person_id == viewer.person.pk
        if is_mine and frame.seq > viewer.run.last_seq:
            # Its rights changed after they were checked, so nothing later may pass.
            self.close(CLOSE_RECHECK)
        elif viewer.audiences.admits(frame.audience):
            self.send(frame.text_for(self.role_id))

    def close(self, code: int) -> None:
        if not self.is_closed:
            self.close_code = code
            self._has_work.set()
            self._is_idle.set()

    async def all_sent(self) -> None:
        await self._is_idle.wait()

    async def write_to(self, write: Callable[[str], Awaitable[None]]) -> int:
        """Empty the outbox whenever it fills. Returns the code to close with."""
        while True:
            self._has_work.clear()
            while self._outbox:
                text = self._outbox.popleft()
                self._unsent_chars -= len(text)
                await write(text)
            if self.close_code is not None:
                return self.close_code
            self._is_idle.set()
            await self._has_work.wait()
