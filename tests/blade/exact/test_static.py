import numpy as np
import pytest

from solver.blade.exact.rod import build_rod
from solver.blade.exact.state import Points
from solver.blade.exact.static import LineLoad, PointLoad, StaticLoads, solve_static
from solver.core.errors import InputError, SolveError
from tests.blade.cases import shaft
from tests.rig.cases import uniform_blade


def solved(blade, *points, segments=48, **more):
    rod = build_rod(blade, None, segments)
    state = solve_static(StaticLoads(rod, points=points, **more))
    return state, Points.on(rod, np.array([blade.length])).places(state.poses)[0, 0]


def test_an_end_moment_bends_a_half_circle_at_second_order():
    moment = PointLoad(40, moment=(0, np.pi * 1e9 / 40, 0))
    coarse, fine = (
        np.linalg.norm(solved(uniform_blade(), moment, segments=count)[1] - [80 / np.pi, 0, 0])
        for count in (24, 48)
    )
    assert fine < 4e-4 * 40
    assert coarse / fine == pytest.approx(4, rel=0.02)


def test_an_end_force_gives_the_elastica():
    """Elliptic integrals give these for P L^2 / EI = 2 (Bisshopp and Drucker)."""
    _, tip = solved(uniform_blade(), PointLoad(40, force=(2e9 / 40**2, 0, 0)))
    assert tip / 40 == pytest.approx([0.49346, 0, 1 - 0.16064], abs=1e-4)


@pytest.mark.parametrize("ahead", [0.0, 0.3, 1.0])
def test_a_force_twists_by_its_distance_from_the_shear_centre(ahead):
    load = PointLoad(40, force=(10, 0, 0), offset=(0, -ahead, 0))
    state, _ = solved(shaft(shear=0.3), load)
    assert state.twist()[0] == pytest.approx(-10 * (ahead - 0.3) * 40 / 2e8, rel=2e-3, abs=1e-12)
    root = state.moments(Points.on(state.rod, np.zeros(1)), np.eye(3)[None])[0, 0]
    assert root == pytest.approx([400, 0, -10 * ahead], abs=1e-3)


def test_a_line_load_is_the_blade_s_weight():
    line = LineLoad(np.array([0.0, 40]), np.array([[1500.0, 0, 0]] * 2))
    tip = solved(uniform_blade(), lines=[line])[1]
    assert tip == pytest.approx(solved(uniform_blade(), gravity=(10, 0, 0))[1])
    assert tip[0] == pytest.approx(1500 * 40**4 / 8e9, rel=1e-3)


def test_no_equilibrium_is_an_error():
    with pytest.raises(SolveError, match="no equilibrium"):
        solved(uniform_blade(), PointLoad(40, force=(1e13, 0, 0)))
    with pytest.raises(InputError, match="on the blade"):
        solved(uniform_blade(), PointLoad(41, force=(1, 0, 0)))
