import numpy as np
import pytest

from solver.core.errors import InputError
from solver.core.units import GRAVITY
from solver.offshore.hull import buoyancy
from solver.offshore.hydrodynamics import (
    added_mass,
    excitation,
    hull_warnings,
    hydrostatics,
    memory_weights,
    retardation,
    sea_warnings,
)
from solver.offshore.platform import Member
from solver.offshore.sea import Sea
from solver.offshore.waves import wave_train


def column(x, y, diameter=10.0, draft=20.0):
    return Member(x1=x, y1=y, z1=-draft, x2=x, y2=y, z2=8, diameter1=diameter, diameter2=diameter)


def test_the_spar_displaces_its_published_volume(oc3):
    hull = buoyancy(oc3.platform.members)
    assert hull.volume == pytest.approx(8029.21, rel=1e-6)
    assert hull.restoring == pytest.approx(oc3.platform.potential.restoring, rel=1e-4, abs=1e-9)


def test_an_offset_column_has_the_textbook_restoring():
    area, own = np.pi * 25, np.pi * 10**4 / 64
    restoring, volume = buoyancy((column(7, -3),)).restoring, 20 * area
    assert restoring[2, 2:5] == pytest.approx([area, -3 * area, -7 * area])
    assert restoring[3, 3] == pytest.approx(own + 9 * area - 10 * volume)
    assert restoring[4, 4] == pytest.approx(own + 49 * area - 10 * volume)
    assert restoring[3, 4] == pytest.approx(21 * area)
    assert restoring[3:5, 5] == pytest.approx([-7 * volume, 3 * volume])


def test_a_leaning_member_cuts_an_ellipse_and_a_pontoon_cuts_nothing():
    brace = Member(x1=-10, z1=-10, x2=10, z2=10, diameter1=2, diameter2=2)
    pontoon = Member(x1=-20, z1=-10, x2=20, z2=-10, diameter1=4, diameter2=4)
    hull = buoyancy((brace, pontoon))
    assert hull.restoring[2, 2] == pytest.approx(np.pi * np.sqrt(2))
    assert hull.volume == pytest.approx(np.pi * np.sqrt(200) + 160 * np.pi)


def test_strip_theory_agrees_with_the_panel_code_on_the_slender_spar(oc3):
    strip = oc3.platform.replace(hydrodynamics="strip")
    frequency = np.array([0.1, 0.4, 0.6, 0.9, 1.2])
    ours, panel = (excitation(each, oc3.sea, frequency) for each in (strip, oc3.platform))
    for row, tolerance in ((0, 0.06), (2, 0.15), (4, 0.06)):
        assert abs(ours[row] - panel[row]).max() < tolerance * abs(panel[row]).max()
    slow = oc3.sea.density * oc3.platform.potential.added_mass[0]
    # Strips miss the flow that escapes round the keel: about a radius of the 120 m draft.
    assert added_mass(strip, oc3.sea) == pytest.approx(slow, rel=0.05, abs=1)


def test_a_very_long_wave_lifts_the_hull_by_its_waterplane(oc3):
    strip = oc3.platform.replace(hydrodynamics="strip")
    load = excitation(strip, oc3.sea, np.array([1e-3]))
    assert load[2, 0] == pytest.approx(1025 * GRAVITY * np.pi * 3.25**2, rel=1e-3)


def test_short_waves_are_diffracted_as_the_panel_code_finds(oc3):
    frequency, strip = np.array([2.0, 2.7]), oc3.platform.replace(hydrodynamics="strip")
    ours, panel = (excitation(each, oc3.sea, frequency)[0] for each in (strip, oc3.platform))
    assert ours == pytest.approx(panel, rel=0.12)


def test_the_retardation_of_a_known_damping_curve(oc3):
    frequency, time = np.linspace(0.01, 8, 800), np.linspace(0, 10, 41)
    damping = (frequency**2 * np.exp(-(frequency**2)))[:, None, None] * np.ones((6, 6))
    tables = oc3.platform.potential.replace(
        frequency=frequency, damping=damping, added_mass=damping
    )
    exact = (2 - time**2) * np.exp(-(time**2) / 4) / (4 * np.sqrt(np.pi))
    assert retardation(tables, time)[:, 1, 2] == pytest.approx(exact, abs=2e-5)


@pytest.mark.parametrize("pair", [(0, 0), (2, 2), (4, 4), (0, 4)])
def test_the_memory_gives_back_the_tables(oc3, pair):
    tables = oc3.platform.potential
    weights = memory_weights(tables, 0.1)[:, *pair]
    frequency, kept = tables.frequency[2:50], (slice(2, 50), *pair)
    impedance = np.exp(-0.1j * np.outer(frequency, np.arange(weights.size))) @ weights
    damping = tables.damping[kept]
    assert impedance.real == pytest.approx(damping, abs=0.02 * abs(damping).max())
    found = tables.infinite_added_mass[pair] + impedance.imag / frequency
    assert found == pytest.approx(tables.added_mass[kept], rel=0.005)


def test_a_missing_infinite_frequency_is_recovered(oc3):
    without = oc3.platform.updated({"potential.infinite_added_mass": None})
    assert added_mass(without, oc3.sea) == pytest.approx(
        added_mass(oc3.platform, oc3.sea), rel=3e-3
    )


def test_a_body_of_revolution_needs_one_heading_and_another_needs_them_all(oc3):
    frequency, abeam = np.array([0.6]), oc3.sea.replace(heading=np.pi / 2)
    ahead, side = (excitation(oc3.platform, sea, frequency)[:, 0] for sea in (oc3.sea, abeam))
    assert side == pytest.approx([0, ahead[0], ahead[2], -ahead[4], 0, 0], abs=1e-6)
    with pytest.raises(InputError, match="90 deg is not covered"):
        excitation(oc3.platform.replace(members=(column(20, 0),)), abeam, frequency)


def test_froude_scaling_stretches_periods_by_the_root_of_the_length(oc3):
    small, large = oc3.scaled(1.0), oc3.scaled(1.44)
    assert hydrostatics(large.platform, large.sea).volume == pytest.approx(8029.21 * 1.44**3)
    heave = [
        hydrostatics(each.platform, each.sea).stiffness[2, 2]
        / added_mass(each.platform, each.sea)[2, 2]
        for each in (small, large)
    ]
    assert heave[0] / heave[1] == pytest.approx(1.44)


def test_what_the_hydrodynamics_cannot_do_is_said(oc3):
    def warned(platform, sea):
        train = wave_train(sea, 100, np.random.default_rng(1))
        return " ".join(hull_warnings(platform) + sea_warnings(platform, sea, train))

    assert not warned(oc3.platform, oc3.sea)
    assert "outside the potential-flow tables" in warned(oc3.platform, Sea(height=0.3, period=2))
    assert "disagree" in warned(oc3.platform.replace(members=(column(0, 0),)), oc3.sea)
    bare = oc3.platform.replace(potential=None)
    assert "strip theory is used" in warned(bare, oc3.sea)
    assert "five diameters" in warned(bare, Sea(height=1, period=4))
    with pytest.raises(InputError, match="draft of 120 m"):
        hydrostatics(bare, Sea(depth=100))
    with pytest.raises(InputError, match="no member under water"):
        hydrostatics(bare.replace(members=()), oc3.sea)
