import json
import re
from math import pi

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from exercises.live.ticker import tick
from scoring.queries import run_score
from simulations.walkthrough.actions.buildings import fingerprint
from simulations.walkthrough.engine import missions
from simulations.walkthrough.engine.building import checked
from simulations.walkthrough.engine.model import model_of
from simulations.walkthrough.engine.shipped import SHIPPED, mall, office
from simulations.walkthrough.engine.space import STEPS, Space
from tests.simulations.support import new_study, url
from tests.support.needs import shared_file
from tests.support.world import run_jobs, scenario_table, upload

WEST, EAST, ALLEY = [0, 13, 17.5, 13, 23.5], [0, 39, 21.5, 39, 27.5], [0, 34, 17, 40, 17]
CORDON = mall()["missions"][0]["objectives"][0]


@pytest.mark.parametrize("make", SHIPPED.values())
def test_the_shipped_missions_can_be_played(make):
    assert list(missions.problems(Space(checked(make())), make()["missions"][0])) == []


@pytest.mark.parametrize(("gap_m", "holds"), [(0, True), (0.3, True), (0.7, False)])
def test_a_cordon_holds_only_if_no_body_fits_through(gap_m, holds):
    road = [[0, 20, 33, 25, 33], [0, 25 + gap_m, 33, 31, 33]]
    assert (not missions.leak(Space(mall()), CORDON, [WEST, EAST, ALLEY, *road])) == holds


def test_the_way_round_is_shown_and_a_ring_round_the_bag_is_too_close():
    way = missions.leak(Space(mall()), CORDON, [WEST, EAST, [0, 20, 33, 31, 33]])
    assert way[-1] == pytest.approx([0, 37, 5], abs=0.2)
    ring = [[0, 23, 19, 29, 19], [0, 29, 19, 29, 25], [0, 29, 25, 23, 25], [0, 23, 25, 23, 19]]
    assert missions.leak(Space(mall()), CORDON, ring)


def test_the_way_out_takes_the_stairs_and_shuns_the_locked_exit():
    space = Space(office())
    model = model_of(space)

    def follow(floor, x, y):
        _, row, column = space.cell_of(floor, x, y)
        while (mark := model["floors"][floor]["ways"][row * model["columns"] + column]).isdigit():
            row, column = row + STEPS[int(mark)][0], column + STEPS[int(mark)][1]
        return space.position((floor, row, column))

    assert follow(1, 5, 5) == pytest.approx([1, 29, 6.5], abs=0.2)
    assert follow(0, 31, 12) == pytest.approx([0, 4, 12], abs=0.2)


class Responder:
    def __init__(self, table, role, wall):
        self.browser, self.wall, self.count = table.seat(role), wall, 0
        self.page = self.browser.do(
            self.browser.url("mission_join", table.run.design.missions.get().pk)
        )

    def walk(self, *steps, seconds=60, first=None):
        self.wall.advance(seconds=seconds)
        fields = {
            "first": self.count if first is None else first,
            "facing": 0,
            "steps": " ".join(",".join(map(str, s)) for s in steps),
        }
        answer = self.browser.submit(self.page + "walk/", fields).json()
        self.count = answer["step_count"]
        return answer

    def do(self, deed, **fields):
        self.browser.do(self.page + "act/", {"deed": deed, **fields})

    def to_do(self):
        return re.search(r'id="to-do".*?</a>', self.browser.page(self.page))[0]

    def refused(self, deed, **fields):
        return self.browser.refused(self.page + "act/", {"deed": deed, **fields})["__all__"]


@pytest.fixture
def search(owner, wall):
    return scenario_table(owner, "office-search").clock("start")


def test_the_server_refuses_steps_through_walls_or_too_fast_and_repeats_add_nothing(search, wall):
    one = Responder(search, "Firefighter", wall)
    assert one.walk((0, 9, 12), (0, 13, 16))["at"] == [0, 9, 12]
    assert one.walk((0, 9, 12), first=0, seconds=0)["step_count"] == 1
    assert one.walk((0, 30, 12), seconds=1)["at"] == [0, 9, 12]
    assert one.walk((0, 31, 12), (0, 34, 12))["at"] == [0, 31, 12]  # the chained exit
    assert one.walk((1, 31, 12))["at"] == [0, 31, 12]
    assert "closer" in one.refused("use", item=1)
    one.browser.refused(one.page + "walk/", {"first": 0, "facing": 0, "steps": "0,nan,1"})


def test_a_step_does_not_read_the_building_again(search, wall):
    one = Responder(search, "Firefighter", wall)
    with CaptureQueriesContext(connection) as queries:
        assert one.walk((0, 9, 12))["at"] == [0, 9, 12]
    assert not any('"building"' in query["sql"] for query in queries)


def test_a_team_searches_sees_each_other_and_is_scored(search, wall):
    one, other = (Responder(search, role, wall) for role in ("Firefighter", "Crew Leader"))
    assert "Visitor" not in one.browser.page(one.page) + one.browser.page(one.page + "model.json")
    seen = one.walk((0, 9, 12), (0, 9, 15), (0, 6.5, 17.5))
    assert [each["label"] for each in seen["casualties"]] == ["Visitor"]
    one.do("use", item=7)
    seen = other.walk(
        (0, 29, 12), (0, 29, 7), (1, 29, 6.5), (1, 29, 12), (1, 25, 12), (1, 25, 15), (1, 26, 16)
    )
    assert seen["others"][0][1:3] == ["Firefighter player", [0, 6.5, 17.5]]
    other.do("use", item=9)
    assert "Ambulance" in one.to_do()
    other.do("ambulance")
    assert "Ambulance" not in one.to_do() and "Find every casualty" in one.to_do()
    wall.advance(minutes=10)
    tick()
    (ended,) = search.payloads("mission.ended")
    assert ended["percent"] == round(100 * (2 / 3 + 1) / 4) and len(ended["missed"]) == 3
    assert run_score(search.run).total == pytest.approx(100 * (2 / 3 + 1) / 4)
    assert "has ended" in one.refused("police")
    trainer = search.staff.page(search.url("run_missions"))
    assert "Not found: Designer." in trainer and "9.0,12.0 9.0,15.0" in trainer
    assert "found a casualty: Visitor" in search.staff.page(search.url("run_timeline"))
    for name in ("run_summary", "report"):
        assert "Find every casualty" in search.staff.page(search.url(name))


def test_barriers_are_limited_and_can_be_picked_up(owner, wall):
    one = Responder(scenario_table(owner, "bomb-scare").clock("start"), "Police Officer", wall)
    for _ in range(6):
        one.do("barrier", facing=0)
    assert "No barriers are left" in one.refused("barrier", facing=0)
    one.do("lift")
    assert len(one.walk((0, 26, 38))["barriers"]) == 5
    assert "already here" in one.refused("barrier", facing=pi / 2)
    assert "middle of a barrier" in one.refused("lift")


def test_from_a_picture_to_a_mission_in_an_exercise(facilitator):
    study = new_study(facilitator, "building")
    plan = url(study, "building_plan")
    assert "Save As" in facilitator.refused(plan, {"plan": upload("a.dwg", b"AC1027")})["__all__"]
    facilitator.do(
        plan, {"plan": upload("hotel.png", shared_file("plans/hotel_L1.png").read_bytes())}
    )
    run_jobs()
    facilitator.do(plan, {"pixels": 1000, "metres": 25, "thinnest_px": 4.5, "floor": 0})
    assert run_jobs().result["width_m"] == pytest.approx(28, abs=0.5)
    again = facilitator.get(plan).context["form"]
    assert again["floor"].value() == 0, "a second try must not add a floor"
    assert again["metres"].value() / again["pixels"].value() == pytest.approx(0.025, rel=0.001)
    study.refresh_from_db()
    assert study.design.title == "hotel"

    def save(*items, seen=None):
        study.refresh_from_db()
        listed = [
            {"id": n, "kind": k, "label": "", "floor": 0, "x": x, "y": y}
            for n, (k, x, y) in enumerate(items, 1)
        ]
        drawn = {
            "floors": [study.data["floors"][0] | {"was": 0, "picture": "mine"}],
            "items": listed,
        }
        fields = {
            "building": upload("b.json", json.dumps(drawn).encode()),
            "seen": seen or fingerprint(study.data),
        }
        return facilitator.submit(url(study, "building_edit"), fields).json().get("errors")

    inside = [("start", 18, 28), ("shutoff", 29, 29)]  # the lobby, and a washroom with no door
    assert save(*inside) is None and "elsewhere" in str(save(seen="old"))
    assert "another floor" in str(save(("stairs", 5, 5))) and "cannot be read" in str(
        save(("dragon", 5, 5))
    )
    mission = {
        "title": "Water off",
        "minutes": 5,
        "barriers": 0,
        "barrier_m": 4,
        "objective_0": "shutoff 2",
    }
    assert (
        "Add a door" in facilitator.refused(url(study, "building_mission_new"), mission)["__all__"]
    )
    assert save(*inside, ("door", 26.2, 29)) is None
    facilitator.do(url(study, "building_mission_new"), mission)
    assert "Water off" in facilitator.page(facilitator.do(url(study, "building_exercise", 0)))
    study.refresh_from_db()
    assert study.data["floors"][0]["picture"]["url"].startswith("data:image/jpeg")


def test_an_exercise_takes_a_shipped_mission_and_gives_it_up(facilitator, exercise):
    page = reverse("missions", args=[exercise.pk])
    facilitator.do(page, {"mission": "mall-0"})
    facilitator.do(f"{page}{exercise.design.missions.get().pk}/delete/")
    assert not exercise.design.missions.exists()
