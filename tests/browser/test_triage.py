import pytest
from playwright.sync_api import expect

from tests.browser.room import PHONE, confirm, follow, move_clock, overflows, press, tab
from triage import bank

pytestmark = pytest.mark.browser


def key_of(page):
    description = page.locator("#sitting [data-description]").inner_text()
    cases = (entry.case for entry in bank.shipped_cases().values())
    return next(case.key for case in cases if case.description == description)


def tag(page, colour):
    page.get_by_role("button", name=colour).tap()


def test_two_teams_tag_on_phones_while_the_projector_keeps_score(room):
    staff = room.start_scenario("Triage classroom")
    sharp, hasty = room.join(staff, "One", "Team B"), room.join(staff, "Two", "Team A")
    projector = room.facilitator()
    projector.goto(staff.url + "projector/")
    move_clock(staff, "Start the clock", "running")
    for page, name in ((staff, "Drills"), (sharp, "Drill"), (hasty, "Drill")):
        tab(page, name)
    press(staff, "Start START: twelve adults")

    for page in (sharp, hasty):
        press(page, "Begin")
    for colour in ("Red", "Yellow", "Green", "Black"):
        button = sharp.get_by_role("button", name=colour)
        expect(button).to_be_in_viewport(ratio=1)
        assert button.bounding_box()["height"] >= 60
    tag(sharp, key_of(sharp))
    expect(sharp.get_by_text("Correct.")).to_be_visible()
    expect(projector.locator("[data-figure=accuracy]")).to_have_text("100%")
    tag(hasty, "Red" if key_of(hasty) == "green" else "Green")
    expect(hasty.get_by_text("You left the chart here.")).to_be_visible()
    expect(projector.locator("[data-figure=accuracy]")).to_have_text("50%")
    for page in (projector, sharp, staff):
        expect(page.locator(".ranking tbody th")).to_have_text(["1. Team B", "2. Team A"])
    assert not overflows(hasty)

    press(staff, "Close the drill")
    confirm(staff, "Close the drill")
    expect(sharp.get_by_text("Finished: 1 of 1 correct.")).to_be_visible()
    tab(staff, "Drills")
    press(staff, "Start Adult CPR with a defibrillator")
    press(sharp, "Begin")
    steps = [
        text for text, _flag in bank.shipped_questionnaires()["shipped-cpr"].entries[0]["steps"]
    ]
    for step in ["Give them water", *steps[:3], "Give them water"]:
        sharp.get_by_role("button", name=step).tap()
    press(hasty, "Begin")
    scripts = "document.querySelector('script[type=module]').src"
    sharp.evaluate(f"import(new URL('asking.js', {scripts})).then((it) => it.refresh('sitting'))")
    for step in steps[3:]:
        sharp.get_by_role("button", name=step).tap()
    press(sharp, "Hand it in")
    expect(sharp.get_by_text("Correct.")).to_be_in_viewport()


def test_an_author_sees_the_tag_while_writing_and_practises_on_a_phone(room):
    author = room.facilitator()
    follow(author, "Triage cases")
    follow(author, "New case")
    author.get_by_label("Description").fill("Pinned by a <b>beam</b>")
    author.get_by_label("Can walk").select_option("No")
    author.get_by_label("Respiratory rate").fill("34/min")
    expect(author.locator("#case-preview .flow li").last).to_contain_text("Red")
    press(author, "Save")
    expect(author.get_by_role("link", name="Pinned by a <b>beam</b>")).to_be_visible()

    phone = room.facilitator(PHONE)
    phone.goto("/practice/")
    press(phone, "With findings hidden")
    press(phone, "Ask them to walk")
    expect(phone.locator(".findings li")).to_have_count(1)
    tag(phone, "Red")
    expect(phone.get_by_text("Your checks, in order: Ask them to walk")).to_be_visible()
    assert not overflows(phone)
