"""People at their browsers, doing what they would do by hand."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.needs import PATIENCE_S
from tests.support.world import PASSWORD

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1280, "height": 800}}


class Room:
    def __init__(self, browser, server, admin_state=None):
        self.browser, self.server, self.admin_state = browser, server, admin_state
        self.contexts = []
        self.faults = []  # script errors, and breaches of the content security policy

    def open(self, device=DESKTOP, **options):
        context = self.browser.new_context(base_url=self.server.url, **device, **options)
        context.set_default_timeout(PATIENCE_S * 1000)
        self.contexts.append(context)
        context.on("weberror", lambda error: self.faults.append(str(error.error)))
        context.on("console", self._note)
        context.on("request", self._require_local)
        return context.new_page()

    def _note(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def _require_local(self, request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:")):
            self.faults.append(f"needs the internet: {request.url}")

    def close(self):
        for context in self.contexts:
            context.close()

    def create_admin(self):
        page = self.open()
        page.goto(self.server.setup_link)
        page.get_by_label("Your name").fill("Exercise Director")
        page.get_by_label("Username").fill("director")
        page.get_by_label("New password").fill(PASSWORD)
        page.get_by_label("The same again").fill(PASSWORD)
        press(page, "Create the account")
        expect(page.get_by_role("heading", name="Scenario library")).to_be_visible()
        self.admin_state = page.context.storage_state()
        return page

    def facilitator(self, device=DESKTOP, **options):
        page = self.open(device, storage_state=self.admin_state, **options)
        page.goto("/")
        return page

    def start_scenario(self, title="Mall fire", way="Start"):
        page = self.facilitator()
        press(page.get_by_role("article").filter(has_text=title), way)
        await_live(page)
        return page

    def join(self, staff, name, role=None, device=PHONE):
        page = self.open(device)
        page.goto("/")
        page.get_by_label("Join code").fill(staff.locator("[data-join-code]").inner_text().lower())
        press(page, "Join")
        page.get_by_label("Your name").fill(name)
        if role:
            page.get_by_label(role, exact=True).check()
        press(page, "Take my seat")
        await_live(page)
        return page


def start_study(room, simulation, button, device=DESKTOP):
    page = room.facilitator(device)
    page.goto("/simulations/")
    with page.expect_navigation():
        press(
            page.get_by_role("article").filter(has=page.get_by_role("heading", name=simulation)),
            button,
        )
    return page


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def follow(scope, name):
    link = scope.get_by_role("link", name=name, exact=True)
    link.click()
    link.page.wait_for_load_state()  # so that its scripts hear what is done next


def confirm(page, name):
    press(page.get_by_role("dialog"), name)


def await_live(page):
    expect(page.locator("body")).to_have_attribute("data-link", "online")


def tab(page, name):
    link = page.get_by_role("navigation", name="Sections").get_by_role("link")
    with page.expect_navigation():
        link.filter(has_text=re.compile(rf"^\s*{name}")).click()


def move_clock(staff, button, state):
    expect(staff.locator(".masthead form[aria-busy]")).to_have_count(0)
    press(staff.locator(".masthead"), button)
    if state == "ended":
        confirm(staff, button)
    expect(staff.locator("body")).to_have_attribute("data-clock", state)


def subjects(page):
    return page.locator("#mail-list .subject")


def open_mail(page, subject):
    tab(page, "Mail")
    with page.expect_navigation():
        page.locator("#mail-list a").filter(has=page.get_by_text(subject, exact=True)).click()


def write(page, to, subject, body="", assets=None, files=None):
    tab(page, "Mail")
    follow(page, "Write")
    for role in to:
        page.get_by_label(role, exact=True).check()
    page.get_by_label("Subject").fill(subject)
    page.get_by_label("Message", exact=True).fill(body)
    if assets:
        page.get_by_text("Send assets").click()
        for name, count in assets.items():
            page.get_by_role("spinbutton", name=name).fill(str(count))
    if files:
        page.get_by_text("Send files").click()
        page.get_by_label("Attach files").set_input_files(files)
    send(page)


def send(page):
    with page.expect_navigation():
        press(page, "Send")


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]


def violations(page):
    """What axe finds against WCAG 2.2 AA, by rule."""
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
    options = {"runOnly": tags, "resultTypes": ["violations"]}
    found = Axe().run(page, options=options).response["violations"]
    return {rule["id"]: [node["html"] for node in rule["nodes"]] for rule in found}


def await_board(page, round_=None):
    expect(page.locator("#board[data-drawn]")).to_be_visible()
    if round_:
        expect(page.locator("#board")).to_have_attribute("data-round", str(round_))


def hex_position(page, cell, columns):
    """Where on the canvas a hex is drawn."""
    left, top, scale = map(
        float, page.locator("#board canvas").get_attribute("data-view").split(",")
    )
    row, column = divmod(cell, columns)
    return {
        "x": (column + 0.5 + row % 2 / 2 - left) * scale,
        "y": ((row + 0.5) * 3**0.5 / 2 - top) * scale,
    }


def tap_hex(page, cell, columns=28):
    press(page, "Show all of it")
    page.locator("#board canvas").click(position=hex_position(page, cell, columns))
    row, column = divmod(cell, columns)
    expect(page.locator(".board-facts")).to_contain_text(f"Hex {column + 1:02}.{row + 1:02}")
