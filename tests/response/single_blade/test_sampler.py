import math

import numpy as np
import pytest

from solver.core.errors import InputError, SolveError
from solver.core.parallel import map_in_order
from solver.studies.reliability.sampler import response_sampler
from solver.studies.response.controlled import controlled_run
from solver.studies.response.rotor import blade_model
from solver.studies.response.spectral import spectral
from solver.studies.wind.field import project_synthesiser
from tests.response.blades import GALLOPING, nrel
from tests.response.single_blade.reference import reference_run, sampler_reference

SHORT = {"wind.duration": 40.0, "response.settling_time": 0.0}
CONTROLLED = SHORT | {"operation.mode": "controlled"}


def draw(sampler, count, seed=0):
    return np.random.default_rng(seed).standard_normal((count, sampler.dimension), np.float32)


def assert_close(found, exact):
    exact = exact[: len(found)]
    assert np.abs(found[: len(exact)] - exact).max() < 0.01 * np.abs(exact).max()


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"wind.speed": 11.4, "operation.pitch": 0.0, "wind.yaw_error": 0.3},
        {"operation.mode": "parked", "operation.pitch": 0.0, "wind.speed": 30.0},
        {"response.load_model": "drag", "response.modes": 4},
    ],
    ids=["above rated", "rated in yaw", "parked", "drag"],
)
def test_the_fast_path_is_within_a_percent_of_the_plain_reference(changes):
    sampler = response_sampler(nrel(SHORT | changes), "moment")
    normals = draw(sampler, 1)
    plain, fast = sampler_reference(sampler, normals[0]), sampler.trace(normals[0])
    assert_close(sampler.histories(normals)[0], plain.moment[0, 0])
    assert_close(fast.moment[1, 0], plain.moment[1, 0])
    assert_close(fast.moment[0, 10], plain.moment[0, 10])
    assert_close(fast.deflection[0, -1], plain.deflection[0, -1])


def test_scatter_acts_as_a_stiffer_blade_in_denser_air():
    project = nrel(SHORT)
    sampler, blade = response_sampler(project, "tip"), project.blade
    normals = draw(sampler, 1)
    scattered = {
        "blade.flap_stiffness": 1.2 * blade.flap_stiffness,
        "blade.edge_stiffness": 1.2 * blade.edge_stiffness,
        "wind.air_density": 0.9 * 1.225,
    }
    model = blade_model(project.updated(scattered))
    plain = reference_run(model, sampler.inflow(normals[0], 6), sampler.time_step, 3)
    found = sampler.histories(normals, np.array([1.2]), np.array([0.9]))[0]
    assert_close(found, plain.deflection[0, -1])
    assert_close(sampler.trace(normals[0], 1.2, 0.9).moment[0, 0], plain.moment[0, 0])


def test_a_sample_does_not_depend_on_its_batch_or_its_thread():
    sampler = response_sampler(nrel(SHORT), "moment", 30.75)
    normals = draw(sampler, 37)
    together = sampler.histories(normals)
    alone = list(map_in_order(lambda row: sampler.histories(row[None])[0], normals, 2))
    assert (together == alone).all()
    assert (together[5] == sampler.trace(normals[5]).moment[0, 10]).all()


def test_the_gain_is_the_response_to_a_small_gust():
    sampler = response_sampler(nrel({"wind.duration": 200.0}), "moment")
    normals = 0.3 * draw(sampler, 1)
    ahead, behind = sampler.histories(np.vstack([normals, -normals]))
    lines = np.zeros(sampler.steps, complex)
    np.add.at(lines, sampler.harmonic, sampler.gain * normals[0].view(np.complex64))
    linear = np.fft.ifft(lines, norm="forward").real
    assert ((ahead - behind) / 2 - linear).std() < 0.06 * linear.std()


@pytest.mark.parametrize(("channel", "name"), [("moment", "root"), ("tip", "tip")])
def test_the_reduced_wind_loses_under_half_a_percent_of_the_deviation(channel, name):
    project = nrel({"wind.grid_points": 15})
    sampler, full = response_sampler(project, channel), spectral(project).channels
    full = full[f"{name}_out_of_plane"]
    kept = math.sqrt((np.abs(sampler.gain) ** 2).sum() + full.periodic_std**2)
    assert kept == pytest.approx(full.std, rel=5e-3)
    assert sampler.dimension < math.prod(project_synthesiser(project).shape) / 300


def test_random_phases_ignore_the_size_of_the_normals():
    sampler = response_sampler(nrel(SHORT | {"wind.coefficients": "phases"}), "moment")
    normals = draw(sampler, 2)
    assert sampler.histories(4 * normals) == pytest.approx(sampler.histories(normals), rel=1e-5)
    assert np.ptp(sampler.histories(normals), axis=0).max() > 1e6


def test_a_controlled_sample_is_the_whole_turbine_in_a_field():
    project = nrel(CONTROLLED)
    sampler = response_sampler(project, "moment", 29.0)
    normals = draw(sampler, 1)
    run = controlled_run(project, sampler.field(normals[0]))
    history = sampler.histories(normals)[0]
    assert history.shape == (sampler.steps,)
    assert (sampler.trace(normals[0]).moment == run.moment[..., :-1]).all()
    assert run.moment[0, 10].mean() < history.mean() < run.moment[0, 9].mean()
    tip = response_sampler(project, "tip")
    stiffer, weaker = tip.histories(normals.repeat(2, 0), np.array([1.3, 1]), np.array([1, 0.8]))
    assert stiffer.mean() < 0.9 * run.deflection[0, -1].mean()
    assert np.abs(weaker - run.deflection[0, -1, :-1]).max() > 0.1


def test_the_controlled_samples_wind_lacks_only_what_the_blade_does_not_feel():
    project = nrel({"operation.mode": "controlled", "wind.duration": 120.0})
    sampler, synthesiser = response_sampler(project, "moment"), project_synthesiser(project)
    whole = synthesiser.draw(1)
    along, across = whole[:, : sampler.lines[0], 0], whole[:, : sampler.lines[1], 1:]
    kept = sampler.trace(np.append(along, across)).moment[0, 0, 600:]
    full = controlled_run(project, synthesiser.field(whole)).moment[0, 0]
    assert kept.std() == pytest.approx(full.std(), rel=0.01)


def test_questions_without_an_answer_are_refused():
    with pytest.raises(InputError, match="random wind"):
        response_sampler(nrel({"wind.turbulence": "steady"}), "moment")
    with pytest.raises(InputError, match=r"Station: must be from 0 to under 61\.5 m"):
        response_sampler(nrel(), "moment", 70.0)
    sampler = response_sampler(nrel(GALLOPING | {"wind.speed": 50.0}), "tip")
    assert sampler.warnings[0].startswith("Instability")
    with pytest.raises(SolveError, match="unstable"):
        sampler.histories(draw(sampler, 16))
