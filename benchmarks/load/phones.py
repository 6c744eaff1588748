"""Phones that make the requests of a real page, cut down so that a thousand leave the server room.

`real_pages.py` checks them against Chromium.
"""

import asyncio
import html
import json
import re
import time
import uuid
from contextlib import suppress
from functools import cache
from typing import Any
from urllib.parse import urlencode, urljoin

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed
from websockets.typing import Origin

_CSRF = "a" * 32
_REGION = re.compile(r'data-region="([^"]*)"')
_FILE = re.compile(r'(?:href|src)="(/static/[^"#]*)')
_IMPORT = re.compile(r'^(?:import|\}) (?:.*from )?"(\.[^"]*)";', re.MULTILINE)
_BOARD = re.compile(r'data-board-url="([^"]*)"')
_FOLDER = re.compile(r'data-takes="(\w+)"')
_AS_OF = re.compile(r'data-as-of="(\d+)"')
_READ = re.compile(r'data-read-url="([^"]*)"')


def _page_data(page: str, name: str) -> Any:
    start = page.find(f'<script id="{name}"')
    if start < 0:
        return None
    return json.loads(page[page.index(">", start) + 1 : page.index("</script>", start)])


def _regions_in(text: str) -> list[str]:
    return [html.unescape(key) for key in _REGION.findall(text)]


@cache
def _imports_of(path: str, script: str) -> list[str]:
    return [urljoin(path, name) for name in _IMPORT.findall(script)]


class Client:
    """HTTP over one connection that is kept open, as a browser's is."""

    def __init__(self, port: int, session: str = "") -> None:
        self.port, self.session = port, session
        self.requests: list[str] = []
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._turn = asyncio.Lock()

    async def request(self, path: str, body: Any = None, *headers: str) -> str:
        method = "GET" if body is None else "POST"
        content = body if isinstance(body, str) else urlencode(body or {}, doseq=True)
        head = [
            f"{method} {path} HTTP/1.1",
            f"Host: 127.0.0.1:{self.port}",
            f"Cookie: drillhall_session={self.session}; drillhall_csrf={_CSRF}",
            "User-Agent: Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Mobile",
            "Accept-Language: en-GB,en;q=0.9",
            f"Content-Length: {len(content.encode())}",
            *headers,
        ]
        if body is not None:
            head += [
                f"X-CSRFToken: {_CSRF}",
                f"Idempotency-Key: {uuid.uuid4().hex}",
                "Accept: application/json",
                "Content-Type: application/x-www-form-urlencoded",
            ]
        self.requests.append(f"{method} {path}")
        async with self._turn:
            status, answer = await self._exchange("\r\n".join([*head, "", content]).encode())
        if status != b"200":
            raise RuntimeError(f"{path}: {status!r} {answer[-400:]!r}")
        return answer.decode()

    async def _exchange(self, message: bytes) -> tuple[bytes, bytes]:
        if self._streams:
            with suppress(asyncio.IncompleteReadError, ConnectionError):  # closed while idle
                return await self._send_and_read(message)
        self._streams = await asyncio.open_connection("127.0.0.1", self.port)
        return await self._send_and_read(message)

    async def _send_and_read(self, message: bytes) -> tuple[bytes, bytes]:
        assert self._streams
        reader, writer = self._streams
        writer.write(message)
        head = await reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"content-length: (\d+)", head, re.IGNORECASE)
        assert length, head
        return head.split()[1], await reader.readexactly(int(length[1]))

    def hang_up(self) -> None:
        if self._streams:
            self._streams[1].close()
            self._streams = None


class Phone(Client):
    def __init__(self, port: int, run_id: int = 0, role: int = 0, session: str = "") -> None:
        super().__init__(port, session)
        self.run_id, self.role_id = run_id, role
        self.home = f"/play/{run_id}/{role}/"
        self.heard: list[tuple[float, str]] = []  # wall time, and a frame or a page
        self.seq = 0
        self.watched: dict[str, int] = {}
        self._inner_keys: set[str] = set()
        self._folder = ""
        self._cached: set[str] = set()
        self._socket: ClientConnection | None = None
        self._news = asyncio.Event()

    async def open(self, path: str) -> str:
        """Go to a page, and do all that its scripts would."""
        if self._socket:
            await self._socket.close(1001)
        page = await self.request(path)
        self._hear(page)
        for file in _FILE.findall(page):
            await self._fetch_once(file)
        self.seq = _page_data(page, "live")["seq"]
        self.watched = dict.fromkeys(_regions_in(page), self.seq)
        self._inner_keys = set()
        if board := _BOARD.search(page):
            self.watched["flood.board"] = 0
            await self.request(board[1])
        await self.connect()
        await self._take_in_mail(path, page)
        return page

    async def open_mail(self, path: str) -> None:
        """From one page of the mail to another, which keeps the frame and the socket."""
        parts = await self.request(path, None, f"Drillhall-Folder: {self._folder}")
        seq = _AS_OF.search(parts)
        assert seq
        keys = _regions_in(parts)
        self.watched = {key: at for key, at in self.watched.items() if not key.startswith("mail.")}
        self.watched.update(dict.fromkeys(keys, int(seq[1])))
        await self._send_watch_list()
        await self._take_in_mail(path, parts)

    async def _take_in_mail(self, path: str, page: str) -> None:
        if folder := _FOLDER.search(page):
            self._folder = folder[1]
        opened = path.rstrip("/").rpartition("/")[2]
        if (read := _READ.search(page)) and int(opened) in _page_data(page, "unread-shown"):
            await self.request(read[1], {"seqs": opened})

    async def _fetch_once(self, path: str) -> None:
        if path not in self._cached:
            self._cached.add(path)
            for imported in _imports_of(path, await self.request(path)):
                await self._fetch_once(imported)

    async def connect(self) -> None:
        site = f"127.0.0.1:{self.port}"
        role = f"&role={self.role_id}" if self.role_id else ""
        self.requests.append(f"SOCKET /ws/runs/{self.run_id}/")
        self._socket = await connect(
            f"ws://{site}/ws/runs/{self.run_id}/?after={self.seq}{role}",
            origin=Origin(f"http://{site}"),
            additional_headers={"Cookie": f"drillhall_session={self.session}"},
            proxy=None,
            ping_interval=None,
            open_timeout=60,
            max_size=None,
        )
        if self.watched:
            await self._send_watch_list()
        self._listening = asyncio.create_task(self._listen(self._socket))

    async def watch(self, key: str) -> None:
        self.watched[key] = 0
        await self._send_watch_list()

    async def _send_watch_list(self) -> None:
        assert self._socket
        await self._socket.send(json.dumps({"watch": self.watched}))

    async def _listen(self, socket: ClientConnection) -> None:
        with suppress(ConnectionClosed):
            async for frame in socket:
                assert isinstance(frame, str)
                if frame.startswith('{"seq": '):
                    self.seq = int(frame[8 : frame.index(",")])
                elif '"drill.sitting"' in frame:
                    await self._watch_inner_regions(json.loads(frame)["regions"]["drill.sitting"])
                self._hear(frame)

    async def _watch_inner_regions(self, update: dict[str, Any]) -> None:
        inner_keys = set(_regions_in(update["html"])[1:])
        if inner_keys != self._inner_keys:
            for key in self._inner_keys - inner_keys:
                del self.watched[key]
            self.watched.update(dict.fromkeys(inner_keys - self._inner_keys, update["seq"]))
            self._inner_keys = inner_keys
            await self._send_watch_list()

    def _hear(self, text: str) -> None:
        if not text.startswith('{"type": "heartbeat"'):
            self.heard.append((time.time(), text))
            self._news.set()

    def drop(self) -> None:
        if self._socket:
            self._socket.transport.abort()
            self._socket = None

    def leave(self) -> None:
        self.drop()
        self.hang_up()

    async def hears(self, words: str, since: float = 0) -> tuple[float, str]:
        """When the words first came after that time, and in what."""
        while True:
            self._news.clear()
            for at, text in self.heard:
                if at >= since and words in text:
                    return at, text
            async with asyncio.timeout(120):
                await self._news.wait()


async def last_arrival(phones: list[Phone], words: str, since: float = 0) -> float:
    return max([(await phone.hears(words, since))[0] for phone in phones])


async def open_all(phones: list[Phone], page: str) -> None:
    """A few dozen at a time, as a room does."""
    door = asyncio.Semaphore(30)

    async def enter(phone: Phone) -> None:
        async with door:
            await phone.open(phone.home + page)
            phone.heard.clear()

    await asyncio.gather(*map(enter, phones))
