from io import BytesIO
from math import degrees

import pytest
from django.core.management import CommandError
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from exercises.tables.writer import write_workbook
from simulations.airlift.engine import measures, scenario
from simulations.airlift.engine.reach import World
from simulations.airlift.engine.rescue import rehearse
from simulations.airlift.engine.search import search
from simulations.airlift.engine.wuhan import wuhan
from simulations.planning.engine.statistics import estimate
from simulations.planning.engine.workbook import sheets_of
from tests.simulations.support import new_study, table_post, url
from tests.support.commands import output_of, report_of
from tests.support.world import run_jobs, upload


def east(km):
    """Latitude and longitude, on the equator."""
    return 0, degrees(km / 6378.137)


def small_case(
    missions, helicopters=1, tank_l=600, has_winch=True, sites=(40, 60), airport=(5, 1, 1, 1, 1)
):
    """2 km a minute, 1 L a minute, and no chance."""
    return {
        "types": scenario.TYPES.rows(
            ("T", 1000, 5, 120, has_winch, tank_l, 60, 3000, 30, 5, 2, 1, 3)
        ),
        "sites": scenario.SITES.rows(
            *((name, *east(km), 1) for name, km in zip("XY", sites, strict=True))
        ),
        "airports": scenario.AIRPORTS.rows(("Base", *east(0), *airport)),
        "missions": scenario.MISSIONS.rows(*missions),
        "schemes": [{"scheme": "S", "airport": "Base", "counts": {"T": helicopters}}],
        "settings": scenario.SETTINGS.defaults() | {"spread_percent": 0},
    }


def fly(data, seed=1):
    world = World(data)
    return rehearse(world, world.fleet(next(iter(scenario.deployments(data).values()))), seed, 0)


def times(rescue):
    return [
        (s.amount, *(round(t, 3) for t in (s.arrived_min, s.loaded_min, s.unloaded_min)))
        for s in rescue.sorties
    ]


def test_a_small_case_matches_the_working_by_hand():
    rescue = fly(
        small_case([("Drop", "airdrop", "", "X", 800, 1), ("Out", "land_out", "X", "Y", 7, 2)])
    )
    # A leg is 2 to take off, its flight and 2 to land: Base-X 24, X-Y 14, Y-Base 34.
    # Five people: there at 24, 10 to board, at Y at 48, 10 to leave. Two more: back at 72, 4 and 4.
    # The drop: at Base at 128, 8 to load, over X at 160, 5 to release. Home at 189.
    assert times(rescue) == [(5, 24, 34, 58), (2, 72, 76, 94), (800, 128, 136, 165)]
    assert rescue.home_min == pytest.approx(189)
    measured = measures.measure(rescue.helicopters[0].reach.world, rescue)
    assert 60 * measured["arrival_h"] == pytest.approx((5 * 58 + 2 * 94) / 7)
    assert rescue.helicopters[0].fuel_min == pytest.approx(600 - (24 + 14 * 3 + 34 + 24 + 5 + 24))


def test_it_goes_back_for_fuel_before_a_sortie_that_it_could_not_finish():
    rescue = fly(small_case([("Out", "land_out", "X", "Y", 7, 1)], tank_l=100))
    # After the first load 62 is left; X, Y, Base and the reserve need 82. So: Base at 92,
    # 30 of support and 5 of fuel, and X at 151.
    assert times(rescue)[1] == (2, 151, 155, 173)


def test_the_second_to_arrive_circles_and_burns_fuel_until_the_site_is_free():
    rescue = fly(small_case([("Out", "land_out", "X", "Y", 10, 1)], helicopters=2))
    # The second takes off 2 later, is over X at 24, and may land once the first has left at 36.
    assert times(rescue)[1][:3] == (5, 38, 48)
    first, second = rescue.helicopters
    assert first.fuel_min - second.fuel_min == pytest.approx(12)


@pytest.mark.parametrize("kind", scenario.MISSION_TYPES)
def test_each_mission_type_is_flown_and_only_hovering_burns(kind):
    is_outward = scenario.MISSION_TYPES[kind].is_outward
    rescue = fly(small_case([("M", kind, "X" * is_outward, "Y", 5, 1)]))
    hovered = {"winch_out": 10, "winch_in": 10, "airdrop": 5, "dike": 5, "equipment": 5}.get(
        kind, 0
    )
    assert rescue.helicopters[0].fuel_min == pytest.approx(
        600 - (72 if is_outward else 68) - hovered
    )


def test_missions_that_nobody_can_fly_are_named_and_the_rest_are_flown():
    missions = [
        ("Roof", "winch_out", "X", "Y", 1, 3),
        ("Digger", "equipment", "", "X", 1001, 2),
        ("Sand", "dike", "", "X", 1001, 1),
    ]
    data = small_case(missions, has_winch=False)
    world = World(data)
    assert world.unflown(world.fleet([("Base", "T")])) == ["Roof", "Digger"]
    assert [sortie.amount for sortie in fly(data).sorties] == [1000, 1]
    assert fly(small_case(missions, tank_l=60)).sorties == []


@st.composite
def cases(draw):
    def number(low, high):
        return draw(st.integers(low, high))

    def position():
        return number(0, 15) / 10, number(0, 15) / 10

    types = [
        (
            name,
            number(2, 30) * 100,
            number(1, 12),
            number(150, 260),
            draw(st.booleans()),
            number(70, 260),
            60,
            3000 + 999 * n,
            number(0, 40),
            5,
            2,
            number(0, 10),
            0,
        )
        for n, name in enumerate("TUV")
    ]
    airports = [
        (name, *position(), number(6, 8), number(1, 2), 1, number(0, 1), number(name == "A", 2))
        for name in "ABC"
    ]
    kinds = draw(
        st.lists(st.sampled_from(list(scenario.MISSION_TYPES.items())), min_size=1, max_size=5)
    )
    missions = [
        (
            f"M{n}",
            key,
            "X" * (kind.is_outward or draw(st.booleans())),
            "Y",
            number(1, 40) * (1 if kind.is_people else 70),
            number(1, 3),
        )
        for n, (key, kind) in enumerate(kinds)
    ]
    return {
        "types": scenario.TYPES.rows(*types),
        "sites": scenario.SITES.rows(("X", *position(), number(1, 2)), ("Y", *position(), 1)),
        "airports": scenario.AIRPORTS.rows(*airports),
        "missions": scenario.MISSIONS.rows(*missions),
        "schemes": [
            {"scheme": "S", "airport": a, "counts": {t: number(a == "A", 2) for t in "TUV"}}
            for a in "ABC"
        ],
        "settings": scenario.SETTINGS.defaults() | {"spread_percent": number(0, 30)},
    }


def assert_rules_hold(data, rescue):
    world = World(data)
    unflown = world.unflown(
        world.fleet(
            [(world.points[h.reach.home]["name"], h.reach.type["name"]) for h in rescue.helicopters]
        )
    )
    for mission in data["missions"]:
        loads = [s.amount for s in rescue.sorties if s.mission == mission["name"]]
        assert sum(loads) == (0 if mission["name"] in unflown else mission["amount"])
        assert len(loads) <= 1 or mission["type"] != "equipment"
    assert all(0 < sortie.amount <= sortie.capacity for sortie in rescue.sorties)
    for helicopter in rescue.helicopters:
        assert helicopter.at == helicopter.reach.home
        assert helicopter.lowest_fuel_min >= data["settings"]["reserve_min"] - 0.01
    uses = [each for helicopter in rescue.helicopters for each in helicopter.uses]
    for use, _end in uses:
        rivals = [
            (other, end)
            for other, end in uses
            if (other.point, other.kind) == (use.point, use.kind)
        ]
        limit = world.points[use.point][{"site": "places"}.get(use.kind, use.kind + "s")]
        assert sum(other.began_min <= use.began_min < end for other, end in rivals) <= limit
        if use.kind == "takeoff":  # nobody heavier was left waiting
            assert all(
                o.rank >= use.rank for o, _ in rivals if o.asked_min < use.began_min < o.began_min
            )


@settings(derandomize=True, max_examples=120, deadline=None)
@given(cases(), st.integers(0, 99))
def test_capacity_queue_and_fuel_rules_hold_in_any_case(data, seed):
    assert_rules_hold(data, fly(data, seed))


def test_the_heaviest_takes_off_first_and_the_lowest_on_fuel_lands_first():
    data = small_case([("Out", "land_out", "X", "Y", 15, 1)])
    light = data["types"][0]
    data["types"] += [
        light | {"name": "Heavy", "takeoff_kg": 9000},
        light | {"name": "Thirsty", "takeoff_kg": 2000, "tank_l": 200},
    ]
    data["schemes"][0]["counts"] = {"T": 1, "Heavy": 1, "Thirsty": 1}
    helicopters = fly(data).helicopters

    def order(kind):
        return [
            h.reach.type["name"]
            for h in sorted(
                helicopters, key=lambda h: min(u.began_min for u, _ in h.uses if u.kind == kind)
            )
        ]

    assert (order("takeoff"), order("site")) == (
        ["Heavy", "T", "Thirsty"],
        ["Heavy", "Thirsty", "T"],
    )


@pytest.mark.slow
def test_every_wuhan_replication_delivers_everything_within_the_rules():
    data = wuhan()
    world, schemes = World(data), scenario.deployments(data)
    assert {name: len(each) for name, each in schemes.items()} == {
        "Scheme 1": 15, "Scheme 2": 14, "Scheme 3": 8, "Scheme 4": 14, "Scheme 5": 14,
    }  # fmt: skip
    for deployment in schemes.values():
        assert {
            (r["people"], r["kg"]) for r in measures.replicate(world, deployment, 7, range(100))
        } == {(478, 33_600)}
        assert_rules_hold(data, rehearse(world, world.fleet(deployment), 7, 0))


def test_the_formulas_give_the_figures_of_tables_9_to_11():
    assert round(measures.minutes_a_person(27, 87.01), 2) == 2.75
    assert round(measures.minutes_a_person(7, 68.40), 2) == 9.77
    assert round(measures.minutes_a_kg(10_000, 2019.34), 3) == 0.106
    means = [(28.63, 28.46), (28.10, 40.25), (29.83, 34.58), (25.36, 21.25), (31.46, 21.49)]
    indices = [
        round(measures.integrated_index(each, measures.worst_of(means), 1), 2) for each in means
    ]
    assert indices == [1.15, 1.34, 1.28, 0.96, 1.13]


def test_utilisation_and_standardised_times_of_the_small_case():
    data = small_case([("Out", "land_out", "X", "Y", 7, 1)])
    found = measures.measure(World(data), fly(data))
    assert found["seat_percent"] == 70
    assert found["standard_person_min"] == pytest.approx((58 / 5 + 36 / 2) / 2 / 0.7)


def test_the_interval_is_students():
    assert estimate([1, 2, 3, 4, 5]).margin == pytest.approx(2.776 * 2.5**0.5 / 5**0.5, rel=1e-3)


def test_the_command_repeats_itself_and_reads_its_own_template(tmp_path):
    data = wuhan()
    data["schemes"] = [row for row in data["schemes"] if row["scheme"] == "Scheme 3"]
    data["schemes"] += [row | {"scheme": "Twin"} for row in data["schemes"]]
    data["schemes"].append({"scheme": "Light", "airport": "Wuhan", "counts": {"EC135": 2}})
    (path := tmp_path / "plan.xlsx").write_bytes(
        write_workbook("Plan", sheets_of(scenario.TABLES, data))
    )
    own, shipped = (report_of("airlift", *file, "--runs", 3, "--seed", 5) for file in ([path], []))
    assert (
        own["schemes"][0]["hours"]
        == shipped["schemes"][2]["hours"]
        != report_of("airlift", "--runs", 3)["schemes"][2]["hours"]
    )
    assert own["ties"] == [["Scheme 3", "Twin"]] and own["schemes"][2]["index"] is None
    assert "Light can fly “Machine for the dike”" in output_of("airlift", path, "--runs", 1)
    book = load_workbook(path)
    book["Missions"]["E4"] = "lots"
    book.save(path)
    with pytest.raises(
        CommandError, match=r"plan\.xlsx cannot be used\. Missions, cell E4: “lots”"
    ):
        report_of("airlift", path)


def test_schemes_that_tie_are_named_on_the_page(facilitator):
    study = new_study(facilitator, "wuhan")
    study.data = small_case([("Out", "land_out", "X", "Y", 7, 1)])
    study.data["schemes"] = [{**study.data["schemes"][0], "scheme": name} for name in "ABC"]
    study.save()
    page = facilitator.do(url(study, "airlift"), {"runs": 3, "seed": 1})
    run_jobs()
    shown = facilitator.page(page)
    assert "A cannot be told apart from B or C.<br>B cannot be told apart from C." in shown


def test_the_search_finds_the_obvious_improvement_within_the_fleet_and_the_limit():
    data = small_case([("Out", "land_out", "X", "Y", 10, 1)], helicopters=2)
    data["airports"] += scenario.AIRPORTS.rows(("Far", *east(-300), 5, 1, 1, 1, 1))
    data["schemes"][0]["airport"] = "Far"
    found = search(data, 2, 1, 1, 60, lambda part: None)
    assert {airport for airport, _type in found["deployment"]} == {"Base"} and len(
        found["deployment"]
    ) <= 2
    assert found["runs"][1][0]["hours"] < found["runs"][0][0]["hours"] - 1


def test_the_search_keeps_a_fleet_that_is_faster_though_a_smaller_one_has_a_better_index(
    facilitator,
):
    study = new_study(facilitator, "wuhan")
    study.data = small_case([("Out", "land_out", "X", "Y", 60, 1)], helicopters=3)
    study.save()
    assert len(search(study.data, 3, 1, 1, 30, lambda part: None)["deployment"]) == 3
    page = facilitator.do(url(study, "airlift"), {"most": 1, "weight": 1})
    run_jobs()
    assert "But it takes longer." in facilitator.page(page)


def test_a_planner_imports_compares_exports_searches_and_adopts(facilitator):
    study = new_study(facilitator, "wuhan")
    small = write_workbook(
        "Mine", sheets_of(scenario.TABLES, small_case([("Out", "land_out", "X", "Y", 7, 1)]))
    )
    facilitator.do(url(study, "study_workbook"), {"workbook": upload("mine.xlsx", small)})
    page = facilitator.do(url(study, "airlift"), {"runs": 150, "seed": 1})
    assert study.design.jobs.count() == 3 and "<progress" in facilitator.page(page)
    assert (
        "still running"
        in facilitator.refused(url(study, "airlift"), {"runs": 1, "seed": 1})["__all__"]
    )
    run_jobs()
    assert "<strong>2.000</strong>" in facilitator.page(page + "?weight=4")
    book = load_workbook(BytesIO(facilitator.get(page + "results.xlsx").content))
    assert book["Replications"].max_row == 3 + 150

    page = facilitator.do(url(study, "airlift"), {"most": 2, "weight": 1})
    run_jobs()
    assert "fresh seeds" in facilitator.page(page)
    facilitator.do(page + "adopt/")
    assert "Found 1" in facilitator.page(url(study, "airlift"))

    facilitator.do(*table_post(study, "airports", cell_0_7=0))
    assert (
        "No airport has a refuelling"
        in facilitator.refused(url(study, "airlift"), {"runs": 1, "seed": 1})["__all__"]
    )
