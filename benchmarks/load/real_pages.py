"""Checks that the benchmark's phones ask the server for just what Chromium does."""

import json
import re
from collections import Counter
from typing import Any
from urllib.parse import urlsplit

from playwright.async_api import Browser, Page, async_playwright, expect

from benchmarks.load.phones import Phone
from benchmarks.load.stage import Stage
from tests.browser.launch import chromium_options

_SETTLE_MS = 1500


def _kinds(requests: list[str]) -> Counter[str]:
    """Without ids, and without the tab's icon, which a headless browser does not fetch."""
    return Counter(
        re.sub(r"(?<=[/=])\d+\b", "N", each) for each in requests if "favicon" not in each
    )


class _RealPhone:
    def __init__(self, page: Page) -> None:
        self.page = page
        self.requests: list[str] = []
        self.watched: list[str] = []

    @classmethod
    async def like(cls, phone: Phone, browser: Browser) -> "_RealPhone":
        site = f"http://127.0.0.1:{phone.port}"
        context = await browser.new_context(base_url=site)
        await context.add_cookies(
            [{"name": "drillhall_session", "value": phone.session, "url": site}]
        )
        real = cls(await context.new_page())
        await real._count_requests()
        return real

    async def _count_requests(self) -> None:
        """Only those that reach the server: the cache answers the rest."""
        tools = await self.page.context.new_cdp_session(self.page)
        await tools.send("Network.enable")

        def note(sent: dict[str, Any]) -> None:
            asked[sent["requestId"]] = (
                f"{sent['request']['method']} {urlsplit(sent['request']['url']).path}"
            )

        def answered(got: dict[str, Any]) -> None:
            request = asked.pop(got["requestId"], None)
            if request and got["encodedDataLength"] > 0:
                self.requests.append(request)

        def opened(socket: Any) -> None:
            self.requests.append(f"SOCKET {urlsplit(socket.url).path}")
            socket.on("framesent", said)

        def said(frame: str) -> None:
            self.watched = list(json.loads(frame)["watch"])

        asked: dict[str, str] = {}
        tools.on("Network.requestWillBeSent", note)
        tools.on("Network.loadingFinished", answered)
        self.page.on("websocket", opened)

    async def open(self, path: str) -> None:
        await self.page.goto(path)
        await self.settle()

    async def settle(self) -> None:
        await expect(self.page.locator("body")).to_have_attribute("data-link", "online")
        await self.page.wait_for_timeout(_SETTLE_MS)


def _require_same(name: str, phone: Phone, real: _RealPhone) -> None:
    ours = _kinds([*phone.requests, *phone.watched])
    theirs = _kinds([*real.requests, *real.watched])
    if ours != theirs:
        raise RuntimeError(f"{name}: only ours {ours - theirs}, only Chromium's {theirs - ours}")
    print(f"{name}: the same {len(real.requests)} requests as Chromium")


async def _mail(stage: Stage, browser: Browser) -> None:
    sender, reader, other_sender, other_reader = stage.phones(stage.world["costs"])[2:6]
    for phone in (sender, reader):
        await phone.open(phone.home + "mail/")
    await sender.open_mail(sender.home + "mail/new/")
    mail = {"to": reader.role_id, "subject": "Pumps", "body": "Send pumps."}
    thread = json.loads(await sender.request(sender.home + "mail/send/", mail))["redirect"]
    await sender.open_mail(thread)
    await reader.open_mail(reader.home + thread.removeprefix(sender.home))

    real_sender = await _RealPhone.like(other_sender, browser)
    real_reader = await _RealPhone.like(other_reader, browser)
    await real_reader.open(other_reader.home + "mail/")
    await real_sender.open(other_sender.home + "mail/")
    await real_sender.page.get_by_role("link", name="Write").click()
    await real_sender.page.locator(f"#to-{other_reader.role_id}").check()
    await real_sender.page.get_by_label("Message", exact=True).fill("Send pumps.")
    async with real_sender.page.expect_navigation():
        await real_sender.page.get_by_role("button", name="Send", exact=True).click()
    await real_sender.settle()
    async with real_reader.page.expect_navigation():
        await real_reader.page.locator("#mail-list a").first.click()
    await real_reader.settle()
    _require_same("Writing a message", sender, real_sender)
    _require_same("Opening it", reader, real_reader)
    sender.leave()
    reader.leave()


async def check(stage: Stage) -> None:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(**chromium_options())
        await _mail(stage, browser)
        rooms = {"flood/": stage.world["board"], "drill/": stage.world["classes"]["10"]}
        for page, room in rooms.items():
            phone = stage.phones(room)[0]
            real = await _RealPhone.like(phone, browser)
            await phone.open(phone.home + page)
            await real.open(phone.home + page)
            _require_same(f"The page {page}", phone, real)
            phone.leave()
        await browser.close()
