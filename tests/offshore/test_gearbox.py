import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from solver.core.errors import InputError
from solver.core.units import RPM, YEAR
from solver.offshore.gearbox.integration import integrate_gear_train, spring_damping
from solver.offshore.gearbox.rating import ShaftLoadCase, contact_stress, rate_gearbox
from solver.offshore.gearbox.reliability import bearing_reliability, fuzzy_reliability
from solver.offshore.gearbox.settings import Gearbox, Teeth
from solver.offshore.gearbox.train import build_train

TORQUE, SPEED = 4.18e6, 12.1 * RPM
TIME = np.arange(30) * 0.1
PERFECT = Gearbox().updated({"low_speed.pin_error": 0, "intermediate.pin_error": 0})
COS = np.cos(Teeth().pressure_angle)


def rate(gearbox, torque=TORQUE):
    return rate_gearbox(gearbox, [drive(torque, gearbox.durability.running_share)])


def drive(torque, share):
    return ShaftLoadCase(torque * np.ones(TIME.size), np.full(TIME.size, SPEED), 0.1, share)


def nominal_force(stage):
    return TORQUE / (stage.planets * (stage.sun_teeth + stage.planet_teeth) * stage.module * COS)


def test_a_perfect_gearbox_shares_load_at_exactly_one():
    gusty = TORQUE * np.random.default_rng(0).uniform(0.6, 1.3, TIME.size)
    assert [stage.load_sharing for stage in rate(PERFECT, gusty).stages] == [1, 1]


def test_planets_that_mesh_in_turn_share_a_steady_load_too():
    gearbox = PERFECT.updated({"low_speed.sun_teeth": 25, "low_speed.planet_teeth": 23})
    # Each planet's peak meets a different phase of the later stages' ripple.
    assert rate(gearbox).stages[0].load_sharing == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("planets", [3, 4])
@pytest.mark.parametrize("support", [None, 5e8])
def test_a_pin_error_raises_the_sharing_as_the_static_solution_says(planets, support):
    changes = {"pin_error": 1.2e-4, "planets": planets, "sun_support": support}
    stage = PERFECT.low_speed.replace(**changes)
    gearbox = PERFECT.updated({"low_speed": stage, "teeth.variation": 0})
    path = 1 / (2 / (2e10 * stage.face_width) + 4 * COS**2 / stage.bearing_stiffness)
    # The sun's turning absorbs the error's mean, and its sideways motion part of the rest.
    absorbed = 0 if support is None else path / (path * planets / 2 + support)
    extra = path * 2 * COS * stage.pin_error * (1 - 1 / planets - absorbed)
    expected = 1 + extra / nominal_force(stage)
    assert rate(gearbox).stages[0].load_sharing == pytest.approx(expected, rel=1e-8)
    assert expected > 1.01


def test_the_march_matches_a_plain_integration():
    train = build_train(Gearbox().updated({"teeth.variation": 0.25}))
    levers, mean, offset = train.levers, train.column("stiffness"), train.column("offset")
    stage, damping = train.column("stage"), spring_damping(train)
    orders = np.array(train.mesh_orders)[stage] * SPEED

    phase, inertia = train.column("phase"), np.array(train.inertia)

    def forces(time, state):
        motion, velocity = state.reshape(2, -1)
        swing = 0.25 * (stage >= 0) * np.cos(orders * time + phase)
        return mean * (1 + swing) * (levers @ motion + offset) + damping * (levers @ velocity)

    def rates(time, state):
        load = -levers.T @ forces(time, state)
        load[0] += TORQUE
        return np.concatenate([state[inertia.size :], load / inertia])

    start = np.append(train.static_motion(TORQUE), np.zeros(len(train.inertia)))
    times = np.linspace(0.5, 0.6, 4001)
    solved = solve_ivp(rates, (0, 0.6), start, t_eval=times, rtol=1e-4, atol=1e-8)
    expected = np.abs([forces(*pair) for pair in zip(times, solved.y.T, strict=True)]).max(axis=0)
    found = integrate_gear_train(train, np.full(2, TORQUE), np.full(2, SPEED), 0.1).peak[0]
    assert found[stage >= 0] == pytest.approx(expected[stage >= 0], rel=0.0023)


def test_bearing_life_matches_a_hand_calculation():
    bearing = rate(PERFECT).bearings[0]
    load = 2 * COS * nominal_force(PERFECT.low_speed)
    turns_a_year = 12.1 / 60 * 72 / 24 * YEAR * PERFECT.durability.running_share
    expected = 1e6 * (PERFECT.low_speed.bearing_rating / load) ** (10 / 3) / turns_a_year
    assert (bearing.load, bearing.life / YEAR) == pytest.approx((load, expected), rel=6e-6)


def test_the_damage_of_two_winds_adds_by_their_shares():
    light, strong = drive(0.5 * TORQUE, 0.6), drive(TORQUE, 0.1)
    alone, other, both = (
        rate_gearbox(PERFECT, drives).bearings[0].life
        for drives in ([light], [strong], [light, strong])
    )
    assert 1 / both == pytest.approx(1 / alone + 1 / other)


def test_a_scaled_stand_in_keeps_its_stresses_and_its_load_sharing():
    still = Gearbox().updated({"teeth.variation": 0})
    assert still.scale_for(1.5**3 * TORQUE) == 1.5
    assert still.replace(stand_in=False).scale_for(1.5**3 * TORQUE) == 1
    usual, large = rate(still), rate(still.scaled(1.5), 1.5**3 * TORQUE)
    assert large.stages[0].load_sharing == pytest.approx(usual.stages[0].load_sharing)
    assert large.bearings[0].life == pytest.approx(usual.bearings[0].life)
    assert large.gears[0].contact_stress == pytest.approx(usual.gears[0].contact_stress)


def test_a_mesh_that_meets_a_natural_frequency_is_named():
    def warnings(rpm):
        steady = np.ones(5)
        return rate_gearbox(
            PERFECT, [ShaftLoadCase(TORQUE * steady, rpm * RPM * steady, 0.1, 1)]
        ).warnings

    assert not any(map(warnings, range(6, 18, 2)))
    # There the intermediate stage's 360 teeth a turn pass at the lowest mode's 113 Hz.
    assert "resonate at a rotor speed of 18.8 rpm" in warnings(18.8)[0]


def test_contact_stress_matches_the_zone_and_elasticity_factors():
    """ISO 6336's form: Z_H = 2.495 at 20 degrees, and Z_E = 189.8 for steel."""
    found = contact_stress(np.array(1e4 / COS), (20, 60), 0.005, 0.05, Teeth(face_load_factor=1))
    assert found == pytest.approx(2.495 * 189.8e6 * np.sqrt(1e4 / (100 * 50) * 4 / 3), rel=1.5e-4)


def test_reliabilities_fall_with_age_and_with_load():
    usual, harder = rate(Gearbox()), rate(Gearbox(), 1.1 * TORQUE)
    for name in ("bearing_reliability", "bending_reliability", "contact_reliability"):
        curve = getattr(usual, name)
        assert (np.diff(curve) <= 0).all()
        assert 0 <= getattr(harder, name)[-1] < curve[-1] < curve[0] <= 1


def test_fuzzy_reliability_is_the_expected_membership():
    assert fuzzy_reliability(1000, 950, 80) == pytest.approx(0.879898, abs=6e-7)
    for strength, stress, deviation in np.random.default_rng(1).uniform(50, 200, (10, 3)):

        def weighted(z, strength=strength, stress=stress, deviation=deviation):
            membership = np.clip((1.1 * strength - stress - deviation * z) / (0.1 * strength), 0, 1)
            return membership * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)

        kinks = (strength * np.array([1, 1.1]) - stress) / deviation
        expected = quad(weighted, -10, 10, points=kinks)[0]
        assert fuzzy_reliability(strength, stress, deviation) == pytest.approx(expected, abs=1e-12)


def test_nine_bearings_in_ten_reach_their_rating_life():
    assert bearing_reliability(np.array([0, 5, 100]), 100, 0.05, 1.5) == pytest.approx([1, 1, 0.9])


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"low_speed.planets": 5}, "evenly spaced"), ({"intermediate.planets": 6}, "would touch")],
)
def test_a_stage_that_cannot_be_built_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        rate(Gearbox().updated(changes))
