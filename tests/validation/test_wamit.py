"""The example's coefficients, which are our own, against those NREL computed with WAMIT."""

import numpy as np
import pytest

from solver.formats.models.wamit import read_wamit
from solver.offshore.hydrodynamics import excitation
from solver.studies.examples.catalogue import load_example


@pytest.fixture(scope="module")
def wamit(shared_data):
    return read_wamit(shared_data / "openfast" / "5MW_Baseline" / "HydroData" / "spar.1")


@pytest.fixture(scope="module")
def oc3():
    return load_example("floating-5mw").offshore


@pytest.mark.parametrize("pair", [(0, 0), (1, 3), (2, 2), (4, 4), (0, 4)])
def test_added_mass_damping_and_restoring(wamit, oc3, pair):
    ours = oc3.platform.potential
    rows = abs(wamit.frequency[:, None] - ours.frequency).argmin(axis=0)
    damping = wamit.damping[rows, *pair]
    assert ours.added_mass[:, *pair] == pytest.approx(wamit.added_mass[rows, *pair], rel=0.0045)
    assert ours.damping[:, *pair] == pytest.approx(damping, abs=0.015 * abs(damping).max())
    assert ours.infinite_added_mass[pair] == pytest.approx(
        wamit.infinite_added_mass[pair], rel=0.005
    )
    assert ours.restoring[pair] == pytest.approx(wamit.restoring[pair], rel=0.0025)


@pytest.mark.parametrize("heading", [0, 30, -115])
def test_excitation_from_any_side(wamit, oc3, heading):
    sea, frequency = oc3.sea.replace(heading=np.radians(heading)), np.arange(0.1, 3, 0.1)
    theirs = excitation(oc3.platform.replace(potential=wamit, members=()), sea, frequency)
    ours = excitation(oc3.platform, sea, frequency)
    for rows in ([0, 1], [2], [3, 4]):
        assert abs(ours[rows] - theirs[rows]).max() < 0.008 * abs(theirs[rows]).max()
