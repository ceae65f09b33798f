"""Fields that TurbSim made, against our reader and our statement of the IEC model."""

import numpy as np
import pytest

from solver.formats.series.bts import read_bts
from solver.formats.series.reader import read_series
from solver.studies.response.simulate import simulate
from solver.studies.sources import open_source
from solver.wind.atmosphere import Atmosphere
from solver.wind.estimates import Harmonics
from solver.wind.sampling import field_sampler, sample_path
from solver.wind.settings import WindSettings


@pytest.fixture(scope="module")
def field(shared_data):
    return read_bts(shared_data / "openfast/Wind/kaimal_15mps_classB.bts")


def test_the_hub_wind_is_what_openfast_read(shared_data, field):
    output = read_series(shared_data / "openfast/cases/A_fixed_15mps/A_fixed_15mps.outb")
    hub = np.tile([0.0, 0.0, 90.0], (output.time.size, 1))
    theirs = np.column_stack([output[f"Wind1Vel{axis}"] for axis in "XYZ"])
    assert np.abs(sample_path(field_sampler(field), output.time, hub) - theirs).max() < 3.5e-4


def test_profile_spectra_and_coherence_are_those_of_turbsim(field):
    atmosphere = Atmosphere(WindSettings(speed=15, shear=0.2, turbulence_class="B"), 90.0)
    means = field.velocity[..., 0].mean(axis=(0, 2), dtype=float)
    assert means == pytest.approx(atmosphere.mean_speed(field.heights), rel=1e-6)

    everywhere = np.fft.rfft(field.velocity, axis=0, norm="forward")[1:-1]
    density = 2 * 660 * (np.abs(everywhere) ** 2).mean(axis=(1, 2))
    target = atmosphere.spectra(np.arange(1, 3300) / 660, 90.0).T
    assert (density / target).mean(axis=0) == pytest.approx(1, rel=4e-4)

    below, above = (Harmonics.of(field.velocity[:, rows, :, 0], 0.1) for rows in np.s_[:-1, 1:])
    expected = atmosphere.coherence(below.frequency, 0.0, 90.0, 104.5)
    assert np.sqrt(np.mean((below.coherence(above) - expected) ** 2)) < 0.04


def test_a_decks_synthesised_wind_loads_a_feathered_blade_as_its_own_file_does(shared_data):
    """The lateral gusts load this blade, so it shows whether their coherence is TurbSim's."""
    case = shared_data / "openfast/cases/C_parked_30mps_pitch90/C_parked_30mps_pitch90"
    project = open_source(f"{case}.fst").project
    output = read_series(case.with_suffix(".outb"))
    theirs = 1e3 * output["RootMxc1"][output.time >= 60].std()
    ours = simulate(project.updated({"response.runs": 4})).channels["root_in_plane"].std
    # Over ten seeds the difference has a mean of -1.5 % and a standard deviation of 2 %.
    assert ours == pytest.approx(theirs, rel=0.075)
