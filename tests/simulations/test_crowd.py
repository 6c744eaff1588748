from dataclasses import replace

import numpy as np
import pytest
from defusedxml import ElementTree
from django.core.management import CommandError

from geodata.roads.network import Way, build_roads
from geodata.roads.town import generate_town
from simulations.crowd.engine.behaviours import Behaviour, Group
from simulations.crowd.engine.flow import Flow
from simulations.crowd.engine.output import figures
from simulations.crowd.engine.scene import Plan, Scene
from simulations.crowd.engine.streets import SETTINGS, Mode, Streets
from tests.simulations.support import new_study, url
from tests.support.commands import report_of
from tests.support.needs import shared_file
from tests.support.world import run_jobs

DEGREE_M = 111_319.5
PLACES = {"a": (0, 0), "b": (100, 0), "c": (200, 0), "d": (300, 0), "e": (400, 0), "up": (200, 90)}
TOWN = Plan((-29.97, 0.02), 500, 4000, 60, onlookers=6000, through_cars=1500)


def streets_of(roads):
    return Streets(roads, {"crowd": SETTINGS.defaults(), "road_classes": []})


def corridor(mode, count, neck, minutes=20, detour=False, leaves_s=0, closed=()):
    """From a to e along wide roads, but for the neck from c to d."""
    ways = [
        Way(pair, neck if pair == "cd" else "primary", lanes=0) for pair in ("ab", "bc", "cd", "de")
    ]
    ways += [Way(["b", "up", "d"], "primary")] * detour
    roads = build_roads(
        ways, {name: (x / DEGREE_M, y / DEGREE_M) for name, (x, y) in PLACES.items()}
    )
    scene = Scene(streets_of(roads), Plan((0, 0), 350, count, minutes, closed=closed))

    def walk(scene, dice):  # a new kind of agent is one function
        start, end = (scene.nearest(Mode.FOOT, x / DEGREE_M, 0) for x in (0, 400))
        yield Group(np.full(count, start), np.full(count, leaves_s), np.array([end]), scene.closed)

    return Flow(scene, [1], [Behaviour(walk, "Test", mode, "series-1", is_evacuee=True)]).run()


def test_someone_alone_walks_or_drives_at_free_speed():
    assert corridor(Mode.FOOT, 1, "footway").done_s[0] == pytest.approx(400 / 1.34, abs=0.5)
    assert corridor(Mode.CAR, 1, "primary").done_s[0] == pytest.approx(400 / (50 / 3.6), abs=0.5)


@pytest.mark.parametrize(
    ("mode", "neck", "count", "stated_s"),
    [(Mode.FOOT, "footway", 12_000, 2 * 1.2), (Mode.CAR, "secondary", 1500, 1500 / 3600)],
)
def test_a_bottleneck_passes_its_stated_capacity_and_the_queue_spills_back(
    mode, neck, count, stated_s
):
    flow = corridor(mode, count, neck, minutes=40)
    passed = ((flow.done_s > 1900) & (flow.done_s <= 2400)).sum()  # once the neck has filled
    assert passed / 500 == pytest.approx(stated_s, rel=0.01)
    assert (flow.present <= flow.streets.room).all()
    assert flow.present[mode, 1] >= 0.95 * flow.streets.room[mode, 1]  # b to c is full
    assert flow.present[mode, 0] > 0.5 * flow.streets.room[mode, 0]


def test_speed_falls_with_density_as_weidmann_measured():
    streets = corridor(Mode.FOOT, 1, "footway", minutes=1).streets
    present, link = np.zeros(streets.room.shape, int), np.array([2])
    present[Mode.FOOT, 2] = 200  # one a square metre, where he gives 1.06 m/s
    assert 100 / streets.crossing_s(
        np.array([Mode.FOOT]), link, present, np.zeros(4)
    ) == pytest.approx(1.06, abs=0.01)


def test_drivers_go_round_a_jam_and_a_closure():
    assert (
        figures(corridor(Mode.CAR, 900, "secondary", detour=True))["safe"]
        > 1.3 * figures(corridor(Mode.CAR, 900, "secondary"))["safe"]
    )
    neck = [(250 / DEGREE_M, 0)]
    around_s = corridor(Mode.CAR, 1, "primary", detour=True, closed=neck).done_s[0]
    assert around_s == pytest.approx((200 + 2 * np.hypot(100, 90)) / (50 / 3.6), abs=1)
    assert figures(corridor(Mode.CAR, 5, "primary", closed=neck))["cut_off"] == 5


def test_a_cordon_keeps_onlookers_out_and_lets_emergency_vehicles_through_sooner():
    streets = streets_of(generate_town())
    free, cordoned = (Flow(Scene(streets, replace(TOWN, cordon_m=m)), [1]).run() for m in (0, 600))
    closest_m = [flow.scene.distance_m[flow.junction[flow.kind == 2]] for flow in (free, cordoned)]
    assert np.median(closest_m[0]) < 500 < 600 <= np.median(closest_m[1])
    assert figures(cordoned)["vehicle_min"] < figures(free)["vehicle_min"]
    assert figures(free)["safe"] == figures(cordoned)["safe"] == 4000


@pytest.mark.slow
def test_one_seed_gives_one_result_and_the_kml_is_timed(tmp_path):
    def run(seed, *more, at="12.973864,77.596991"):
        report = report_of(
            "crowd",
            shared_file("roads/bangalore_central.osm"),
            "--at",
            at,
            "--agents",
            3000,
            "--minutes",
            12,
            "--seed",
            seed,
            *more,
        )
        return report["agents"], report["safe"], report["safe_by_minute"]

    first = run(1, "--kml", tmp_path / "crowd.kml")
    assert first == run(1) != run(2) and 0 < first[1] < first[0] == 3000
    assert len(ElementTree.parse(tmp_path / "crowd.kml").findall(".//{*}Track")) > 500
    with pytest.raises(CommandError, match="swapped"):
        run(1, at="77.596991,12.973864")


def test_a_planner_compares_measures_each_replication_a_job(facilitator):
    study = new_study(facilitator, "crowd")
    asked = {
        "at": "0.02, -29.97",
        "radius_m": 400,
        "people": 500,
        "cordon_m": 500,
        "closed": "0.021, -29.97",
        "minutes": 5,
        "driving_percent": 10,
        "shelter_percent": 30,
        "onlookers": 100,
        "through_cars": 50,
        "emergency_vehicles": 2,
        "runs": 2,
        "seed": 1,
    }
    assert (
        "covers every road"
        in facilitator.refused(url(study, "crowd"), asked | {"radius_m": 9000})["radius_m"]
    )
    page = facilitator.do(url(study, "crowd"), asked)
    assert study.design.jobs.filter(task="crowd.replicate").count() == 4 * 2
    run_jobs()
    shown = facilitator.page(page)
    assert all(
        words in shown for words in ("Diversion", "Both", "still in the zone when the run ends")
    )


def test_the_town_has_an_incident_ready_and_a_small_cordon_is_warned_of(facilitator):
    page = url(new_study(facilitator, "crowd"), "crowd")
    asked = {field.name: field.value() or "" for field in facilitator.get(page).context["form"]}
    assert "Tap the map" in facilitator.refused(page, asked | {"at": ""})["at"]
    few = {"people": 20, "onlookers": 0, "through_cars": 0, "runs": 2, "cordon_m": 100}
    results = facilitator.do(page, asked | few)
    run_jobs()
    shown = facilitator.page(results)
    assert "cordon lies inside the danger zone" in shown and shown.count("No change") == 4
