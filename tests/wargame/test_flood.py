import math
from dataclasses import replace

import numpy as np
import pytest

from exercises.engine.refusal import Refusal
from tests.support.needs import shared_file
from tests.wargame.merewether import simulate
from wargame.engine.flood import SIDES, Forcing, Ground, Solver, Water
from wargame.engine.hexes import Grid

GRID = Grid(20, 20, 10)


def bare(grid, height_m, **changes):
    ones, zeros = np.ones(grid.count), np.zeros(grid.count)
    return replace(
        Ground(grid, height_m + zeros, 0.03 * ones, ones, zeros, zeros, zeros), **changes
    )


def flood(ground, forcing, seconds, depth_m=0):
    still = Water.still(np.zeros(ground.grid.count) + depth_m)
    return Solver(ground).advance(still, forcing, seconds)


def test_neighbours_are_one_hex_apart_and_points_fall_in_the_nearest_hex():
    grid = Grid(5, 4, 10)
    east, south = grid.centres_m()
    for cell in range(grid.count):
        gaps = np.hypot(east - east[cell], south - south[cell])
        assert set(grid.around(cell)) == set(np.flatnonzero(gaps < 10.01))
        assert set(grid.around(cell)) == set(np.flatnonzero(grid.distances(cell) <= 1))
    x, y = np.random.default_rng(1).uniform((10, 5), (45, 30), (200, 2)).T
    nearest = np.hypot(x[:, None] - east, y[:, None] - south).argmin(axis=1)
    assert (grid.cells_at(x, y) == nearest).all()


def test_too_large_a_board_is_refused_with_a_size_that_fits():
    with pytest.raises(Refusal, match=r"limit is 250,000\. Use hexes of 22 m or more"):
        Grid.covering(10_000, 10_000, 5)
    assert Grid.covering(10_000, 10_000, 22).count <= 250_000


def test_a_lake_with_islands_high_in_the_mountains_stays_at_rest():
    height_m = 3000 + np.random.default_rng(1).integers(0, 24, GRID.count) / 8
    depth_m = np.maximum(3002 - height_m, 0)
    water = flood(bare(GRID, height_m), Forcing(), 1800, depth_m)
    assert np.abs(water.depth_m - depth_m).max() < 1e-6
    assert np.abs(water.flow_m2_s).max() < 1e-6


@pytest.mark.parametrize("slope", [0.005, 0.1])
@pytest.mark.parametrize("side", ["east", "south"])
def test_steady_rain_on_a_tilted_plane_gives_the_kinematic_depths(side, slope):
    grid = Grid(80, 40, 5) if side == "east" else Grid(40, 80, 5)
    east_m, south_m = grid.centres_m()
    along_m, across_m = (east_m, south_m) if side == "east" else (south_m, east_m)
    ground, rain_m_s = bare(grid, -slope * along_m, open_sides=[side]), 100 / 3.6e6
    settled = flood(ground, Forcing(100), 3600)
    later = Solver(ground).advance(settled, Forcing(100), 300)

    outflow_m3_s = (later.budget.left - settled.budget.left) / 300
    assert outflow_m3_s == pytest.approx(rain_m_s * grid.count * grid.cell_area_m2, rel=0.002)
    exact_m = (0.03 * rain_m_s * along_m / math.sqrt(slope)) ** 0.6
    is_inner = (abs(along_m / along_m.max() - 0.55) < 0.3) & (
        abs(across_m / across_m.max() - 0.5) < 0.2
    )
    assert np.abs(later.depth_m[is_inner] / exact_m[is_inner] - 1).max() < 0.05


@pytest.mark.parametrize("seed", range(6))
def test_on_rough_ground_depth_is_never_negative_and_every_cubic_metre_is_accounted_for(seed):
    random = np.random.default_rng(seed)
    grid = Grid(17, 15, [2, 30, 260][seed % 3])
    height_m = random.uniform(0, grid.size_m / 4, grid.count)
    height_m[random.choice(np.arange(20, grid.count), 25)] = np.nan
    ground = bare(
        grid,
        height_m,
        runoff_share=random.uniform(0.2, 1, grid.count),
        initial_loss_m=random.uniform(0, 0.004, grid.count),
        drain_m_s=random.uniform(0, 3e-6, grid.count),
        barrier_m=random.choice([0, 0, 0.5], grid.count),
        open_sides=SIDES[: seed % 5],
    )
    rate_m3_s = grid.cell_area_m2 / 500
    solver, water = Solver(ground), Water.still(np.zeros(grid.count))
    for rain_mm_h in (150, 20, 0):
        water = solver.advance(water, Forcing(rain_mm_h, {3: rate_m3_s}, {4: rate_m3_s}), 600)
        assert water.depth_m.min() >= 0
    land_m2 = np.isfinite(height_m).sum() * grid.cell_area_m2
    assert water.budget.rain == pytest.approx(0.170 / 6 * land_m2)
    assert water.budget.inflow == pytest.approx(1800 * rate_m3_s)
    assert water.budget.error(water.stored_m3(grid)) < 1e-4
    assert (water.budget.left > 0) == bool(ground.open_sides)
    assert not water.depth_m[np.isnan(height_m)].any()


def test_the_initial_loss_comes_first_and_then_a_share_runs_off():
    ones = np.ones(GRID.count)
    ground = bare(GRID, 0, initial_loss_m=0.004 * ones, runoff_share=0.9 * ones)
    assert flood(ground, Forcing(24), 600).depth_m.max() == pytest.approx(0, abs=1e-8)
    assert flood(ground, Forcing(24), 3600).depth_m == pytest.approx(0.9 * 0.020, rel=1e-4)


def test_drains_and_pumps_work_on_after_the_rain_and_take_only_what_is_there():
    drained = bare(GRID, 0, drain_m_s=np.full(GRID.count, 0.01 / 3600))
    assert flood(drained, Forcing(), 1800, 0.05).depth_m == pytest.approx(0.045, rel=1e-3)
    pumping = Forcing(pumps_m3_s={210: 0.5})
    assert flood(bare(GRID, 0), pumping, 600, 0.5).budget.pumped == pytest.approx(300, rel=1e-4)
    assert flood(bare(GRID, 0), pumping, 600).budget.pumped == 0


def test_a_barrier_holds_until_it_is_overtopped():
    row = np.arange(GRID.count) // GRID.columns
    ground = bare(GRID, 0, barrier_m=np.where(row == 10, 0.5, 0))
    for depth_m, spills in [(0.45, False), (0.8, True)]:
        water = flood(ground, Forcing(), 600, np.where(row < 10, depth_m, 0))
        assert water.depth_m[row > 10].any() == spills


@pytest.mark.slow
def test_merewether_peak_levels_are_within_30_cm_of_the_survey():
    levels, mass_error = simulate(shared_file("terrain/merewether"), hex_size_m=2)
    assert mass_error < 1e-4
    assert [abs(modelled - surveyed) <= 0.3 for surveyed, _, modelled in levels.values()] == [
        True
    ] * 5
    assert [point for point, (surveyed, ground, _) in levels.items() if surveyed < ground] == [2]
