import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from solver.core.errors import InputError
from solver.offshore.catenary import catenary, catenary_shape
from solver.offshore.lines import add_mooring_load, initial_lines, static_lines, submerged_weight

STEP = 0.05


def tensions(mooring, sea, motion, steps):
    lines, history = initial_lines(mooring, sea, motion(0.0), STEP), []
    for index in range(steps):
        add_mooring_load(lines, motion(index * STEP), STEP, np.zeros(6))
        history.append(lines.tension.copy())
    return np.array(history), lines


def surging(amplitude, period):
    return lambda time: amplitude * (1 - np.cos(2 * np.pi * time / period)) * np.eye(6)[0]


def test_a_stiff_chain_is_the_textbook_catenary():
    scale, height, weight, length = 400.0, 100.0, 500.0, 1000.0
    hanging = np.sqrt(height * (height + 2 * scale))
    span = length - hanging + scale * np.arccosh(1 + height / scale)
    found = catenary(span, height, length, weight, 1e18, 0.0)
    assert found == pytest.approx((scale * weight, hanging * weight), rel=1e-7)


def test_slack_and_upright_lines():
    assert catenary(50.0, 100.0, 500.0, 10.0, 1e15, 0.0) == pytest.approx((0, 1000))
    pull, lift = catenary(0.0, 101.0, 100.0, 10.0, 1e7, 0.0)
    assert (pull, lift) == pytest.approx((0, 1e5 + 500))


def test_every_line_from_slack_to_taut_reaches_its_fairlead():
    random = np.random.default_rng(3)
    for _ in range(400):
        length, weight, stiffness = 10 ** random.uniform([1, 0, 6], [3.5, 3.7, 10])
        angle, reach = random.uniform(0.02, 1.57), length * random.uniform(0.5, 1.1)
        span, height = reach * np.cos(angle), reach * np.sin(angle)
        x, z = catenary_shape(span, height, length, weight, stiffness, 5)
        assert (x[-1], z[-1]) == pytest.approx((span, height), abs=1e-5 * length)
        cold = catenary(span, height, length, weight, stiffness, 0.0)
        warm = catenary(span, height, length, weight, stiffness, 10 ** random.uniform(0, 8))
        assert warm == pytest.approx(cold, rel=1e-4, abs=1e-6 * weight * length)


def test_catenaries_do_no_work_round_a_closed_path(oc3):
    lines, phase = static_lines(oc3.mooring, oc3.sea), np.linspace(0, 2 * np.pi, 200, False)
    size, lead = np.array([15, 9, 3, 0.15, 0.2, 0.3]), np.arange(6)
    power = []
    for angle in phase:
        load, offset, rate = np.zeros(6), size * np.sin(angle + lead), size * np.cos(angle + lead)
        add_mooring_load(lines, offset, 0.0, load)
        rolled, pitched = (Rotation.from_euler("XY", [offset[3], offset[4] * n]) for n in (0, 1))
        spin = (
            rate[3] * np.eye(3)[0] + rolled.apply([0, rate[4], 0]) + pitched.apply([0, 0, rate[5]])
        )
        power.append(load[:3] @ rate[:3] + load[3:] @ spin)
    assert abs(np.mean(power)) < 1e-7 * np.std(power)


def test_lumped_masses_at_rest_converge_on_the_catenary(oc3):
    def at_rest(**changes):
        history, _ = tensions(oc3.mooring.replace(**changes), oc3.sea, surging(0, 1), 200)
        assert np.ptp(history[:, 0]) < 1e-3 * history[0, 0]
        return history[-1, 0]

    exact = at_rest(model="catenary")
    errors = [abs(at_rest(segments=count) / exact - 1) for count in (10, 20, 40)]
    assert errors[1] < 0.005
    assert errors[2] < errors[0] / 8


def test_the_seabed_carries_the_line_that_lies_on_it(oc3):
    line = oc3.mooring.lines[0]
    _, lines = tensions(oc3.mooring, oc3.sea, surging(0, 1), 20)
    sinkage = submerged_weight(line, oc3.sea) / (oc3.mooring.seabed_stiffness * line.diameter)
    assert lines.position[0, 1, 2] + 320 == pytest.approx(-sinkage, rel=0.02)


def test_slow_motion_follows_the_catenary_and_quick_motion_does_not(oc3):
    def swings(amplitude, period):
        motion, steps = surging(amplitude, period), round(2 * period / STEP)
        models = (oc3.mooring, oc3.mooring.replace(model="catenary"))
        return [np.ptp(tensions(each, oc3.sea, motion, steps)[0][:, 0]) for each in models]

    lumped, static = swings(5, 300)
    assert lumped == pytest.approx(static, rel=0.03)
    lumped, static = swings(1, 6)
    assert lumped > 3 * static


def test_a_tendon_vibrates_along_itself_as_a_rod(oc3):
    tendon = oc3.mooring.lines[0].replace(
        fairlead_x=0, anchor_x=0, length=249, damping=0.01, axial_drag=0, stiffness=4e7, mass=20
    )
    step, offset = 0.002, np.zeros(6)
    lines = initial_lines(oc3.mooring.replace(lines=(tendon,)), oc3.sea, offset, step)
    lines.velocity[0, :, 2] = 0.1 * np.sin(np.linspace(0, np.pi, 21)).round(12)
    speed = []
    for _ in range(2000):
        add_mooring_load(lines, offset, step, np.zeros(6))
        speed.append(lines.velocity[0, 10, 2])
    crossings = np.flatnonzero(np.diff(np.signbit(speed)))
    assert 2 * step * np.diff(crossings).mean() == pytest.approx(498 / np.sqrt(2e6), rel=0.005)


def test_a_current_drags_a_tendon_as_morison_says(oc3):
    tendon = oc3.mooring.lines[0].replace(fairlead_x=0, anchor_x=0, length=245)
    sea = oc3.sea.replace(current=1.5, current_exponent=0)
    _, lines = tensions(oc3.mooring.replace(lines=(tendon,)), sea, surging(0, 1), 400)
    assert lines.force[0, 0] == pytest.approx(0.5 * 1025 * 1.6 * 0.09 * 1.5**2 * 245 / 2, rel=0.02)


def test_lines_that_go_slack_and_snap_stay_finite(oc3):
    history, _ = tensions(oc3.mooring, oc3.sea, surging(12, 8), 1000)
    assert history[:, 0].min() < 0.1 * history[0, 0] < history.max() < 3e7


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mass": 5.0}, "Line 1: must be heavier than water"),
        ({"fairlead_z": -400.0}, "under the seabed"),
        ({"length": 500.0}, "500 m long, but its anchor is 884.73 m away"),
    ],
)
def test_impossible_lines_are_refused(oc3, change, message):
    with pytest.raises(InputError, match=message):
        static_lines(oc3.mooring.replace(lines=(oc3.mooring.lines[0].replace(**change),)), oc3.sea)
