import math
from dataclasses import replace

import numpy as np
import pytest

from solver.aero.frame import blade_axes
from solver.core.errors import InputError
from solver.core.units import DEGREE
from solver.response.clearance import ClearanceSettings, TowerPassage, assess_clearance
from solver.studies.examples.catalogue import load_example
from solver.studies.response.clearance import at_rated_wind, clearance
from solver.studies.response.tower_passage import tower_passage

SHAPE = np.array([0.0, 0.25, 1.0])
PASSAGE = TowerPassage(
    position=np.array([0.0, 24.0, 48.0]),
    prebend=np.zeros(3),
    hub_radius=2.0,
    hub_height=80.0,
    overhang=4.0,
    tilt=0.0,
    cone=0.0,
    tower_height=np.array([0.0, 80.0]),
    tower_radius=np.array([2.0, 2.0]),
)


@pytest.fixture(scope="module")
def five_megawatt():
    return load_example("nrel-5mw").updated({"wind.duration": 120, "wind.grid_points": 7})


def test_a_level_rotor_has_the_gap_of_a_ruler():
    bent = replace(PASSAGE, prebend=-1.5 * SHAPE, tower_radius=np.array([3.0, 1.0]))
    assert bent.clearance(3 * SHAPE) == pytest.approx(4 + 1.5 - 3 - (3 - 2 * 30 / 80))


def test_the_outline_is_in_the_frame_that_the_loads_use():
    passage = replace(PASSAGE, overhang=0.0, tilt=0.1, cone=0.05)
    out_of_plane, _, spanwise = blade_axes(np.array([math.pi]), 0.1, 0.05)[0]
    x, _, z = 50 * spanwise + 3 * out_of_plane
    assert np.array(passage.outline(3 * SHAPE))[:, -1] == pytest.approx([x, 80 + z])


def test_the_nrel_5mw_tip_stands_its_published_distance_from_the_tower(five_megawatt):
    passage, warnings = tower_passage(five_megawatt, np.array([61.5]))
    assert -passage.outline()[0][0] == pytest.approx(5 + 63 * math.sin(7.5 * DEGREE), abs=1e-3)
    assert passage.clearance() == pytest.approx(10.5, abs=0.1)
    assert warnings == ()


def test_the_least_tilt_and_overhang_have_closed_forms():
    assert PASSAGE.least_overhang(5 * SHAPE, 1.0) == pytest.approx(5 + 2 + 1, rel=1e-9)
    # (4 - 5) cos t + 50 sin t = 2 + 1
    expected = math.atan2(1, 50) + math.asin(3 / math.hypot(1, 50))
    assert PASSAGE.least_tilt(5 * SHAPE, 1.0) == pytest.approx(expected, rel=1e-9)
    assert PASSAGE.least_overhang(7 * SHAPE, None) == pytest.approx(2 + 7 / 0.7, rel=1e-9)


def test_limits_that_cannot_be_met_or_need_nothing():
    assert PASSAGE.least_tilt(0.5 * SHAPE, 1.0) == 0
    assert PASSAGE.least_tilt(5 * SHAPE, 40.0) is None
    assert PASSAGE.least_overhang(5 * SHAPE, 49.0) is None


def test_a_clear_tip_does_not_hide_a_strike_at_the_root():
    passage = replace(PASSAGE, overhang=1.0, tilt=10 * DEGREE)
    result = assess_clearance(passage, {"Gust": SHAPE}, ClearanceSettings(margin=1), 10.0)
    assert result.governing.clearance > 5
    assert not result.keeps_margin
    assert "further inboard" in result.warnings[0]


def test_the_factor_scales_the_deflection_and_the_worst_case_governs():
    settings = ClearanceSettings(deflection_factor=1.5, margin=0.4)
    result = assess_clearance(PASSAGE, {"Gust": SHAPE, "Upwind": -SHAPE}, settings, 10.0)
    assert (result.governing.name, result.keeps_margin) == ("Gust", True)
    assert result.governing.clearance == pytest.approx(0.5)


def test_a_check_away_from_the_rated_wind_says_so(five_megawatt):
    above, rated = clearance(five_megawatt), clearance(at_rated_wind(five_megawatt))
    assert "rated wind" in above.warnings[0]
    assert rated.warnings == ()
    assert rated.governing.clearance < above.governing.clearance
    still_pitched = clearance(five_megawatt.updated({"wind.speed": 11.4}))
    assert "pitch is held" in still_pitched.warnings[0]


def test_missing_geometry_is_named_and_a_downwind_rotor_is_refused(five_megawatt):
    bare = five_megawatt.updated({"turbine.tower": None, "turbine.overhang": 0.0})
    assert len(tower_passage(bare, np.array([61.5]))[1]) == 2
    with pytest.raises(InputError, match="upwind"):
        clearance(five_megawatt.updated({"turbine.overhang": -5.0}))
