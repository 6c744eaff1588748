"""A server under test, who is who in it, and a meter on its processor time."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import quantiles
from typing import Any

from benchmarks.load.phones import Client, Phone


def percentile_95(values: list[float]) -> float:
    return quantiles(values, n=20)[-1]


@dataclass
class Stage:
    port: int
    web_process_id: int
    world: dict[str, Any]

    def __post_init__(self) -> None:
        self.staff = Client(self.port, self.world["staff"])

    def phones(self, room: dict[str, Any]) -> list[Phone]:
        return [Phone(self.port, room["run"], **player) for player in room["players"]]

    async def control(self, room: dict[str, Any], path: str, **fields: Any) -> str:
        return await self.staff.request(f"/runs/{room['run']}/{path}/", fields)

    async def staff_screen(self, room: dict[str, Any], page: str) -> Phone:
        screen = Phone(self.port, room["run"], session=self.world["staff"])
        await screen.open(f"/runs/{room['run']}/{page}")
        return screen

    def cpu_ms(self) -> float:
        """Of the web process so far, all threads together."""
        threads = Path(f"/proc/{self.web_process_id}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e6

    async def cpu_ms_each(self, act: Callable[[int], Awaitable[Any]], count: int) -> float:
        """Less what the process uses when idle, which would flatter every ratio."""
        idle_from_ms = self.cpu_ms()
        await asyncio.sleep(1)
        began_ms, began_s = self.cpu_ms(), time.monotonic()
        for number in range(count):
            await act(number)
        idle_ms = (began_ms - idle_from_ms) * (time.monotonic() - began_s)
        return (self.cpu_ms() - began_ms - idle_ms) / count
