"""Phones, cut down so that a thousand leave the two cores to the server."""

import asyncio
import time
import uuid
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed
from websockets.typing import Origin

_CSRF = "a" * 32


async def request(port: int, path: str, session: str = "", body: Any = None) -> bytes:
    content = body if isinstance(body, str) else urlencode(body or {}, doseq=True)
    head = [
        f"{'GET' if body is None else 'POST'} {path} HTTP/1.0",
        f"Host: 127.0.0.1:{port}",
        f"Cookie: drillhall_session={session}; drillhall_csrf={_CSRF}",
        f"X-CSRFToken: {_CSRF}",
        f"Idempotency-Key: {uuid.uuid4().hex}",
        "Accept: application/json",
        "Content-Type: application/x-www-form-urlencoded",
        f"Content-Length: {len(content)}",
    ]
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    writer.write("\r\n".join([*head, "", content]).encode())
    answer = await reader.read()
    writer.close()
    if answer.split()[1] != b"200":
        raise RuntimeError(f"{path}: {answer[-400:]!r}")
    return answer.partition(b"\r\n\r\n")[2]


class Phone:
    def __init__(self, port: int, run_id: int = 0, role: int = 0, session: str = "") -> None:
        self.port, self.run_id, self.role_id, self.session = port, run_id, role, session
        self.heard: list[tuple[float, str]] = []  # wall time and frame
        self.seq = 0

    async def connect(self) -> None:
        site = f"127.0.0.1:{self.port}"
        self._socket = await connect(
            f"ws://{site}/ws/runs/{self.run_id}/?role={self.role_id}&after={self.seq}",
            origin=Origin(f"http://{site}"),
            additional_headers={"Cookie": f"drillhall_session={self.session}"},
            proxy=None,
            compression=None,
            ping_interval=None,
            open_timeout=60,
        )
        self._listening = asyncio.create_task(self._listen())

    async def _listen(self) -> None:
        with suppress(ConnectionClosed):
            async for frame in self._socket:
                if isinstance(frame, str) and frame.startswith('{"seq": '):
                    self.heard.append((time.time(), frame))
                    self.seq = int(frame[8 : frame.index(",")])

    def drop(self) -> None:
        self._socket.transport.abort()

    def time_of(self, words: str) -> float | None:
        return next((at for at, frame in reversed(self.heard) if words in frame), None)


async def arrival_times(phones: list[Phone], words: str, timeout_s: float = 60) -> list[float]:
    async with asyncio.timeout(timeout_s):
        times = []
        for phone in phones:
            while (at := phone.time_of(words)) is None:
                await asyncio.sleep(0.25)
            times.append(at)
    return times
