"""Orders on Harbin's board, with nobody watching, with 15 phones and with 300."""

import asyncio
import json
import time
from statistics import median

from benchmarks.load.phones import Phone, last_arrival, open_all
from benchmarks.load.stage import Stage, percentile_95

_ORDERS = 30
_PAUSE_S = 0.1  # so that no order is drawn together with the next


class BoardRoom:
    def __init__(self, stage: Stage) -> None:
        self.stage, self.room = stage, stage.world["board"]
        self.phones = stage.phones(self.room)
        self.round = 0
        self.orders: list[tuple[Phone, dict[str, int | str]]] = []

    async def _plan_moves(self) -> None:
        """A step for every piece that can take one, in a fresh round."""
        if self.round:
            await self.stage.control(self.room, "flood/advance", round=self.round)
        self.round += 1
        url = f"/runs/{self.room['run']}/flood/state.json"
        while (state := json.loads(await self.stage.staff.request(url)))["round"] < self.round:
            await asyncio.sleep(0.2)
        self.orders = []
        for piece in state["pieces"]:
            reach = json.loads(await self.stage.staff.request(f"{url}?piece={piece['id']}"))[
                "reach"
            ]
            owner = next(phone for phone in self.phones if phone.role_id == piece["role_id"])
            for cell in [cell for cell in reach if cell != piece["cell"]][:1]:
                move = {"round": self.round, "verb": "move", "piece": piece["id"], "cell": cell}
                self.orders.append((owner, move))

    async def _play(self, watching: list[Phone]) -> tuple[float, list[float]]:
        await self._plan_moves()
        times_ms = []

        async def give(number: int) -> None:
            owner, move = self.orders[number]
            began = time.time()
            await owner.request(owner.home + "flood/order/", move)
            if watching:
                moved = f'"piece {move["piece"]}"'
                times_ms.append(1000 * (await last_arrival(watching, moved, began) - began))
            for phone in watching:
                phone.heard.clear()
            await asyncio.sleep(_PAUSE_S)

        return await self.stage.cpu_ms_each(give, min(_ORDERS, len(self.orders))), times_ms

    async def measure(self) -> None:
        await self.stage.control(self.room, "clock", move="start")
        await self._play([])  # to warm up
        alone_ms, watched_ms = [], []
        few = self.phones[:15]
        for _ in range(3):
            alone_ms.append((await self._play([]))[0])
            await open_all(few, "flood/")
            watched_ms.append((await self._play(few))[0])
            for phone in few:
                phone.drop()
        alone, watched = median(alone_ms), median(watched_ms)
        print(
            f"An order's CPU: {alone:.1f} ms with no phone on the board, "
            f"{watched:.1f} ms with 15; {watched / alone:.2f}x"
        )
        await open_all(self.phones, "flood/")
        cpu_ms, times_ms = await self._play(self.phones)
        print(
            f"An order reaches the last of 300 phones: median {median(times_ms):.0f} ms, "
            f"p95 {percentile_95(times_ms):.0f} ms; CPU {cpu_ms:.0f} ms"
        )
        for phone in self.phones:
            phone.leave()
