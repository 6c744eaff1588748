"""A triage drill: the cost of a trainee's page, and a class that all answer at once."""

import asyncio
import random
import re
import time
from statistics import median

from benchmarks.load.phones import Phone, open_all
from benchmarks.load.stage import Stage, percentile_95

_ANSWERING_S = 10
_ANSWER_ID = re.compile(r'name=\\"answer\\"(?:\s|\\n)+value=\\"(\d+)')


async def page_costs(stage: Stage) -> None:
    """Each class has answered all twelve cases, so the page shows the room's results in full."""
    costs_ms: dict[str, list[float]] = {size: [] for size in stage.world["classes"]}
    for _ in range(3):
        for size, room in stage.world["classes"].items():
            phones = stage.phones(room)[:10]

            async def fetch(number: int, phones: list[Phone] = phones) -> None:
                phone = phones[number % len(phones)]
                assert "How the room answered" in await phone.request(phone.home + "drill/")

            await fetch(0)
            costs_ms[size].append(await stage.cpu_ms_each(fetch, 50))
    small, large = map(median, costs_ms.values())
    print(
        f"A drill page's CPU: {small:.1f} ms in a class of 10, {large:.1f} ms of 1,000; "
        f"{large / small:.2f}x"
    )


async def _go_on(phone: Phone, action: str, seen_count: int, after_s: float) -> str:
    """Returns the id of the question that is then on the phone."""
    await asyncio.sleep(after_s)
    began = time.time()
    await phone.request(action, {"seen": seen_count})
    _at, question = await phone.hears("tag-buttons", began)
    answer_id = _ANSWER_ID.search(question)
    assert answer_id
    return answer_id[1]


async def _answer(phone: Phone, action: str, answer_id: str, after_s: float) -> float:
    """Returns the milliseconds until the feedback came."""
    await asyncio.sleep(after_s)
    began = time.time()
    await phone.request(action, {"answer": answer_id, "tag": "red"})
    at, _feedback = await phone.hears("You tagged", began)
    return 1000 * (at - began)


async def answering(stage: Stage) -> None:
    room, dice = stage.world["drill"], random.Random(1)
    phones = stage.phones(room)
    await stage.control(room, "clock", move="start")
    await stage.control(room, f"drills/{room['drill']}/start")
    await open_all(phones, "drill/")
    pages = ["projector/", f"drills/{room['drill']}/"]
    screens = [await stage.staff_screen(room, page) for page in pages]
    times_ms: list[float] = []
    cpu_ms = 0.0
    actions = {phone: f"{phone.home}drill/{room['drill']}/" for phone in phones}
    for seen_count in range(3):
        questions = [
            _go_on(phone, action, seen_count, dice.uniform(0, _ANSWERING_S))
            for phone, action in actions.items()
        ]
        answer_ids = await asyncio.gather(*questions)
        for phone in phones:
            phone.heard.clear()
        answers = [
            _answer(phone, actions[phone], answer_id, dice.uniform(0, _ANSWERING_S))
            for phone, answer_id in zip(phones, answer_ids, strict=True)
        ]
        began_ms = stage.cpu_ms()
        times_ms += await asyncio.gather(*answers)
        cpu_ms += stage.cpu_ms() - began_ms
    each_ms = cpu_ms / len(times_ms)
    print(
        f"300 trainees answer within {_ANSWERING_S} s, and see feedback: median "
        f"{median(times_ms):.0f} ms, p95 {percentile_95(times_ms):.0f} ms; "
        f"CPU {each_ms:.1f} ms each"
    )
    for phone in [*phones, *screens]:
        phone.leave()
