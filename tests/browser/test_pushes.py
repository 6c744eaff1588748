"""A phone that only watches asks the server for nothing, and still shows what a fresh page does."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.room import (
    await_board,
    await_live,
    follow,
    move_clock,
    open_mail,
    press,
    subjects,
    tab,
    tap_hex,
    write,
)

pytestmark = pytest.mark.browser


class Watcher:
    def __init__(self, page):
        await_live(page)
        page.wait_for_load_state("networkidle")
        self.page, self.requests = page, []
        page.on("request", lambda request: self.requests.append(request.url))

    def assert_kept_up(self, selector):
        fresh = self.page.context.new_page()
        fresh.goto(self.page.url)
        await_live(fresh)
        expect(self.page.locator(selector)).to_have_text(fresh.locator(selector).text_content())
        assert self.requests == []


def test_during_a_flood_round(room):
    staff = room.start_scenario("First flood game")
    police, shelters = room.join(staff, "One", "Police"), room.join(staff, "Two", "Shelter Manager")
    move_clock(staff, "Start the clock", "running")
    shelters.add_init_script("delete window.DecompressionStream")  # as on iOS before 16.4
    for page in (staff, police, shelters):
        tab(page, "Board")
        await_board(page, 1)
    watcher = Watcher(shelters)
    shelters.get_by_role("button", name="Transport cart").click()
    expect(shelters.locator("#board")).not_to_have_attribute("data-reach", "")
    tap_hex(shelters, 288)
    tap_hex(police, 288)
    press(police, "Warn")
    expect(shelters.locator(".board-facts")).to_contain_text("warned")
    press(staff, "Resolve round 1")
    for page in (police, shelters):
        await_board(page, 2)
    expect(shelters.locator(".board-facts")).to_have_text(
        police.locator(".board-facts").inner_text()
    )
    watcher.assert_kept_up("#flood-log")
    watcher.assert_kept_up("#standing")


def test_during_a_segment_period(room, server):
    server.hold_time()
    staff = room.start_scenario("SeGMENT: CBRN")
    rescue = room.join(staff, "One", "Rescue centre")
    post = room.join(staff, "Two", "Advanced medical post")
    move_clock(staff, "Start the clock", "running")
    for page, name in ((staff, "SeGMENT"), (rescue, "Table"), (post, "Table")):
        tab(page, name)
    watcher = Watcher(post)
    staff.get_by_label("Mode").select_option(index=1)
    press(staff, "Deal")
    rescue.get_by_role("button", name="Take next").first.click()
    expect(post.locator("[data-table='0']")).to_contain_text("until")
    server.advance(seconds=60)
    expect(post.get_by_role("heading", name="Period 2 ")).to_be_visible()
    watcher.assert_kept_up("#game .cards")


def test_during_a_drill(room):
    staff = room.start_scenario("Triage classroom")
    early, late = room.join(staff, "One", "Team A"), room.join(staff, "Two", "Team B")
    move_clock(staff, "Start the clock", "running")
    for page, name in ((staff, "Drills"), (early, "Drill"), (late, "Drill")):
        tab(page, name)
    press(staff, "Start START: twelve adults")
    press(early, "Begin")
    early.get_by_role("button", name="Red").tap()
    expect(early.get_by_text("How the room answered")).to_be_visible()
    watcher = Watcher(early)
    press(late, "Begin")
    late.get_by_role("button", name="Red").tap()
    expect(early.locator(".ranking tbody tr").filter(has_text="Team B")).to_contain_text("8%")
    watcher.assert_kept_up("#sitting")


def test_while_standing_still_in_a_building(room):
    staff = room.start_scenario("Office search")
    move_clock(staff, "Start the clock", "running")
    roles = staff.locator("#seats h3").all_inner_texts()
    first, second = (room.join(staff, name, roles[0]) for name in ("One", "Two"))
    tab(first, "Mission")
    with first.expect_response(re.compile("/walk/$")):
        press(first, "Go in")
    watcher = Watcher(first)
    tab(second, "Mission")
    press(second, "Go in")
    expect(first.locator("[data-others]")).to_have_attribute("data-others", "Two")
    tab(staff, "Missions")
    press(staff, "End it now")
    press(staff.get_by_role("dialog"), "End it now")
    expect(first.get_by_text("Score:")).to_be_in_viewport()
    expect(first.locator("canvas")).to_have_count(0)
    assert watcher.requests == []


def test_mail_keeps_its_socket_and_its_history_from_one_message_to_the_next(room):
    staff = room.start_scenario()
    move_clock(staff, "Start the clock", "running")
    fire, police = (
        room.join(staff, "One", "Fire Officer"),
        room.join(staff, "Two", "Police Officer"),
    )
    write(fire, ["Police Officer"], "Ladder")
    open_mail(police, "Smoke at Lakeside Mall")
    await_live(police)
    sockets = []
    police.on("websocket", sockets.append)
    police.get_by_label("Message", exact=True).fill("Half a reply")
    follow(police, "Back to the inbox")
    subjects(police).filter(has_text="Ladder").click()
    expect(police.get_by_role("heading", name="Ladder")).to_be_focused()
    expect(police.locator(".is-unread")).to_have_count(0)
    fire.get_by_label("Message", exact=True).fill("And a crew")
    press(fire, "Send")
    expect(police.locator("#thread")).to_contain_text("And a crew")
    police.go_back()
    expect(subjects(police).first).to_be_visible()
    police.go_back()
    expect(police.get_by_label("Message", exact=True)).to_have_value("Half a reply")
    assert sockets == []


def test_the_timeline_stays_live_under_a_filter(room):
    staff = room.start_scenario()
    move_clock(staff, "Start the clock", "running")
    fire = room.join(staff, "One", "Fire Officer")
    tab(staff, "Timeline")
    staff.get_by_label("Search").fill("ladder")
    expect(staff.get_by_text("Nothing matches")).to_be_visible()
    for subject in ("Hose", "Ladder"):
        write(fire, ["Police Officer"], subject)
    expect(staff.locator("#timeline strong")).to_have_text(["Ladder"])
    expect(staff.get_by_label("Search")).to_be_focused()


def test_the_facilitator_sees_a_strip_while_the_server_is_behind(room):
    staff = room.start_scenario()
    heartbeat = {"behind_s": 4}

    def relay(socket):
        def pass_on(text):
            frame = json.loads(text)
            socket.send(json.dumps(frame | heartbeat) if frame["type"] == "heartbeat" else text)

        socket.connect_to_server().on_message(pass_on)

    staff.route_web_socket(re.compile("/ws/"), relay)
    staff.reload()
    strip = staff.get_by_text("Drillhall is 4 s behind")
    expect(strip).to_be_visible()
    heartbeat["behind_s"] = 0
    expect(strip).to_be_hidden()
