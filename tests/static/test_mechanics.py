"""The bent blade against closed forms."""

import numpy as np
import pytest

from solver import InputError, SolveError, evaluate_static
from solver.core.units import GRAVITY
from solver.static.mechanics import BentBlade
from solver.static.settings import Pull, StrainGauge
from solver.studies.static.evaluate import static_load_steps, static_problem
from tests.static.cases import project_of, tapered, uniform


def test_a_tip_force_gives_the_elastica():
    """Mattiasson (1981), for P L^2 / EI = 2: the tip drops 0.49346 L and draws in 0.16064 L."""
    force = 2 * 2e9 / 40**2
    pulls = [Pull(position=40, force=force)]
    found = evaluate_static(project_of(uniform(), planar=True, pull="sideways", pulls=pulls))
    assert found.tip_deflection == pytest.approx(0.49346 * 40, rel=1e-4)
    assert found.curve.moment[0] == pytest.approx(force * 40 * (1 - 0.16064), rel=1e-4)
    assert found.pulls[0].cable_angle == pytest.approx(0.78175, rel=1e-4)
    assert found.curve.shear[-1] == pytest.approx(force * np.cos(0.78175), rel=1e-4)


@pytest.mark.parametrize("planar", [True, False])
@pytest.mark.parametrize(("pull", "along"), [("down", 1), ("up", -1), ("sideways", 0)])
@pytest.mark.parametrize(
    ("degrees", "stiffness"), [(0, 2e12), (90, 5e12), (180, 2e12), (270, 5e12)]
)
def test_a_stiff_blade_is_the_linear_cantilever(degrees, stiffness, pull, along, planar):
    pulls = [Pull(position=30, force=2e5, saddle_mass=500)]
    project = project_of(
        uniform(flap=2e12, edge=5e12),
        None,
        planar,
        angle=np.radians(degrees),
        pull=pull,
        pulls=pulls,
    )
    found = evaluate_static(project)
    x, line, point = found.stations.position, along * 200 * GRAVITY, 2e5 + along * 500 * GRAVITY
    moment = point * np.maximum(30 - x, 0) + line * (40 - x) ** 2 / 2
    assert found.stations.moment == pytest.approx(moment, rel=1e-5, abs=1)
    assert found.stations.shear == pytest.approx(point * (x <= 30) + line * (40 - x), abs=1)
    tip = (point * 30**2 * (3 * 40 - 30) / 6 + line * 40**4 / 8) / stiffness
    assert found.tip_deflection == pytest.approx(tip, rel=1e-4)
    weight = GRAVITY * (500 * 30 + 200 * 40**2 / 2)
    assert found.curve.cross[0] == pytest.approx(weight * (not along and not planar), abs=10)


def test_an_oblique_pull_strains_the_section_by_both_of_its_parts():
    gauges = [
        StrainGauge(name="suction", position=10, to_suction=0.5),
        StrainGauge(name="trailing", position=10, to_leading=-1.2),
    ]
    for planar in (True, False):
        test = {"angle": np.radians(30), "pull": "up", "pulls": [Pull(position=30, force=1e3)]}
        lines = static_load_steps(project_of(uniform(mass=1), None, planar, gauges, **test)).lines
        full = {line.channel: line.expected for line in lines if line.step == 1}
        flap, edge = 2e4 * np.cos(np.radians(30)), 2e4 * np.sin(np.radians(30))
        assert full["Strain, suction"] == pytest.approx(-flap * 0.5 / 2e9, rel=1e-4)
        assert full["Strain, trailing"] == pytest.approx(edge * 1.2 / 5e9, rel=1e-4)
        flexibility = 0.75 / 2e9 + 0.25 / 5e9
        assert full["Deflection, S1 at 30 m"] == pytest.approx(9e6 * flexibility, rel=1e-3)
        assert full["Cable travel, S1 at 30 m"] == pytest.approx(9e6 * flexibility, rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_the_moments_are_those_of_the_cables_on_the_bent_shape(seed):
    rng = np.random.default_rng(seed)
    pulls = [
        Pull(position=at, force=rng.uniform(2e4, 2e5), anchor_position=at - 4, anchor_distance=30)
        for at in np.sort(rng.uniform(20, 90, 4))
    ]
    blade = tapered().replace(mass=np.full(21, 1e-6))
    problem = static_problem(project_of(blade, angle=rng.uniform(0, 6), pulls=pulls))
    bent, stations = BentBlade(problem.mounted, pulls), np.linspace(0, 80, 9)
    forces = np.array([each.force for each in pulls])
    by_influence = bent.influence(stations) @ forces
    assert by_influence == pytest.approx(bent.moments(stations)[:, 0], rel=1e-4, abs=1)


def test_a_flexible_root_adds_its_turn_to_the_deflection():
    project = project_of(uniform(mass=1e-6), pulls=[Pull(position=40, force=1e3)])
    flexible = project.updated({"rig.stand.root_stiffness": 1e9})
    added = evaluate_static(flexible).tip_deflection - evaluate_static(project).tip_deflection
    assert added == pytest.approx(1e3 * 40 / 1e9 * 40, rel=1e-3)


def test_a_pull_that_cannot_be_in_equilibrium_is_an_error():
    pulls = [Pull(position=40, force=5e6, anchor_position=39.7, anchor_distance=4)]
    project = project_of(uniform(), planar=True, pull="sideways", pulls=pulls)
    with pytest.raises(SolveError, match="no equilibrium"):
        evaluate_static(project)
    with pytest.raises(InputError, match="45 m is not on the blade"):
        evaluate_static(project_of(uniform(), pulls=[Pull(position=45, force=1)]))
