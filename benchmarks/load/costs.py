"""The processor time of one message and one page, beside those of the first release."""

from statistics import median
from typing import Any

from benchmarks.load.phones import Phone, last_arrival
from benchmarks.load.stage import Stage


async def _message_ms(stage: Stage, room: dict[str, Any]) -> float:
    """From the POST until all twenty holders of the role have it."""
    sender, *others = stage.phones(room)
    holders = [phone for phone in others if phone.role_id == others[0].role_id]
    for phone in holders:
        phone.seq = 10**9
        await phone.connect()

    async def send(number: int) -> None:
        subject = f"Report {number}."
        mail = {"to": holders[0].role_id, "subject": subject, "body": "Send pumps. " * 10}
        writer = senders[number % len(senders)]
        await writer.request(writer.home + "mail/send/", mail)
        await last_arrival(holders, subject)

    senders = [phone for phone in others if phone.role_id == sender.role_id]
    cost_ms = await stage.cpu_ms_each(send, 60)
    for phone in [*holders, *senders]:
        phone.leave()
    return cost_ms


async def _page_ms(stage: Stage, event_count: str, path: str) -> float:
    run = stage.world["long_runs"][event_count]
    session = run["session"] if path.startswith("/play/") else stage.world["staff"]
    phone = Phone(stage.port, session=session)
    await phone.request(path.format(**run))
    cost_ms = await stage.cpu_ms_each(lambda number: phone.request(path.format(**run)), 30)
    phone.leave()
    return cost_ms


async def compare(stage: Stage, released: Stage) -> None:
    rooms = {stage.port: stage.world["costs"], released.port: released.world}
    for each in (stage, released):
        await each.control(rooms[each.port], "clock", move="start")
    measures = {
        "A message": lambda each: _message_ms(each, rooms[each.port]),
        "An inbox of 50": lambda each: _page_ms(each, "1000", "/play/{run}/{role}/mail/"),
    }
    for name, measure in measures.items():
        pairs = [(await measure(stage), await measure(released)) for _ in range(5)]
        now_ms, then_ms = (median(costs) for costs in zip(*pairs, strict=True))
        print(
            f"{name}, CPU: {now_ms:.1f} ms; first release {then_ms:.1f} ms; {now_ms / then_ms:.2f}x"
        )


async def long_runs(stage: Stage) -> None:
    pages = {
        "Inbox": "/play/{run}/{role}/mail/",
        "An open message": "/play/{run}/{role}/mail/{message}/",
        "Timeline": "/runs/{run}/timeline/",
    }
    for name, path in pages.items():
        short, long = [await _page_ms(stage, count, path) for count in ("1000", "100000")]
        print(f"{name}, CPU: {short:.1f} ms at 1,000 events, {long:.1f} ms at 100,000")
