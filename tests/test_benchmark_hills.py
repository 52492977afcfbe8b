"""The simulation that the benchmarks hold the hills against, and the counts that are made of its results."""

import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from benchmarks.figures import hills
from benchmarks.raw_results import Options, RawResults
from benchmarks.simulation.course import SMOOTHING, STEP, road_heights
from benchmarks.simulation.ground import ground_heights


def test_the_simulation_imports_neither_the_library_nor_its_oracles():
    code = "import sys, benchmarks.simulation.sumo_model; sys.exit('emvrp' in sys.modules or 'tests' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[1], check=True, timeout=60)


def test_a_tile_begins_in_the_north_west_and_has_voids(tmp_path):
    cells = np.array([[700, 800, -32768], [400, 500, 600], [100, 200, 300]], ">i2")
    with zipfile.ZipFile(tmp_path / "N42E001.hgt.zip", "w") as archive:
        archive.writestr("N42E001.hgt", cells.tobytes())
    heights = ground_heights(tmp_path, np.array([42, 42.75, 42.75]), np.array([1.25, 1, 1.75]))
    np.testing.assert_allclose(heights, [150, 550, np.nan])


def test_smoothing_removes_noise_but_keeps_the_climb_to_a_turn():
    way_up = 0.1 * STEP * np.arange(161) + 5 * np.sin(np.arange(161))
    heights = road_heights(np.r_[way_up, way_up[-2::-1]], [160], SMOOTHING)
    assert np.maximum(np.diff(heights), 0).sum() == pytest.approx(200, abs=3)


def test_days_and_routes_that_run_empty_are_counted():
    needs = [("a", 8.5), ("a", 9), ("b", 7.9)]
    rows = [{"case": day, "planned": "hills", "battery": 10, "charge": 8, "their_need": need} for day, need in needs]
    results = RawResults("trial", "A method.", {}, {}, None, Options(), 1.0, {}, rows)
    assert hills.battery_table(results).rows == [["With hills", "1 of 2", "2 of 3", "−10%"]]
