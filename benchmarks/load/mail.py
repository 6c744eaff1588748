"""A thousand players in fifty roles, with the control page and the projector open."""

import asyncio
import json
import random
import re
import time
from statistics import median
from typing import Any

from benchmarks.load.phones import Client, Phone, last_arrival, open_all
from benchmarks.load.stage import Stage, percentile_95

MESSAGES_PER_S = (15, 30)
TRAFFIC_S, BROADCASTS = 15, 15
_WRITING_S, _NOTICING_S = 1.0, 1.0


class MailRoom:
    def __init__(self, stage: Stage) -> None:
        self.stage, self.room = stage, stage.world["mail"]
        self.phones = stage.phones(self.room)
        self.openings_ms: list[float] = []

    async def measure(self, bare_port: int) -> None:
        await self.stage.control(self.room, "clock", move="start")
        began_s, began_ms = time.time(), self.stage.cpu_ms()
        await open_all(self.phones, "mail/")
        each_ms = (self.stage.cpu_ms() - began_ms) / len(self.phones)
        print(f"1,000 first visits: {time.time() - began_s:.0f} s; CPU {each_ms:.0f} ms each")
        await self.broadcasts(bare_port)
        screens = [await self.stage.staff_screen(self.room, page) for page in ("", "projector/")]
        for per_s in MESSAGES_PER_S:
            await self.traffic(f"{per_s} messages a second", per_s)
        await self.traffic_while_solving()
        await self.timed_injects()
        await self.reconnection()
        for phone in [*self.phones, *screens]:
            phone.leave()

    def forget(self) -> None:
        for phone in self.phones:
            phone.heard.clear()

    async def inject(self, title: str, **fields: Any) -> None:
        news = {"title": title, "body": "The water is rising. " * 10, "to_everyone": "on"}
        await self.stage.control(self.room, "injects/new", **news, **fields)

    async def broadcasts(self, bare_port: int) -> None:
        bare_phones = [Phone(bare_port) for _ in self.phones]
        await asyncio.gather(*(phone.connect() for phone in bare_phones))
        bare_sender = Client(bare_port)
        ours_ms, bare_ms, cpu_ms = [], [], []
        for number in range(BROADCASTS):
            title = f"Broadcast {number}."
            began_ms, began = self.stage.cpu_ms(), time.time()
            await self.inject(title)
            ours_ms.append(1000 * (await last_arrival(self.phones, title) - began))
            cpu_ms.append(self.stage.cpu_ms() - began_ms)
            _at, frame = await self.phones[0].hears(title)
            began = time.time()
            await bare_sender.request("/", frame)
            bare_ms.append(1000 * (await last_arrival(bare_phones, title) - began))
        for phone in bare_phones:
            phone.leave()
        await asyncio.sleep(3)  # for the baseline to close its sockets
        ours, bare = median(ours_ms), median(bare_ms)
        print(
            f"Broadcast, POST to last socket: {ours:.0f} ms; bare Daphne {bare:.0f} ms; "
            f"{ours / bare:.2f}x; CPU {median(cpu_ms):.0f} ms"
        )

    async def correspond(self, sender: Phone, reader: Phone, subject: str) -> float:
        """Write and send a message, which one recipient then opens. Returns the POST's time."""
        await sender.open_mail(sender.home + "mail/new/")
        await asyncio.sleep(_WRITING_S)
        mail = {"to": reader.role_id, "subject": subject, "body": "Send pumps. " * 10}
        sent_at = time.time()
        thread = json.loads(await sender.request(sender.home + "mail/send/", mail))["redirect"]
        await sender.open_mail(thread)
        await asyncio.sleep(_NOTICING_S)
        tapped_at = time.time()
        await reader.open_mail(reader.home + thread.removeprefix(sender.home))
        self.openings_ms.append(1000 * (time.time() - tapped_at))
        return sent_at

    async def traffic(self, label: str, per_s: int) -> None:
        self.forget()
        self.openings_ms.clear()
        count = per_s * TRAFFIC_S
        free = random.Random(label).sample(self.phones, len(self.phones))
        letters = []
        began_ms, began = self.stage.cpu_ms(), time.time()
        for number in range(count):
            await asyncio.sleep(began + number / per_s - time.time())
            sender = free.pop()
            reader = next(phone for phone in free if phone.role_id != sender.role_id)
            free.remove(reader)
            subject = f"{label} {number}."
            writing = asyncio.create_task(self.correspond(sender, reader, subject))
            letters.append((writing, reader.role_id, subject))
        await asyncio.gather(*(writing for writing, _role_id, _subject in letters))
        each_ms = (self.stage.cpu_ms() - began_ms) / count
        # A writer waits for the form, so a server that is behind is also sent less.
        sent_ats = [writing.result() for writing, _role_id, _subject in letters]
        rate_per_s = (count - 1) / (max(sent_ats) - min(sent_ats))
        times_ms = []
        for writing, role_id, subject in letters:
            holders = [phone for phone in self.phones if phone.role_id == role_id]
            times_ms.append(1000 * (await last_arrival(holders, subject) - writing.result()))
        print(
            f"{label} ({rate_per_s:.0f} sent), to the last recipient: "
            f"median {median(times_ms):.0f} ms, "
            f"p95 {percentile_95(times_ms):.0f} ms; "
            f"opened and marked read, p95 {percentile_95(self.openings_ms):.0f} ms; "
            f"CPU {each_ms:.1f} ms each, with its pages"
        )

    async def traffic_while_solving(self) -> None:
        staff, storm = self.stage.staff, f"/exercises/{self.stage.world['flood']}/flood/storm/"
        await staff.request(storm, self.stage.world["storm"])
        await asyncio.sleep(4)  # for a worker to start
        await self.traffic(f"{MESSAGES_PER_S[0]} a second in a flood solve", MESSAGES_PER_S[0])
        page = await staff.request(storm)
        cancel = re.search(r'action="([^"]*/cancel/)"', page)
        if not cancel or not re.search(r'max="100"\s+value', page):
            raise RuntimeError("the solve did not last as long as the traffic")
        await staff.request(cancel[1], {})

    async def timed_injects(self) -> None:
        self.forget()
        page = await self.stage.staff.request(f"/runs/{self.room['run']}/")
        anchor = re.search(r'"anchor_epoch_ms": (\d+)', page)
        assert anchor
        started_at = int(anchor[1]) / 1000
        first_s = round(time.time() - started_at) + 4
        offsets_s = range(first_s, first_s + 10)
        for at_s in offsets_s:
            await self.inject(f"Timed {at_s}.", offset_s=f"0:{at_s // 60:02}:{at_s % 60:02}")
        await asyncio.sleep(started_at + offsets_s[-1] + 1 - time.time())
        late_s = [
            await last_arrival(self.phones, f"Timed {at_s}.") - started_at - at_s
            for at_s in offsets_s
        ]
        print(f"A timed inject reaches its last socket, at worst {1000 * max(late_s):.0f} ms late")

    async def reconnection(self) -> None:
        for phone in self.phones:
            phone.drop()
        for number in range(10):
            await self.inject(f"Missed {number}.")
        began = time.time()
        await asyncio.gather(*(phone.connect() for phone in self.phones))
        taken_s = await last_arrival(self.phones, "Missed 9.") - began
        print(f"All reconnect at once, 10 events behind: current in {taken_s:.1f} s")
