"""A page that is kept up by pushes equals a fresh one, on every live page of every activity."""

import re
from dataclasses import replace

import pytest
from lxml import html

from coordination.segment.models import Game
from exercises.live.drawing import Subject
from exercises.live.ticker import tick
from exercises.models import User
from exercises.queries.access import find_viewer, read_run
from exercises.registry import regions
from tests.support.world import ENVIRONMENT, FIRE, MEDICAL, POLICE, Player, run_jobs, scenario_table


def comparable(document):
    """Less what the page's own scripts keep up: the clock, and the folder of mail."""
    parts = document.xpath("//main | //*[@id='switcher' or @id='outage']")
    copy = html.fromstring(
        "<div>" + "".join(html.tostring(p, encoding=str) for p in parts) + "</div>"
    )
    for element in copy.xpath(".//script | .//*[@id='mail-folder']"):
        element.drop_tree()
    text = re.sub(r' data-as-of="\d+"', "", html.tostring(copy, encoding=str))
    return re.sub(r"\s*([<>])\s*", r"\1", " ".join(text.split())).split("<")


class OpenPage:
    """Does with a page what the feed and the browser do between them."""

    def __init__(self, browser, url, run, role=None):
        self.browser, self.url, self.run = browser, url, run
        self.document = html.fromstring(browser.page(url))
        user = User.objects.filter(pk=browser.session.get("_auth_user_id")).first()
        self.viewer = find_viewer(user, browser.session, run.pk, role and role.pk)
        self.seq, self.drawings = self.viewer.run.last_seq, {}
        self.push([], is_first=True)

    def push(self, events, is_first=False):
        viewer = replace(self.viewer, run=read_run(self.run.pk), memory={})
        for key in self.document.xpath("//@data-region"):
            old = self.document.xpath("//*[@data-region=$key]", key=key)
            if not old:  # it went with the region around it
                continue
            subject, before = Subject.named(key, viewer), self.drawings.get(key)
            region = subject.region
            assert region.allows is None or region.allows(viewer, subject.query), key
            is_outdated = any(
                region.is_outdated_by(each.type)
                and region.concerns(each, subject.viewer, subject.query)
                for each in events
            )
            if is_first or is_outdated or (before and before.is_moving):
                self.drawings[key] = subject.draw(before)
                if not is_first:
                    self.replace(old[0], html.fromstring(self.drawings[key].html))

    def replace(self, old, fresh):
        for inner in fresh.xpath(".//*[@data-region]"):
            for kept in old.xpath(".//*[@data-region=$key]", key=inner.get("data-region")):
                inner.getparent().replace(inner, kept)
        fresh.tail = old.tail
        old.getparent().replace(old, fresh)

    def check(self):
        events = list(self.run.events.filter(seq__gt=self.seq))
        self.seq = events[-1].seq if events else self.seq
        self.push(events)
        fresh = html.fromstring(self.browser.page(self.url))
        types = [event.type for event in events]
        assert comparable(self.document) == comparable(fresh), (self.url, types)


class Room:
    def __init__(self, owner, slug):
        self.table = scenario_table(owner, slug)
        self.pages = []

    def staff_opens(self, *names, args=(), query=""):
        for name in names:
            url = self.table.url(name, *args) + query
            self.pages.append(OpenPage(self.table.staff, url, self.table.run))

    def opens(self, player, *names, args=()):
        for name in names:
            self.pages.append(
                OpenPage(player, player.url(name, *args), self.table.run, player.role)
            )

    def play(self, *steps):
        for step in steps:
            step()
            for page in self.pages:
                page.check()

    def staff_does(self, name, *args, **fields):
        return lambda: self.table.staff.do(self.table.url(name, *args), fields)


@pytest.fixture
def room(wall, owner):
    return lambda slug: Room(owner, slug)


@pytest.mark.slow
def test_mail_assets_people_and_control(room, wall, owner):
    room = room("mall-fire")
    table, does = room.table, room.staff_does
    fire, police = table.seat(FIRE), table.seat(POLICE)
    room.staff_opens("run", "run_projector", "run_people", "run_links", "run_assets", "run_injects")
    room.staff_opens("run_timeline", "run_summary", "evaluate")
    room.staff_opens("run_timeline", query="?topic=assets&words=engine")
    room.staff_opens("person_link", args=[fire.person.pk])
    room.opens(police, "briefing", "role_contacts", "role_assets", "compose")
    room.opens(Player(table, ENVIRONMENT, owner), "inbox")
    room.play(lambda: table.seat(MEDICAL), does("run_clock", move="start"))
    seq = fire.lend(POLICE, "Fire Engine", 1)
    room.opens(police, "thread", args=[seq])
    link = {"first": fire.role.pk, "second": police.role.pk}
    injects = list(table.run.design.injects.exclude(state="sent"))

    def let_time_pass():
        wall.advance(minutes=5)
        tick()

    room.play(
        lambda: fire.send([POLICE], "And a crew", parent=seq),
        lambda: police.send([ENVIRONMENT], "Who is there?"),
        lambda: police.do(police.url("read"), {"seqs": seq}),
        lambda: police.do(
            police.url("return_assets"), {"stock": police.stock("Fire Engine").pk, "count": 1}
        ),
        does("run_link", move="cut", **link),
        does("run_link", move="restore", **link),
        does("run_inject", injects[-1].pk, move="hold"),
        let_time_pass,
        does("run_improvise", title="News", channel="news"),
        does("mark_action", key=injects[0].key, verdict="missed"),
        does("observe", kind="strength", text="Quick"),
        does("person_map", fire.person.pk, role=police.role.pk),
        does("person_map", police.person.pk, role=fire.role.pk),
        lambda: police.send([FIRE], "To my other role"),
        does("person_revoke", fire.person.pk),
        does("run_code"),
        does("run_joining", joining="closed"),
        does("run_clock", move="end"),
    )


def test_the_flood_game(room):
    room = room("first-flood")
    table, does = room.table, room.staff_does
    police, shelters = table.seat("Police"), table.seat("Shelter Manager")
    table.clock("start")
    room.staff_opens("flood_ruling", "flood_scores", "run_projector")
    for player in (police, shelters):
        room.opens(player, "flood_play")
    state = police.get(table.url("flood_state")).json()
    car = next(piece["id"] for piece in state["pieces"] if piece["role_id"] == police.role.pk)

    def orders(**fields):
        return lambda: police.do(police.url("flood_order"), {"round": 1, **fields})

    room.play(
        orders(verb="warn", cell=288),
        orders(verb="move", piece=car, cell=240),
        does("flood_rule", round=1, verb="breach", cell=288, amount=300),
        does("flood_pace", timer_s=60, plays_empty_seats="on"),
        does("flood_advance", round=1),
        run_jobs,
        does("flood_advance", round=2),
        lambda: does("run_job_cancel", table.run.design.jobs.last().pk)(),
        does("flood_replay"),
        run_jobs,
        does("run_clock", move="end"),
    )


@pytest.mark.parametrize("mode", ["alone", "supervised"])
def test_segment(room, mode):
    room = room("segment-cbrn")
    table, does = room.table, room.staff_does
    rescue, control = table.seat("Rescue centre"), table.seat("Control centre")
    table.clock("start")
    room.staff_opens("segment_teams", "run_projector", "run_links")
    room.opens(rescue, "segment_table", "role_contacts")
    room.opens(control, "segment_table")
    room.play(does("segment_deal", mode=mode), run_jobs)
    game_id = Game.objects.get().pk
    room.staff_opens("segment_game", args=[game_id])
    room.play(
        lambda: rescue.do(rescue.url("segment_card", game_id), {"move": "take", "unit": 0}),
        lambda: table.seat("Advanced medical post"),
        lambda: rescue.do(rescue.url("segment_stance", game_id), {"stance": "ready", "period": 1}),
        does("segment_steer", game_id, move="next", period=1),
        run_jobs,
        does("segment_steer", game_id, move="finish", period=2),
        run_jobs,
    )


@pytest.mark.parametrize("number", [0, 1], ids=["self-paced", "led"])
def test_drills(room, number):
    room = room("triage-classroom")
    table, does = room.table, room.staff_does
    one, two = table.seat("Team A"), table.seat("Team B")
    table.clock("start")
    drill = table.run.design.drills.all()[number]
    room.staff_opens("run_drills", "run_projector", "run_summary")
    room.staff_opens("drill_results", args=[drill.pk])
    for trainee in (one, two, Player(table, "Team A", table.exercise.owner)):
        room.opens(trainee, "drill_sit")

    def acts(trainee, **fields):
        return lambda: trainee.do(trainee.url("drill_act", drill.pk), fields)

    def tags(trainee, tag):
        answers = drill.attempts.get(person=trainee.person).answers
        return acts(trainee, answer=answers.last().pk, tag=tag)()

    room.play(does("drill_start", drill.pk))
    for position in range(2):
        room.play(acts(one, seen=position), acts(two, seen=position))
        room.play(lambda: tags(one, "red"), lambda: tags(two, "green"))
        if drill.is_led:
            room.play(
                *(
                    does("drill_lead", drill.pk, move=m, position=position)
                    for m in ("reveal", "next")
                )
            )
    room.play(does("drill_lead", drill.pk, move="close", position=0))


def test_missions(room):
    room = room("office-search")
    table = room.table.clock("start")
    walker = table.seat(table.run.design.player_roles()[0].name)
    room.staff_opens("run_missions", "run_summary")
    room.opens(walker, "role_missions")
    join = walker.url("mission_join", table.run.design.missions.get().pk)
    page = walker.do(join)
    room.pages.append(OpenPage(walker, page, table.run, walker.role))
    room.play(lambda: walker.do(page + "act/", {"deed": "ambulance"}))
    room.pages.pop()  # its script takes the building away when the result comes
    room.play(lambda: walker.do(page + "act/", {"deed": "finish"}), lambda: walker.do(join))


def test_no_staff_region_is_drawn_for_a_player(table):
    fire = table.seat(FIRE)
    viewer = find_viewer(None, fire.session, table.run.pk, fire.role.pk)
    theirs = {name for name, region in regions().items() if region.audience(viewer)}
    assert theirs == {
        "switcher", "role-links", "players", "contacts", "assets",
        "mail.thread", "mail.recipients", "mail.assets",
        "flood.board", "flood.reach", "flood.log", "flood.standing", "flood.orders",
        "segment.table", "drill.sitting", "drill.ranking", "drill.item",
        "mission.list", "mission.to-do", "mission.objectives", "mission.result", "mission.scene",
    }  # fmt: skip
